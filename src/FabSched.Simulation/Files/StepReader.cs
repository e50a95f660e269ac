using FabSched.Simulation.Fabs;
using FabSched.Simulation.Files.Sheets;

namespace FabSched.Simulation.Files;

/// <summary>Reads what a route's row says about its own step. <see cref="Route"/> adds the links between steps.</summary>
internal sealed class StepReader(Catalog<ToolEntry> tools, NamePool setups, RecipeReader recipes)
{
    private static readonly TimeColumns ProcessTime = new("PDIST", "PTIME", "PTIME2", "PTUNITS");
    private static readonly TimeColumns HoldTime = new("HOLDDIST", "HOLDTIME", "HOLDTIME2", "HOLDUNITS");

    private readonly NamePool stepNames = new();

    private enum Basis
    {
        Lot,
        Wafer,
        Batch,
    }

    public RouteStep Read(Row row, string route, string id)
    {
        row.Require("STEP", "STNFAM", "PTIME");
        ToolEntry? tool = tools.Find(row, "STNFAM");
        Basis? basis = row.Keyword("PTPER", ("per_lot", Basis.Lot), ("per_piece", Basis.Wafer), ("per_batch", Basis.Batch));
        RouteStep step = new(id, tool?.Index ?? -1, row.Time(ProcessTime) ?? new(FabLimits.ShortestPeriodSeconds))
        {
            // Steps may batch by name, and two without one must not be taken for the same.
            Name = stepNames.Read(row, "DESC") ?? $"{route} step {id}",
            PerWafer = basis == Basis.Wafer,
            Chance = row.Chance("StepPercent") ?? 1,
            ReservationDelay = row.Chance("HOTLOTDELAY%") ?? 0,
        };
        step = WithSetup(WithBatch(WithCascade(step, row, tool), row, basis, tool), row, tool);
        return row.Table.Log.ReadsAsSecondRelease ? step : WithHold(WithScrap(recipes.WithNeeds(step, row), row), row);
    }

    private static RouteStep WithScrap(RouteStep step, Row row)
    {
        step = step with { ScrapChance = row.Chance("SCRAP") ?? 0, WaferLossChance = row.Chance("WAFERLOSS") ?? 0 };
        if (step.ScrapChance == 1 || step.WaferLossChance == 1)
        {
            row.Warn(step.ScrapChance == 1 ? "SCRAP" : "WAFERLOSS", "at 100%, every lot that this step processes is scrapped");
        }

        return step;
    }

    private static RouteStep WithHold(RouteStep step, Row row)
    {
        (double chance, Duration? time) = (row.Chance("HOLD") ?? 0, row.Time(HoldTime));
        if (chance > 0 && !row.Has("HOLDTIME"))
        {
            row.Error("HOLDTIME", "HOLD is set, so the length of a hold is needed here");
        }
        else if (time?.MeanSeconds > 0 && !row.Has("HOLD"))
        {
            row.Warn("HOLDTIME", "it is ignored, since HOLD is blank");
        }

        return chance > 0 ? step with { HoldChance = chance, HoldTime = time ?? default } : step;
    }

    private static RouteStep WithCascade(RouteStep step, Row row, ToolEntry? tool)
    {
        double byWafer = row.Seconds("PartInterval", "PartIntUnits") ?? 0;
        double byLot = row.Seconds("BatchInterval", "BatchIntUnits") ?? 0;
        if (byWafer > 0 && byLot > 0)
        {
            row.Error("BatchInterval", "a step cascades by wafer (PartInterval) or by lot (BatchInterval), not both");
        }
        else if (byWafer + byLot > 0 && tool is { Group.Cascading: false })
        {
            row.Warn(
                byWafer > 0 ? "PartInterval" : "BatchInterval",
                $"{tool.Group.Name} lacks STNCAP 2, so loading and unloading add to this interval");
        }

        return step with { WaferIntervalSeconds = byWafer, LotIntervalSeconds = byLot };
    }

    private static RouteStep WithBatch(RouteStep step, Row row, Basis? basis, ToolEntry? tool)
    {
        bool inLots = tool?.BatchesInLots ?? false;
        (string unit, int unitWafers) = inLots ? ("lots", RouteStep.StandardLotWafers) : ("wafers", 1);
        int least = row.Integer("BATCHMN", 0, FabLimits.WafersPerBatch / unitWafers) ?? 0;
        int most = row.Integer("BATCHMX", 0, FabLimits.WafersPerBatch / unitWafers) ?? 0;
        if (most == 0 && (least > 0 || basis == Basis.Batch))
        {
            row.Error("BATCHMX", $"a batch step needs its largest batch here, in {unit}");
        }
        else if (least > most)
        {
            row.Error("BATCHMN", $"the least batch of {least} {unit} is above the largest, {most}");
        }
        else if (most > 0 && basis is Basis.Lot or Basis.Wafer)
        {
            row.Error("PTPER", "a step with BATCHMX takes one time for the whole batch; use per_batch");
        }

        return step with
        {
            BatchMinimumWafers = least * unitWafers,
            BatchMaximumWafers = most * unitWafers,
            BatchCountsLots = inLots && most > 0,
        };
    }

    private RouteStep WithSetup(RouteStep step, Row row, ToolEntry? tool)
    {
        bool always = row.Keyword("WHEN", ("need", false), ("always", true)) ?? false;
        Duration? time = row.Time(SetupReader.SetupTime);
        if (setups.Read(row, "SETUP") is not { } setup)
        {
            if (always || time?.MeanSeconds > 0)
            {
                row.Error("SETUP", $"{(always ? "WHEN" : "STIME")} is set, so the setup needs a name here");
            }

            return step;
        }

        tool?.Setups.Add(setup);
        tool?.SetupNeeds.Add((setup, always, time));
        return step with { Setup = setup, SetupAlways = always, SetupTime = time };
    }
}
