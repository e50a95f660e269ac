using FabSched.Simulation.Comparisons;

namespace FabSched.Studies.Reports;

/// <summary>An evaluation's what-ifs, the same in the terminal and in the report.</summary>
internal static class WhatIfTables
{
    public static TextTable Changes(Evaluation evaluation)
    {
        Measure[] measures =
            [Measure.CycleTime, Measure.Wafers, Measure.OnTime, Measure.QueueTimeViolations, Measure.CostOf(evaluation.Settings)];
        TextTable table = new(
            "What if: changes from the unchanged fab on the same seeds, with their 95% intervals",
            ["What-if", "Dispatcher", .. measures.Select(measure => measure.Label)])
        {
            LabelColumns = 2,
        };
        foreach (WhatIfResult whatIf in evaluation.WhatIfs)
        {
            foreach (DispatcherResult result in whatIf.Results)
            {
                IEnumerable<string> cells = measures.Select(measure => MeasureText.Change(measure.Of(result).Difference, measure.Decimals));
                table.Add([whatIf.Name, result.Label(), .. cells]);
            }
        }
        return table;
    }

    public static IEnumerable<string> Warnings(Evaluation evaluation) =>
        evaluation.WhatIfs.SelectMany(whatIf => whatIf.Warnings, (whatIf, warning) => $"With '{whatIf.Name}': {warning}");
}
