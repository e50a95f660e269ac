using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Tests.Reference;

/// <summary>A waiting lot. <paramref name="tools"/> are those that its dedication and its live state allow, or null for any.</summary>
internal sealed class PlainLot(Lot state, Product product, int position, int[]? tools)
{
    public Lot State => state;

    public Product Product => product;

    public int Position => position;

    public int[]? Tools => tools;

    public RouteStep Step { get; } = product.Steps[position];
}

internal sealed class PlainTool
{
    public required int Number { get; init; }

    public required int Group { get; init; }

    public required int Place { get; init; }

    public required bool IsIdle { get; set; }

    public required double IdleSince { get; init; }

    public required string? Setup { get; set; }

    public required bool IsBeingSetUp { get; set; }

    public required int RunLeft { get; set; }

    public required int RunLots { get; init; }

    /// <summary>Its qualifications today, if a live state gives them.</summary>
    public required string[]? Recipes { get; init; }
}

/// <summary>The facts that a decision starts from, copied out of the engine without its queues, ranks or counts.</summary>
/// <remarks><c>Copies</c> are the copies of reticles that are on a tool, or away.</remarks>
internal sealed record PlainFloor(double Now, List<PlainLot> Lots, List<PlainTool> Tools, List<(int Reticle, int Tool)> Copies)
{
    /// <param name="floor">Before any job of this instant has started.</param>
    /// <param name="starting">The slots of lots that the engine has just taken from their queue.</param>
    public static PlainFloor Of(Floor floor, int[] starting)
    {
        FabTables tables = floor.Tables;
        FabDefinition fab = tables.Fab.Definition;
        PlainFloor plain = new(floor.Now, [], [], []);
        plain.Copies.AddRange(floor.Reticles.InUse(floor.Now).Where(use => use.Until > floor.Now).Select(use => (use.Reticle, use.Tool)));
        for (int slot = 0; slot < floor.SlotsUsed; slot++)
        {
            ref Lot lot = ref floor.Lots[slot];
            if ((lot.Phase == LotPhase.Waiting || starting.Contains(slot)) && floor.Groups[floor.Steps[lot.Step].Group].IdleTools > 0)
            {
                int own = floor.DedicatedTool(slot, floor.Steps[lot.Step]);
                int[]? tools = floor.Eligibility.AllowedTools(slot);
                bool isDedicated = own >= 0 && !(tables.Model.DedicationLapses && floor.Tools[own].IsIdle);
                tools = !isDedicated ? tools : tools?.Contains(own) == false ? [] : [own];
                plain.Lots.Add(new(lot, fab.Products[fab.LotTypes[lot.Type].Product], tables.Routes.Position(lot.Step), tools));
            }
        }

        foreach (int group in plain.Lots.Select(lot => lot.Step.ToolGroup).Distinct())
        {
            // Of tools that became idle at one instant, the first to do so comes first.
            IEnumerable<int> all = Enumerable.Range(tables.Groups[group].FirstTool, tables.Groups[group].Tools);
            plain.Tools.AddRange(floor.IdleTools.ToList(group).Union(all).Select(number => new PlainTool
            {
                Number = number,
                Group = group,
                Place = number - tables.Groups[group].FirstTool,
                Recipes = floor.Eligibility.Today.FirstOrDefault(today => today.Tool == number)?.Recipes,
                IsIdle = floor.Tools[number].IsIdle,
                IdleSince = floor.Tools[number].Until,
                Setup = tables.Groups[group].Setups.Names[floor.Tools[number].Setup],
                IsBeingSetUp = floor.Tools[number].SetupUntil > floor.Now,
                RunLeft = floor.Tools[number].RunLeft,
                RunLots = floor.Tools[number].RunLots,
            }));
        }

        return plain;
    }
}
