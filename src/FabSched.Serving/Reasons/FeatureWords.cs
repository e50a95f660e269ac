using FabSched.Learning.Features;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;
using static FabSched.Serving.Reasons.Words;

namespace FabSched.Serving.Reasons;

/// <summary>Says how two lots differ in a feature. It gives the fab's own figures, and never a feature's root or weighted sum.</summary>
internal sealed class FeatureWords(Scene scene)
{
    private readonly StepOutlook[] outlook = RouteOutlook.Of(scene.Tables).Steps;
    private readonly GroupsAhead groups = new(scene);

    /// <summary>What follows "because" in a sentence about <paramref name="own"/>.</summary>
    public string Compare(Feature feature, SeenLot own, SeenLot other)
    {
        (Figure shows, string phrase) = (Wording.Of(feature).Shows, Wording.Of(feature).For(own[feature] > other[feature]));
        double apart = IsTime(feature) && shows is Figure.Value or Figure.When ? own[feature] - other[feature]
            : shows == Figure.StepDue ? own[Feature.OperationSlack] - other[Feature.OperationSlack]
            : 0;
        return shows switch
        {
            Figure.None => phrase,
            Figure.GroupQueue or Figure.GroupOutages or Figure.GroupInbound or Figure.GroupLoad =>
                $"{phrase} ({groups.Describe(feature, shows, own, other)})",
            Figure.Value when !IsTime(feature) => $"{phrase} ({Against(own[feature], other[feature])})",
            _ when phrase == "" => $"it {FigureOf(feature, own)}, while {other.Name} {FigureOf(feature, other)}",
            _ => $"{phrase} ({Against(FigureOf(feature, own), FigureOf(feature, other), apart)})",
        };
    }

    private string FigureOf(Feature feature, SeenLot lot)
    {
        (double value, Step step) = (lot[feature], scene.StepOf(lot));
        double slack = lot[Feature.OperationSlack], setup = lot[Feature.LeastSetup];
        return Wording.Of(feature).Shows switch
        {
            Figure.Value => TimeOrNone(value),
            Figure.Percent => Percent(value),
            Figure.When => When(value),
            Figure.Squared => Number(value * value, "#,0.#"),
            Figure.SquaredLots => Count(value * value, "lot"),
            Figure.SquaredHours => TimeOrNone(value * value * Duration.Hour),
            Figure.ToolTime => Time(step.WorkSeconds),
            Figure.StepDue => When(slack),
            Figure.SlackForWork =>
                $"{Time(Math.Abs(slack))} {(slack < 0 ? "behind" : "ahead")} with {Time(lot[Feature.RemainingProcess])} to do",
            Figure.SetupForWork => setup == 0 ? "no setup" : $"{Time(setup)} for a job of {Time(step.WorkSeconds)}",
            Figure.WorkLeftHere => Time(WorkLeftHere(lot.Fit.Step)),
            Figure.BatchDistance => BatchDistance(lot.Fit.Step) ?? "none ahead",
            Figure.NextBatch => NextBatch(lot),
            Figure.QueueTime => QueueTime(lot.Prospect.QueueTimeDeadline - scene.Now),
            Figure.QueueTimeSlack => SlackInWindow(lot),
            Figure.NewDedication => NewDedication(lot),
            Figure.ToolAhead => ToolAhead(lot.Prospect, lot.AtToolAhead),
            _ => value == 0 ? "needs no change of setup" : $"needs a change of setup that {Count(4 * value / (1 - value), "lot")} can use",
        };
    }

    /// <summary>A clause about a lot.</summary>
    public string SlackInWindow(SeenLot lot)
    {
        double left = lot.State.QueueTimeStep == Step.None ? double.PositiveInfinity : lot.State.QueueTimeDeadline - scene.Now;
        double toDo = double.IsFinite(left) ? lot.State.QueueTimeDeadline - WindowsFirst.LatestStart(lot.State, scene.Tables) : 0;
        return QueueTime(left) + (toDo > 0 ? $" with {Time(toDo)} of work to do in it" : "");
    }

    private static bool IsTime(Feature feature) => FeatureSet.Describe(feature).Unit == "seconds";

    private static string QueueTime(double secondsLeft) =>
        double.IsInfinity(secondsLeft) ? "is in no queue-time window"
        : secondsLeft < 0 ? $"overran its queue-time window {When(secondsLeft)}"
        : $"has {Time(secondsLeft)} left in its queue-time window";

    private double WorkLeftHere(int step) => scene.Tables.Routes.Steps.Take(step..outlook[step].RouteEnd)
        .Where(later => later.Group == outlook[step].Group).Sum(later => later.Chance * later.WorkSeconds);

    private string? BatchDistance(int step) => outlook[step].BatchStep switch
    {
        Step.None => null,
        var batch when batch == step + 1 => "1 step ahead",
        var batch => $"{batch - step} steps or {Time((outlook[batch].Hours - outlook[step + 1].Hours) * Duration.Hour)} ahead",
    };

    private string NextBatch(SeenLot lot)
    {
        if (BatchDistance(lot.Fit.Step) is not { } distance)
        {
            return "has no batch step ahead";
        }

        StepOutlook ahead = outlook[lot.Fit.Step];
        (float partners, float here, float gap) = (lot[Feature.PartnersAhead], lot[Feature.SameStepLots], lot[Feature.PartnerGap]);
        string batch = $"a batch of {ahead.BatchLots} at {scene.GroupName(outlook[ahead.BatchStep].Group)}";
        double lastSeconds = StepFeatures.GapHours * gap / (1 - gap) * Duration.Hour;
        string last = gap < 1 ? $"the last partner is {Time(lastSeconds)} behind" : "the last partner is far behind";
        return lot[Feature.CompletesBatch] > 0
            ? $"helps to complete {batch} ({distance}{(partners > 0 ? $", where it joins {Count(partners, "lot")}" : "")})"
            : $"would leave {batch} {Count(ahead.BatchLots - partners - here * here, "lot")} short ({distance}, and {last})";
    }

    private string NewDedication(SeenLot lot)
    {
        int group = scene.StepOf(lot).Group;
        double mean = (double)scene.Signals[group].DedicatedLots / scene.Tables.Groups[group].Tools;
        return scene.StepOf(lot).DedicatesSlot == Step.None || lot[Feature.DedicatedHere] > 0
            ? "takes on no new dedication"
            : $"would be dedicated to {scene.ToolName(lot.Fit.Tool)} (which has {Count(lot.DedicatedToItsTool, "such lot")}, "
                + $"where the group's mean is {Number(mean, "0.#")})";
    }

    private string ToolAhead(Prospect lot, (int Lots, bool IsDown) tool) => lot.ToolAhead == Tool.None
        ? $"needs no dedicated tool within {3 * RouteOutlook.Reach} steps"
        : $"needs {scene.ToolName(lot.ToolAhead)} {(lot.IsToolNear ? "within" : "after more than")} {RouteOutlook.Reach} steps "
            + $"(which {(tool.IsDown ? "is down and " : "")}has {Count(tool.Lots, "lot")} waiting)";
}
