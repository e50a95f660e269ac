using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Studies.Reports;

namespace FabSched.Cli.Terminal;

/// <summary>A comparison as the terminal shows it, while it runs and when it is done.</summary>
internal static class Comparing
{
    /// <summary>Also returns the first snapshot. <paramref name="prefix"/> goes before the name of each stage.</summary>
    public static Task<(Evaluation, Snapshot)> RunAsync(
        string prefix, Fab fab, IReadOnlyList<Dispatcher> dispatchers, EvaluationSettings settings, ParallelOptions parallel) =>
        ProgressDisplay.RunAsync(progress =>
        {
            if (EvaluationSteps.DrainWarning(fab, settings) is { } draining)
            {
                Output.Warning(draining);
            }

            progress.Report($"{prefix}Warming up", 0, 1);
            Snapshot[] snapshots = Comparison.WarmUp(fab, settings, parallel);
            Evaluation evaluation = Comparison.Run(
                snapshots,
                dispatchers,
                settings,
                parallel,
                (done, all) => progress.Report($"{prefix}Evaluating", done, all, $"{done} of {all} rollouts"));
            return Task.FromResult((evaluation, snapshots[0]));
        });

    /// <summary>The details come first, so that what matters most is still on the screen at the end.</summary>
    public static void Print(Evaluation evaluation, params TextTable[] details)
    {
        EvaluationTables tables = new(evaluation);
        Output.Line(tables.Protocol());
        Output.Line();
        foreach (TextTable table in details.Append(tables.Means()))
        {
            Output.Table(table);
        }
        if (evaluation.Results.Count > 1)
        {
            Output.Table(tables.Differences(Measure.CostOf(evaluation.Settings)));
        }
        if (evaluation.WhatIfs.Count > 0)
        {
            Output.Table(WhatIfTables.Changes(evaluation));
        }
        foreach (string sentence in evaluation.WhatIfs.Select(whatIf => whatIf.Summary).Prepend(evaluation.Verdict))
        {
            Output.Line(sentence);
        }
    }

    public static void Warn(Evaluation evaluation)
    {
        foreach (string warning in evaluation.Warnings.Concat(WhatIfTables.Warnings(evaluation)))
        {
            Output.Warning(warning);
        }
    }
}
