using FabSched.Simulation.Clocks;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Files.Sheets;
using FabSched.Simulation.Problems;

namespace FabSched.Simulation.Files;

/// <summary>Reads the orders and the lots in the fab at the start.</summary>
internal sealed class OrderReader(FabFiles tables, Catalog<ProductEntry> products, Zone? zone)
{
    private const int UsualPriority = 10;

    private static readonly TimeColumns Interval = new("RDIST", "REPEAT", "REPEAT2", "RUNITS");

    private readonly List<LotRow> orders = [];
    private readonly List<LotRow> wip = [];
    private readonly HashSet<int> priorities = [];
    private readonly HashSet<(Route Route, int Wafers)> lotSizes = [];
    private readonly LotTypeGrouping grouping = new(products);
    private readonly NamePool orderLabels = new();
    private readonly LotNames names = new();
    private DateTime? firstRelease;
    private Row? latestWipRow;
    private DateTime? latestWipStart;

    public bool DatesHaveOffsets { get; private set; }

    /// <summary>Set for a starts plan. Its products come without their routes' rows, and it lists no lots in the fab.</summary>
    public bool IsPlan { get; init; }

    /// <summary>The fab with its lots, and with its time zero.</summary>
    public FabDefinition AddTo(FabDefinition fab)
    {
        ReadRows();
        WarnOfBatchesThatCannotFill();
        List<LotType> types = grouping.Assign(orders, wip);
        if (types.Count > FabLimits.LotTypes)
        {
            tables.Log.Error(tables.Log.General($"its lots fall into more than the limit of {FabLimits.LotTypes:N0} lot types"));
        }

        MarkReservations(types);
        LotNames.MakeUnique(wip, orders);
        DateTime start = TimeZero();
        Order[] releases = [.. orders.Select(lot => lot.ToOrder(start))];
        Dictionary<int, double> allowances = releases.GroupBy(order => order.LotType, order => order.AllowanceSeconds)
            .ToDictionary(type => type.Key, type => type.Average());
        InitialLot[] initial = [.. wip.Select(lot => lot.ToInitialLot(start, allowances))];
        return fab with { Start = start, LotTypes = types, Orders = releases, InitialLots = initial };
    }

    /// <summary>The lot types that go by each label in the column <c>ORDER</c>.</summary>
    public ILookup<string, int> Labels() => orders.Select(lot => (lot.OrderLabel, lot.LotType)).Distinct()
        .ToLookup(pair => pair.OrderLabel, pair => pair.LotType, StringComparer.OrdinalIgnoreCase);

    private void ReadRows()
    {
        TableSet orderFiles = tables.Open(WithDueDates(Schemas.Orders), required: true);
        IReadOnlyList<Table> wipFiles = tables.IsListed(Schemas.Orders) ? [] : tables.Open(WithDueDates(Schemas.Wip)).Tables;
        Table[] all = [.. orderFiles.Tables, .. wipFiles];
        Dates dates = new(all, zone);
        bool anyRow = false;
        foreach (Row row in all.SelectMany(table => table.Rows()))
        {
            anyRow = true;
            Read(row, isWip: row.Has("CURSTEP") || wipFiles.Contains(row.Table), dates);
            row.Limit(orders.Count, FabLimits.Orders, "orders");
            row.Limit(wip.Count, FabLimits.InitialLots, "lots at the start");
            row.Limit(priorities.Count, FabLimits.Priorities, "different priorities");
        }

        DatesHaveOffsets = dates.AnyHasOffset;

        // A file without even a header is more likely a failed export than a wish to release nothing.
        if (orderFiles.IsSound && (!anyRow || orderFiles.Tables.All(table => table.IsBlank)))
        {
            tables.Log.Error(new(orderFiles.Name, null, null, "it lists no orders"));
        }
        else if (orders.Count == 0 && !tables.Log.HasErrors)
        {
            tables.Log.Warn(new(orderFiles.Name, null, null, "it lists no orders, so the fab only works off its WIP"));
        }
    }

    private TableSchema WithDueDates(TableSchema schema) => products.Items.Any(product => product.LeadSeconds is not null)
        ? schema with { Required = [.. schema.Required.Except(["DUE"])] }
        : schema;

    private void MarkReservations(List<LotType> types)
    {
        foreach (int type in orders.Concat(wip).Where(lot => lot.ReservesTools).Select(lot => lot.LotType).Distinct())
        {
            types[type] = types[type] with { ReservesTools = true };
        }

        IEnumerable<LotType> withOthers = orders.Where(lot => !lot.ReservesTools).Select(lot => types[lot.LotType]).Distinct();
        foreach (LotType type in withOthers.Where(type => type.ReservesTools))
        {
            tables.Log.Warn(tables.Log.General($"only some lots of {Spelling.Quote(type.Name)} have HOTLOT yes; all of them are read so"));
        }
    }

