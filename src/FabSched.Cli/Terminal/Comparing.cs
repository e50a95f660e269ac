using FabSched.Simulation.Comparisons;
using FabSched.Studies.Reports;

namespace FabSched.Cli.Terminal;

/// <summary>A comparison as the terminal shows it.</summary>
internal static class Comparing
{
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
}
