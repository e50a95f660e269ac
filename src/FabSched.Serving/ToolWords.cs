using FabSched.Simulation.Engine;
using FabSched.Simulation.Judging;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;
using static FabSched.Serving.Reasons.Words;

namespace FabSched.Serving;

/// <summary>Says why a dispatcher that places lots took one idle tool and not the next best.</summary>
internal sealed class ToolWords(EventLoop engine, Judge judge)
{
    private readonly Floor floor = engine.Floor;
    private readonly PlaceGauge gauge = new(engine.Floor, engine.Queues);

    /// <summary>Call it before the lot starts. Null if there was no choice.</summary>
    public string? Why(Candidate lot)
    {
        (Lot state, Step step) = (floor.Lots[lot.Lot], floor.Steps[lot.Step]);
        Subject subject = new(floor.Tables, step.Group, state.Type);
        int[] others = PlaceGauge.Matters(floor.Tables, step)
            ? [.. floor.IdleTools.ToList(step.Group).Where(tool => tool != lot.Tool && engine.Allocator.Takes(tool, lot.Lot))]
            : [];
        if (others is [])
        {
            return null;
        }

        int next = others.MinBy(tool => judge.Score(gauge.Measure(state, step, tool), subject));
        (float[] own, float[] other) = (gauge.Measure(state, step, lot.Tool).ToArray(), gauge.Measure(state, step, next).ToArray());

        // A typed rule need not be a sum, so the two tools swap one feature at a time.
        float Gap(int swapped) => judge.Score(With(other, own, swapped), subject) - judge.Score(With(own, other, swapped), subject);
        int strongest = Enumerable.Range(0, own.Length).MinBy(Gap);
        string cause = Gap(-1) == 0 ? "the two are equally good, and it has been idle at least as long"
            : Gap(strongest) < Gap(-1) ? Compare((PlaceFeature)strongest, own, other)
            : $"it has the better score ({Against(judge.Score(own, subject), judge.Score(other, subject))})";
        return $"{floor.ToolName(lot.Tool)} is taken and not {floor.ToolName(next)} because {cause}.";
    }

    private static float[] With(float[] features, float[] others, int swapped) =>
        [.. features.Select((value, at) => at == swapped ? others[at] : value)];

    private static string Compare(PlaceFeature feature, float[] own, float[] other)
    {
        return feature switch
        {
            PlaceFeature.Slowness or PlaceFeature.Speed or PlaceFeature.ProcessTime =>
                Say(PlaceFeature.ProcessTime, "the job takes it longer", "it does the job sooner", Time),
            PlaceFeature.Flexibility =>
                Say(feature, "it is qualified for more of its group's work", "it is qualified for less of its group's work", Percent),
            PlaceFeature.ChangesSetup => own[(int)feature] > 0 ? "only it would change its setup" : "it has the lot's setup",
            PlaceFeature.SetupShare or PlaceFeature.SetupTime =>
                Say(PlaceFeature.SetupTime, "it needs a longer setup", "it needs a shorter setup", TimeOrNone),
            PlaceFeature.HasReticle => own[(int)feature] > 0 ? "the lot's reticle is on it" : "the lot's reticle is on the other tool",
            PlaceFeature.DedicationLoad or PlaceFeature.DedicatedLots =>
                Say(PlaceFeature.DedicatedLots, "more lots are dedicated to it", "fewer lots are dedicated to it", lots => Number(lots)),
            _ => Say(PlaceFeature.IdleTime, "it has been idle longer", "it has been idle less long", TimeOrNone),
        };

        string Say(PlaceFeature raw, string more, string less, Func<double, string> write) =>
            $"{(own[(int)raw] > other[(int)raw] ? more : less)} ({Against(write(own[(int)raw]), write(other[(int)raw]))})";
    }
}
