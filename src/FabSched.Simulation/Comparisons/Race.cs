namespace FabSched.Simulation.Comparisons;

/// <summary>One dispatcher in one scenario.</summary>
/// <param name="Baseline">The entrant that its difference is from, which must come earlier in the list.</param>
/// <param name="Competes">Whether it is one of those of which the best is wanted.</param>
internal readonly record struct Entrant(int? Baseline, bool Competes);

/// <summary>
/// Spends seeds in rounds, on the differences that are neither exact enough nor out of the running. Every entrant takes the seeds in the
/// same order, so any two are paired on those that both have had. Who goes on depends on nothing but the results.
/// </summary>
/// <param name="entrants">All that run in the first round.</param>
/// <param name="rounds">The seeds that an entrant has had after each round.</param>
/// <param name="precision">The most that an interval of the first figure may reach to either side.</param>
/// <param name="figures">Lower is better. To be out of the running, an entrant must be clearly worse than one rival in all.</param>
internal sealed class Race<T>(IReadOnlyList<Entrant> entrants, IReadOnlyList<int> rounds, double precision, Func<T, double?>[] figures)
{
    /// <summary>By entrant and seed.</summary>
    public List<T>[] Results { get; } = [.. entrants.Select(_ => new List<T>())];

    /// <summary>The entrants whose difference is still open.</summary>
    public IEnumerable<int> Open => Enumerable.Range(0, entrants.Count).Where(entrant => !IsExact(entrant) && !IsOut(entrant));

    /// <param name="run">Given the round, its entrants and its seeds. Returns the result of each of those entrants on each seed.</param>
    public Race<T> Run(Func<int, int[], int[], Func<int, int, T>> run)
    {
        int[] running = [.. Enumerable.Range(0, entrants.Count)];
        for (int round = 0, done = 0; round < rounds.Count && running.Length > 0; done = rounds[round++])
        {
            int[] seeds = [.. Enumerable.Range(done, rounds[round] - done)];
            Func<int, int, T> resultOf = run(round, running, seeds);
            Array.ForEach(running, entrant => Results[entrant].AddRange(seeds.Select(seed => resultOf(entrant, seed))));
            running = round + 1 == rounds.Count ? [] : [.. running.Intersect(Open.Intersect(running).SelectMany(WithBaselines))];
        }

        return this;
    }

    /// <summary>An interval that allows for every round at which the race could have stopped.</summary>
    public PairedDifference? Difference(int entrant, int baseline, int figure = 0) =>
        PairedDifference.Between(Results[entrant].Select(figures[figure]), Results[baseline].Select(figures[figure]), rounds.Count);

    private IEnumerable<int> WithBaselines(int entrant) =>
        entrants[entrant].Baseline is { } baseline ? WithBaselines(baseline).Append(entrant) : [entrant];

    /// <summary>Where no seed has the figure, more seeds will not find it either.</summary>
    private bool IsExact(int entrant) => entrants[entrant].Baseline is not { } baseline
        || Difference(entrant, baseline) is not { } gap || gap.High - gap.Mean <= precision;

    private bool IsOut(int entrant) => entrants[entrant].Competes && Enumerable.Range(0, entrants.Count).Any(rival =>
        entrants[rival].Competes && Enumerable.Range(0, figures.Length).All(figure => Difference(entrant, rival, figure)?.Low > 0));
}
