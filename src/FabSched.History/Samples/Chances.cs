namespace FabSched.History.Samples;

/// <summary>How often something happened, of the times that it could have.</summary>
internal readonly record struct Tally(double Hits, double Trials)
{
    public double Share => Trials > 0 ? Hits / Trials : 0;

    public Tally Misses => new(Trials - Hits, Trials);

    public static Tally operator +(Tally left, Tally right) => new(left.Hits + right.Hits, left.Trials + right.Trials);

    public static Tally Sum(IEnumerable<Tally> tallies) => tallies.Aggregate(default(Tally), (sum, tally) => sum + tally);

    public static Tally Of(IEnumerable<bool> trials) => Sum(trials.Select(hit => new Tally(hit ? 1 : 0, 1)));

    /// <summary>Whether there are more hits than luck would give at that chance: by over four standard deviations, and two hits.</summary>
    public bool Exceeds(double chance) => Hits > chance * Trials + 4 * Math.Sqrt(Trials * chance * (1 - chance)) + 2;

    public override string ToString() => $"{Hits:N0} of {Trials:N0}";
}

/// <summary>Estimates the chances of rare events, such as scrap, at steps that are alike.</summary>
internal static class Chances
{
    /// <summary>
    /// Estimates each step's chance. Steps share one estimate if they differ only by chance. Failing that, the steps that had the event
    /// share one, if they can. Otherwise each gets its own.
    /// </summary>
    public static double[] Pooled(IReadOnlyList<Tally> tallies)
    {
        Tally[] hit = [.. tallies.Where(tally => tally.Hits > 0)];
        return AreAlike(tallies) is { } common ? [.. tallies.Select(_ => common)]
            : AreAlike(hit) is { } shared ? [.. tallies.Select(tally => tally.Hits > 0 ? shared : 0)]
            : [.. tallies.Select(tally => tally.Share)];
    }

    /// <summary>The common chance, unless Pearson's chi-square is over three standard deviations above its mean.</summary>
    private static double? AreAlike(IReadOnlyList<Tally> tallies)
    {
        double chance = Tally.Sum(tallies).Share;
        Tally[] tried = [.. tallies.Where(tally => tally.Trials > 0)];
        if (chance is 0 or 1)
        {
            return chance;
        }

        double chiSquare = tried.Sum(tally => (tally.Share - chance) * (tally.Share - chance) * tally.Trials) / (chance * (1 - chance));
        return chiSquare <= tried.Length + 3 * Math.Sqrt(2.0 * tried.Length) ? chance : null;
    }
}
