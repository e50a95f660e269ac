using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.WhatIfs;

namespace FabSched.Simulation.Forecasts;

/// <summary>How far one future goes past the horizon.</summary>
/// <param name="IsFollowed">If not, it goes on only for open queue-time windows, and for lots that may be scrapped or get stuck.</param>
/// <param name="LotDays">Bounds the work: the sum of each day's WIP, from the first day on.</param>
/// <param name="Named">The lots of the state whose finish is wanted even if they are late.</param>
internal readonly record struct Reach(bool IsFollowed, double LotDays, IReadOnlySet<int> Named);

/// <summary>
/// Decides how many futures are followed past the horizon. In a large fab that costs many times more than a short horizon does, and a few
/// futures show that most lots are far from their due dates. The other futures borrow from those few. A lot that is near its due date
/// is marked as a guess, and the more such lots there are, the more futures are followed.
/// </summary>
internal sealed class Following
{
    /// <summary>The work that each future may spend on following, on average: so many lot-days, or this share of its horizon's.</summary>
    private const double FreeLotDays = 2_500, FreeShare = 0.15;

    /// <summary>It takes two futures to see how far finishes spread, and about twenty for the interval of a what-if.</summary>
    private const int Least = 2, LeastForWhatIfs = 20;

    /// <summary>A finish is clear of its due date by so many standard deviations, and by this share of the time until then.</summary>
    private const double ClearDeviations = 4, ClearShare = 0.05;

    /// <summary>A priority with fewer lots is taken to spread as widely as any priority does.</summary>
    private const int LeastPooled = 20;

    private const double UsualXFactor = 2.5;

    private readonly ForecastStart start;
    private readonly ForecastSettings settings;

    public Following(ForecastStart start, ForecastSettings settings, IReadOnlyList<WhatIf> whatIfs)
    {
        (this.start, this.settings) = (start, settings);
        double days = UsualXFactor * start.Lots.Select(lot => start.Tables.Routes.RawProcessSeconds(lot.Product, lot.Wafers))
            .DefaultIfEmpty().Max() / Duration.Day;
        double share = Math.Max(FreeLotDays, FreeShare * start.Lots.Count * settings.Days) / Math.Max(1, start.Lots.Count * days);

        // An order's finish lies past the horizon, and so does the dead end that a long outage makes.
        bool needsAll = settings.FollowAll || whatIfs.SelectMany(whatIf => whatIf.Changes)
            .Any(change => change is Change.Quote or Change.Plan or Change.Down { ToDay: > ForecastSettings.MaximumDays });
        int least = needsAll ? settings.Seeds : whatIfs.Count > 0 ? LeastForWhatIfs : Least;
        AtFirst = settings.StopAtHorizon ? 0 : (int)Math.Min(settings.Seeds, Math.Max(least, share * settings.Seeds));
    }

    /// <summary>How many futures, from the first seed on, are followed before anything is known of them.</summary>
    public int AtFirst { get; }

    /// <summary>How many should be followed in all: as large a share of the futures as the share of lots that are still open.</summary>
    public int Needed(Future[] futures)
    {
        double open = Array.Exists(futures, future => future.IsCut) ? OpenLots(Borrowed(futures)).Average(lot => lot ? 1.0 : 0) : 0;

        // A future or two more would not settle anything.
        return (int)Math.Ceiling(open * settings.Seeds) is var wanted && wanted >= Math.Min(2 * AtFirst, settings.Seeds)
            ? Math.Max(AtFirst, wanted)
            : AtFirst;
    }

    /// <summary>Gives the futures that were cut short their borrowed finishes. Only the open lots stay marked as guesses.</summary>
    public Future[] Complete(Future[] futures)
    {
        if (!Array.Exists(futures, future => future.IsCut))
        {
            return futures;
        }

        Future[] filled = Borrowed(futures);
        bool[] isOpen = OpenLots(filled);
        return Array.ConvertAll(filled, own => own.IsCut ? own with { Projected = Array.FindAll(own.Projected!, id => isOpen[id]) } : own);
    }

    /// <summary>
    /// A lot that is left at the horizon ends as early or late as it did in a followed future that also had it left there.
    /// Without such a future it keeps the finish that its pace suggests.
    /// </summary>
    private Future[] Borrowed(Future[] futures)
    {
        Future[] followed = Array.FindAll(futures, future => future.Starts is not null);
        Future[][] lenders =
            [.. start.Lots.Select((_, id) => Array.FindAll(followed, own => own.FinishDays[id] > settings.Days && !own.Scraps(id)))];
        return [.. futures.Select((future, index) =>
        {
            float[] finishes = future.IsCut ? [.. future.FinishDays] : future.FinishDays;
            foreach (int id in future.IsCut ? future.Projected! : [])
            {
                if (lenders[id] is [_, ..] some)
                {
                    (Future lender, LotState lot) = (some[index % some.Length], start.Lots[id]);
                    double finish = lender.FinishDays[id] + (future.DueOf(id, lot) - lender.DueOf(id, lot));
                    finishes[id] = (float)Math.Clamp(finish, float.BitIncrement(future.Days), Future.Never);
                }
            }

            return future with { FinishDays = finishes };
        })];
    }

    /// <summary>
    /// By lot: whether it is left unfinished in some future, and the followed futures are too few to say if it will be late.
    /// A few futures say little about one lot's spread, so that is pooled over its priority. It grows with the root of the time ahead.
    /// </summary>
    private bool[] OpenLots(Future[] futures)
    {
        Future[] followed = Array.FindAll(futures, future => future.Starts is not null);
        (double Days, double Mean, double Variance)[] margins = [.. start.Lots.Select((lot, id) => Margin(followed, id, lot))];
        Dictionary<int, double> variancePerDay = Enumerable.Range(0, margins.Length)
            .GroupBy(id => start.Lots[id].Priority, id => margins[id])
            .ToDictionary(alike => alike.Key, alike => alike.Sum(lot => lot.Variance) / Math.Max(1e-9, alike.Sum(lot => lot.Days)));
        foreach ((int priority, _) in start.Lots.CountBy(lot => lot.Priority).Where(alike => alike.Value < LeastPooled))
        {
            variancePerDay[priority] = variancePerDay.Values.Max();
        }

        bool[] isLeft = new bool[margins.Length];
        foreach (Future future in futures.Where(future => future.IsCut))
        {
            Array.ForEach(future.Projected!, id => isLeft[id] = true);
        }

        return [.. start.Lots.Select((lot, id) =>
        {
            (double days, double margin, double variance) = margins[id];
            double deviation = Math.Sqrt(Math.Max(variance, variancePerDay[lot.Priority] * days));
            return isLeft[id] && (Math.Abs(margin) <= Math.Max(ClearDeviations * deviation, ClearShare * days)
                || Array.Exists(futures, future => future.IsLate(id, lot) != margin < 0));
        })];
    }

    /// <summary>A lot's mean finish, and the mean and variance of its days to spare. An unfinished lot ends with its future.</summary>
    private static (double Days, double Mean, double Variance) Margin(Future[] followed, int id, LotState lot)
    {
        (double days, double sum, double squares, int count) = (0, 0, 0, followed.Length);
        foreach (Future future in followed)
        {
            double finish = future.FinishDays[id] < Future.Never ? future.FinishDays[id] : future.Days;
            double spare = future.DueOf(id, lot) - finish;
            (days, sum, squares) = (days + finish, sum + spare, squares + spare * spare);
        }

        return count < Least ? default : (days / count, sum / count, Math.Max(0, squares - sum * sum / count) / (count - 1));
    }
}
