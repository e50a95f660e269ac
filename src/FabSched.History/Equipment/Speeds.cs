using FabSched.History.Drafts;
using FabSched.History.Jobs;
using FabSched.History.Samples;
using FabSched.Simulation.Numerics;

namespace FabSched.History.Equipment;

/// <summary>Finds the tools that are faster or slower than the rest of their group, at all its work or at one recipe.</summary>
internal static class Speeds
{
    private const int Rounds = 8;
    private const int MostJobsOfAStep = 2_000;

    /// <summary>A smaller difference is not worth a number in the tables.</summary>
    private const double LeastDifference = 0.01;

    /// <summary>Fits log(time) = step effect − tool effect, by estimating each in turn. Recipes must be known first.</summary>
    public static void Fit(GroupLog log)
    {
        Timing[] timings =
        [
            .. log.Group.Steps.SelectMany(step => WaferBasis.Undisturbed(log[step]).TakeLast(MostJobsOfAStep))
                .Select(job => new Timing(job, PortableMath.Log(job.Seconds / (job.Step.ByWafer ? job.Wafers : 1)))),
        ];
        Timing[][] byStep = [.. timings.GroupBy(timing => timing.Job.Step).Select(step => step.ToArray())];
        ILookup<ToolDraft, Timing> byTool = timings.ToLookup(timing => timing.Job.Tool);
        Dictionary<ToolDraft, double> slowness = [];
        for (int round = 0; round < Rounds && byTool.Count > 1; round++)
        {
            foreach (Timing[] step in byStep)
            {
                Shift(step, Centre(step).Mean);
            }

            (ToolDraft Tool, Sample Left)[] tools = [.. byTool.Select(tool => (tool.Key, Centre(tool)))];
            if (round == 0 && !tools.Any(tool => StandsOut(tool.Left)))
            {
                break;
            }

            foreach ((ToolDraft tool, Sample rest) in tools)
            {
                double part = rest.Count >= 10 ? rest.Mean : 0;
                slowness[tool] = slowness.GetValueOrDefault(tool) + part;
                Shift(byTool[tool], part);
            }
        }

        SetToolSpeeds(log, slowness, timings.Length);
        SetRecipeSpeeds(log, byTool.Count > 1 ? timings : []);
    }

    public static double Of(Job job) => job.Tool.Speed * (job.Step.Recipe?.Tools.GetValueOrDefault(job.Tool, 1) ?? 1);

    private static void SetToolSpeeds(GroupLog log, Dictionary<ToolDraft, double> slowness, int jobs)
    {
        double usual = new Sample(slowness.Values).Median;
        foreach ((ToolDraft tool, double own) in slowness.Where(tool => Math.Abs(tool.Value - usual) > LeastDifference))
        {
            tool.Speed = Math.Round(PortableMath.Exp(usual - own), 3);
        }

        if (log.Group.Tools.Where(tool => tool.Speed != 1).ToList() is [_, ..] unlike)
        {
            log.Guess(
                "Speeds",
                $"Its tools differ in speed: {Guess.List(unlike.Select(tool => $"{tool.Name} {tool.Speed:0.00}"))}.",
                $"The times of {jobs:N0} jobs were compared, step by step.");
        }
    }

    private static void SetRecipeSpeeds(GroupLog log, Timing[] timings)
    {
        foreach (var recipe in timings.Where(timing => timing.Job.Step.Recipe is not null).GroupBy(timing => timing.Job.Step.Recipe!))
        {
            foreach (var tool in recipe.GroupBy(timing => timing.Job.Tool))
            {
                if (Centre(tool) is var rest && StandsOut(rest) && Math.Abs(rest.Mean) > 2 * LeastDifference && recipe.Key.RunsOn(tool.Key))
                {
                    log.Group.Tools.Where(recipe.Key.RunsOn).ToList().ForEach(qualified => recipe.Key.Tools.TryAdd(qualified, 1));
                    recipe.Key.Tools[tool.Key] = Math.Round(PortableMath.Exp(-rest.Mean), 3);
                    log.Guess(
                        "Speeds",
                        $"{tool.Key.Name} runs {recipe.Key.Name} at {recipe.Key.Tools[tool.Key]:0.00} times its usual speed.",
                        $"That is the mean of {rest.Count:N0} jobs.");
                }
            }
        }
    }

    private static Sample Centre(IEnumerable<Timing> timings) => new Sample(timings.Select(timing => timing.Rest)).Bulk(LeastDifference);

    private static bool StandsOut(Sample rest) =>
        rest.Count >= 10 && Math.Abs(rest.Mean) > Math.Max(LeastDifference, 4.5 * rest.Deviation / Math.Sqrt(rest.Count));

    private static void Shift(IEnumerable<Timing> timings, double explained)
    {
        foreach (Timing timing in timings)
        {
            timing.Rest -= explained;
        }
    }

    private sealed class Timing(Job job, double logSeconds)
    {
        public Job Job => job;

        /// <summary>What its step and its tool do not explain.</summary>
        public double Rest { get; set; } = logSeconds;
    }
}
