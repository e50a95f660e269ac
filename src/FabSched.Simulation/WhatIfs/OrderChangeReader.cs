using FabSched.Simulation.Clocks;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Files;
using FabSched.Simulation.Problems;

namespace FabSched.Simulation.WhatIfs;

/// <summary>Reads the changes that add an order to a fab, or replace all its orders.</summary>
/// <param name="fab">Unchanged.</param>
/// <param name="plans">See <see cref="PlanFiles"/>.</param>
/// <param name="today">In a forecast: the state's time in UTC, and the zone of dates that have none.</param>
internal sealed class OrderChangeReader(
    FabDefinition fab, IReadOnlyDictionary<string, string>? plans = null, (DateTime Time, Zone Zone)? today = null)
{
    private const int MostWafers = FabLimits.LotsPerRelease;
    private const int MostDaysAhead = 365;
    private const int MostPlannedLots = 1_000_000;

    private readonly Dictionary<string, OrderPlan> read = [];

    public IEnumerable<Change> Quotes(ChangeText text, string product)
    {
        if (today is not var (now, zone))
        {
            throw text.Fault("only a forecast gives a date for an order. To start more all the time, write starts:PRODUCT=1.1");
        }

        string[] parts = text.Value!.Split('@', 2, StringSplitOptions.TrimEntries);
        int wafers = text.Whole("the number of wafers", parts[0], 1, MostWafers);
        DateTime start = parts is [_, var date] ? StartOf(text, date, now, zone) : now;
        return text.Find("product", product, [.. fab.Products.Select(own => own.Name)])
            .Select(index => new Change.Quote(index, wafers, (start - fab.Start).TotalSeconds));
    }

    public Change.Plan Plan(ChangeText text)
    {
        string name = text.Value!;
        if (plans?.GetValueOrDefault(name) is not { } content)
        {
            throw text.Fault($"no such plan was sent. A forecast or an evaluation takes it in the field {PlanFiles.Field}, in Base64");
        }

        if (!read.TryGetValue(name, out OrderPlan? plan))
        {
            try
            {
                read[name] = plan = PlanReader.Read(name, Convert.FromBase64String(content), fab);
            }
            catch (FabFileException fault)
            {
                throw new InputException($"The starts plan cannot be used:\n{string.Join('\n', fault.Problems)}", PlanFiles.Field);
            }
        }

        // A comparison pairs each lot type with itself in the unchanged fab.
        return today is null && plan.LotTypes.Skip(fab.LotTypes.Count).FirstOrDefault() is { } type
            ? throw text.Fault($"the fab has no lots like {Spelling.Quote(type.Name)} to compare with, by product, priority and HOTLOT. "
                + "Only a forecast takes new kinds of lots")
            : plan.Orders.Sum(order => (double)order.LotsPerRelease * order.ReleasesBefore(order.StartSeconds + 365 * Duration.Day))
                > MostPlannedLots
            ? throw text.Fault($"the plan starts more than the limit of {MostPlannedLots:N0} lots in a year")
            : new(plan);
    }

    /// <summary>Today's date without a time means now.</summary>
    private static DateTime StartOf(ChangeText text, string date, DateTime now, Zone zone)
    {
        Stamp stamp = Stamp.Parse(date)
            ?? throw text.Fault($"write the start as 2026-03-09 or 2026-03-09T14:00, not {Spelling.Quote(date)}");
        DateTime start = stamp.IsDay && stamp.Clock == zone.ToLocal(now).Date ? now : stamp.In(zone);
        return start < now ? throw text.Fault($"the order would start before the state's time, {zone.Show(now)} {zone}")
            : (start - now).TotalDays > MostDaysAhead ? throw text.Fault($"the order must start within {MostDaysAhead} days of the state")
            : start;
    }
}