    private void Read(Row row, bool isWip, Dates dates)
    {
        row.Require("LOT", "PART", "PIECES", isWip ? "CURSTEP" : "START");
        ProductEntry? product = products.Find(row, "PART");
        int priority = row.Table.Position("PRIOR") >= 0 && row.Require("PRIOR")
            ? row.Integer("PRIOR", 1, FabLimits.HighestPriority) ?? UsualPriority
            : UsualPriority;
        DateTime? start = dates.Read(row, "START");
        DateTime? due = !row.Has("DUE") && product?.LeadSeconds is { } lead && row.Require("START") ? start?.AddSeconds(lead)
            : row.Require("DUE") ? dates.Read(row, "DUE") : null;
        LotRow lot = new(row.Name("LOT") ?? "", product?.Index ?? -1, priority, Wafers(row, product?.Route), start, due ?? default)
        {
            ReservesTools = row["HOTLOT"].ToUpperInvariant() is "YES" or "Y" or "TRUE",
            OrderLabel = orderLabels.Add(row["ORDER"]),
        };
        row.WarnUnless("HOTLOT", "it is read as 'no'", "yes", "y", "true", "no", "n", "false");
        priorities.Add(priority);
        if (IsPlan && product is not null)
        {
            CheckPlanned(row, lot, product);
        }

        if (isWip)
        {
            AddInitialLot(row, lot with { Step = product?.Route?.Find(row, "CURSTEP") ?? 0 });
            return;
        }

        if (due < start)
        {
            row.Error("DUE", $"the lot is due on {due:yyyy-MM-dd HH:mm}, before its START on {start:yyyy-MM-dd HH:mm}");
        }

        lot = WithRepeats(lot, row);
        names.Check(row, lot);
        firstRelease = firstRelease < start || start is null ? firstRelease : start;
        if (product is not null)
        {
            grouping.DeclareIfSeries(row, lot);
            orders.Add(lot);
        }
    }

    private static void CheckPlanned(Row row, LotRow lot, ProductEntry product)
    {
        if (row.Has("CURSTEP"))
        {
            row.Error("CURSTEP", "a starts plan lists only new lots; the lots in the fab belong in the live state");
        }

        if (!row.Has("DUE") && product.LeadSeconds is not null)
        {
            row.Warn("DUE", "a lot without a due date is given as long as the fab's usual order of its product");
        }

        if (product.Product.Steps.FirstOrDefault(step => !step.BatchCountsLots && step.BatchMaximumWafers > 0
            && step.BatchMaximumWafers < lot.Wafers) is { } batch)
        {
            row.Error("PIECES", $"a lot of {lot.Wafers} wafers does not fit the batch of {batch.BatchMaximumWafers} at step {batch.Id}");
        }
    }

    private void AddInitialLot(Row row, LotRow lot)
    {
        if (!WithRepeats(lot, row).IsOneLot)
        {
            row.Error("CURSTEP", "a row with a current step is one lot, so it cannot have REPEAT or LOTSPERRPT");
        }

        names.Check(row, lot);
        if (lot.Start > (latestWipStart ?? DateTime.MinValue))
        {
            (latestWipStart, latestWipRow) = (lot.Start, row);
        }

        if (lot.Product >= 0)
        {
            wip.Add(lot);
        }
    }

    private static LotRow WithRepeats(LotRow lot, Row row)
    {
        int releases = row.Integer("RPT#", 1, FabLimits.Count) ?? (row.Has("REPEAT") ? FabLimits.Count : 1);
        if (releases > 1 && !row.Has("REPEAT"))
        {
            row.Error("REPEAT", $"RPT# asks for {releases:N0} releases, so the time between them is needed here");
        }

        Duration? interval = releases > 1 ? row.Period(Interval) : row.Time(Interval);
        int lots = row.Integer("LOTSPERRPT", 1, FabLimits.LotsPerRelease) ?? 1;
        return lot with { Releases = releases, LotsPerRelease = lots, Interval = releases > 1 ? interval ?? default : default };
    }

    private int Wafers(Row row, Route? route)
    {
        int? wafers = row.Integer("PIECES", 1, FabLimits.WafersPerLot);
        bool isNewSize = wafers is not null && route is not null && lotSizes.Add((route, wafers.Value));
        if (isNewSize && route!.Batches is [var (batchRow, step), ..] && wafers > step.BatchMaximumWafers)
        {
            string place = $"{batchRow.Table.File}, line {batchRow.Line}";
            row.Error("PIECES", $"a lot of {wafers} wafers does not fit the batch of {step.BatchMaximumWafers} in {place}");
        }

        return wafers ?? 1;
    }

    private void WarnOfBatchesThatCannotFill()
    {
        foreach (var sizes in lotSizes.GroupBy(lot => lot.Route, lot => lot.Wafers).Where(_ => !tables.Log.HasErrors))
        {
            (int smallest, int largest) = (sizes.Min(), sizes.Max());
            foreach (var (row, step) in sizes.Key.Batches)
            {
                int mostRoomLeft = smallest == largest ? step.BatchMaximumWafers % largest : largest - 1;
                if (Math.Max(smallest, step.BatchMaximumWafers - mostRoomLeft) < step.BatchMinimumWafers)
                {
                    row.Warn("BATCHMN", "whole lots may not add up to between this and BATCHMX; a batch then starts with those that fit");
                }
            }
        }
    }

    /// <summary>The first release or, if that is earlier, the moment at which the WIP was all in the fab.</summary>
    private DateTime TimeZero()
    {
        if (latestWipStart > firstRelease)
        {
            latestWipRow!.Warn("START", "lots with a current step are in the fab from the first release on, not from a later START");
        }

        if ((firstRelease ?? latestWipStart) is null && !tables.Log.HasErrors)
        {
            tables.Log.Error(tables.Log.General("no order or lot has a START, so the fab has no first day"));
        }

        return new[] { firstRelease, latestWipStart }.Min() ?? default;
    }
}
