namespace FabSched.Simulation.Invention;

/// <summary>
/// Invents a fab's tool groups and the routes through them. A route is a stack of mask layers, so lots come back to each area.
/// </summary>
internal sealed class ProcessSketch
{
    private readonly Traits traits;
    private readonly Dice dice;
    private readonly Dictionary<Area, GroupSketch[]> byArea;
    private int steps;

    public ProcessSketch(Traits traits, Dice dice)
    {
        (this.traits, this.dice) = (traits, dice);
        byArea = Enum.GetValues<Area>().ToDictionary(area => area, area => Enumerable.Range(1, dice.Whole(1, traits.MostGroupsPerArea))
            .Select(number => new GroupSketch(area, number, traits, dice)).ToArray());
        StepSketch[][] layers = [.. Enumerable.Range(0, traits.Layers).Select(layer => Layer(isFirst: layer == 0).ToArray())];
        StepSketch test = Step(Area.Test);
        Routes = [.. Enumerable.Range(0, traits.Products).Select(Route)];
        Groups =
            [.. Routes.SelectMany(route => route).Select(step => step.Group).Distinct().OrderBy(group => (group.Area, group.Name.Length))];

        // The first product has every layer. The others leave some out.
        StepSketch[] Route(int product)
        {
            double share = product == 0 ? 1 : dice.Between(0.4, 1);
            return [.. layers.Where((_, layer) => layer == 0 || dice.Chance(share)).SelectMany(layer => layer), test];
        }
    }

    /// <summary>Those that some step uses.</summary>
    public GroupSketch[] Groups { get; }

    /// <summary>By product.</summary>
    public StepSketch[][] Routes { get; }

    private IEnumerable<StepSketch> Layer(bool isFirst)
    {
        if (isFirst || dice.Chance(0.5))
        {
            yield return Step(Area.Wet) with { WindowInWaits = Window(1) };
            yield return Step(Area.Diffusion) with { ScrapChance = Mishap(traits.Scrap, 0.002) };
        }

        if (dice.Chance(0.6))
        {
            yield return Step(Area.Films);
        }

        (bool dedicates, bool needsReticle) = (dice.Chance(traits.Dedications / 2), dice.Chance(2 * traits.Reticles));
        yield return Step(Area.Litho) with { Dedicates = dedicates, NeedsReticle = needsReticle };
        yield return Measurement() with { ReworkChance = Mishap(traits.Rework, 0.05) };
        Area patterning = dice.Chance(0.35) ? Area.Implant : Area.Etch;
        yield return Step(patterning) with { WindowInWaits = Window(0.5), ScrapChance = Mishap(traits.Scrap, 0.002) };
        yield return Step(Area.Wet);
        if (dice.Chance(0.3))
        {
            yield return Step(Area.Polish);
        }

        if (dice.Chance(0.5))
        {
            yield return Measurement();
        }
    }

    private StepSketch Step(Area area) =>
        new($"{area}_{++steps}", dice.Pick(byArea[area]), dice.Between(0.6, 1.4)) { Variant = dice.Whole(0, 59) };

    private StepSketch Measurement() =>
        Step(Area.Metrology) with { Chance = dice.Pick(1, 0.6, 0.3), HoldChance = Mishap(traits.Holds, 0.04) };

    private double Mishap(double habit, double mostChance) => dice.Chance(habit) ? dice.Between(0.2, 1) * mostChance : 0;

    private double Window(double share) => dice.Chance(share * traits.QueueTimes) ? dice.Size(1.5, 6) : 0;
}
