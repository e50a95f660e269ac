using System.Globalization;
using FabSched.Simulation.Files.Sheets;

namespace FabSched.Simulation.Invention;

/// <summary>An invented fab, with the figures that are still being adjusted. It writes itself as ordinary tables.</summary>
internal sealed class FabSketch
{
    private const int Wafers = 25;
    private static readonly DateTime Start = new(2025, 1, 6);

    private readonly double[] mix;

    public FabSketch(long seed)
    {
        Dice dice = new(seed);
        Traits = new(dice);
        Process = new(Traits, dice);
        double[] sizes = [.. Process.Routes.Select(_ => dice.Size(1, 6))];
        mix = [.. sizes.Select(size => size / sizes.Sum())];
    }

    public Traits Traits { get; }

    public ProcessSketch Process { get; }

    public double LotsPerDay { get; set; } = 1;

    /// <summary>By lot type, once a rollout has shown it.</summary>
    public Dictionary<string, double> CycleTimeDays { get; } = [];

    /// <summary>By tool group: a lot's usual wait there, once a rollout has shown it.</summary>
    public Dictionary<string, double> WaitHours { get; } = [];

    /// <summary>By reticle, where it needs more than one copy.</summary>
    public Dictionary<string, int> Copies { get; } = [];

    public IEnumerable<DraftTable> Tables()
    {
        (int Product, StepSketch Step)[] steps = [.. Process.Routes.SelectMany((route, product) => route.Select(step => (product, step)))];
        IEnumerable<(string File, DraftRow Row)> rows = Process.Groups.SelectMany(group => group.Rows(
            Used(group, own => own.Step.RecipeFor(own.Product)), Used(group, own => own.Step.Setup)));
        return rows.Concat(Enumerable.Range(0, mix.Length).SelectMany(ProductRows))
            .Append(("fromto.txt", new DraftRow().Set("FROMLOC", "Fab").Set("TOLOC", "Fab")
                .Set("DDIST", "uniform").Set("DTIME", Traits.MoveMinutes).Set("DTIME2", Traits.MoveMinutes / 3).Set("DUNITS", "min")))
            .GroupBy(row => row.Item1, row => row.Item2).Select(table => new DraftTable(table.Key, Key: [], Columns: [], [.. table]));

        int[] Used(GroupSketch group, Func<(int Product, StepSketch Step), int?> choice) =>
            [.. steps.Where(own => own.Step.Group == group).Select(choice).OfType<int>().Distinct().Order()];
    }

    private static string Date(double days) =>
        Start.AddMinutes(Math.Round(days * 1_440)).ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture);

    private IEnumerable<(string, DraftRow)> ProductRows(int product)
    {
        (string name, StepSketch[] route) = ($"{(char)('A' + product)}", Process.Routes[product]);
        yield return ("part.txt", new DraftRow().Set("PART", name).Set("ROUTEFILE", $"route_{name}.txt"));
        yield return ("order.txt", Order(product, $"Lot_{name}", 1 - Traits.HotShare).Set("PART", name).Set("PRIOR", 10));
        if (Traits.HotShare > 0)
        {
            yield return ("order.txt", Order(product, $"HotLot_{name}", Traits.HotShare).Set("PART", name).Set("PRIOR", 20));
        }

        foreach ((int position, StepSketch step) in route.Index())
        {
            string? reticle = step.NeedsReticle ? $"{name}_{step.Name}" : null;
            yield return ($"route_{name}.txt", StepRow(product, position).Set("RETICLE", reticle));
            if (reticle is not null)
            {
                yield return ("reticle.txt", new DraftRow().Set("RETICLE", reticle).Set("QTY", Copies.GetValueOrDefault(reticle, 1)));
            }
        }
    }

    /// <summary>The products' first lots start one after another, so that their releases do not keep coinciding.</summary>
    private DraftRow Order(int product, string lotType, double share)
    {
        double first = product / LotsPerDay;
        return new DraftRow().Set("LOT", lotType).Set("PIECES", Wafers).Set("START", Date(first))
            .Set("DUE", Date(first + Traits.Allowance * CycleTimeDays.GetValueOrDefault(lotType, Process.Routes[product].Length / 8.0)))
            .Set("RDIST", Traits.ReleasesAtRandom ? "exponential" : "constant").Set("REPEAT", 1_440 / (LotsPerDay * mix[product] * share))
            .Set("RUNITS", "min");
    }

    private DraftRow StepRow(int product, int position)
    {
        (StepSketch[] route, StepSketch step) = (Process.Routes[product], Process.Routes[product][position]);
        DraftRow row = step.Row(product, Traits.Variation);
        row.Insert(0, "STEP", $"{position + 1}");
        if (step.Group.BatchLots > 0)
        {
            // A batch waits for no more lots than come in about a shift.
            double partnersPerDay = LotsPerDay
                * (Traits.ProductsShareBatches ? mix.Where((_, other) => Process.Routes[other].Contains(step)).Sum() : mix[product]);
            row.Set("PTPER", "per_batch").Set("BATCHMN", Wafers * Math.Clamp((int)(partnersPerDay / 3), 1, step.Group.BatchLots - 1))
                .Set("BATCHMX", Wafers * step.Group.BatchLots);
        }

        if (step.Dedicates && Array.FindIndex(route, position + 1, later => later.Group == step.Group) is > 0 and int next)
        {
            row.Set("SVESTN", "yes").Set("FORSTEP", next + 1);
        }

        if (step.WindowInWaits > 0)
        {
            double hours = Math.Ceiling(1 + step.WindowInWaits * WaitHours.GetValueOrDefault(route[position + 1].Group.Name));
            row.Set("STEP_CQT", position + 2).Set("CQT", hours).Set("CQTUNITS", "hr");
        }

        return step.ReworkChance > 0 ? row.SetPercent("REWORK", step.ReworkChance).Set("RWKSTEP", position) : row;
    }
}
