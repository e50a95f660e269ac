using FabSched.History.Drafts;
using FabSched.History.Records;
using FabSched.History.Samples;
using FabSched.Simulation.Problems;

namespace FabSched.History.Flow;

/// <summary>Puts each product's steps in order, from which step follows which. No lot need be seen from start to end.</summary>
internal static class RouteOrder
{
    public static void Fit(FabDraft fab)
    {
        foreach ((ProductDraft product, List<StepDraft> steps) in CollectSteps(fab))
        {
            Dictionary<(int From, int To), int> moves = Moves(fab, steps);
            Number(product.Steps, InOrder(steps.Count, moves).Select(place => steps[place]));
            long[] numbers = [.. product.Steps.Where(step => StepLabels.IsNumber(step.Label)).Select(step => long.Parse(step.Label, null))];
            if (!numbers.SequenceEqual(numbers.Order()))
            {
                product.Steps.ForEach(step => step.Label = StepLabels.AsWord(step.Label));
            }

            steps.ForEach(step => step.UsualSeconds =
                new Sample(step.Stays.Select(stay => fab[stay].End - fab[stay].Start).Where(double.IsFinite).DefaultIfEmpty()).Median);
            int all = moves.Values.Sum();
            int forward = moves.Where(move => steps[move.Key.From].Position < steps[move.Key.To].Position).Sum(move => move.Value);
            int lots = steps.Max(step => step.Stays.Count);
            fab.Products.Add(product);
            fab.Guesses.Add(new(
                "Route",
                product.Name,
                $"It has {Phrase.Count(steps.Count, "step")}, from {product.Steps[0].Label} to {product.Steps[^1].Label}.",
                $"{forward:N0} of {all:N0} moves go forward in this order. Its busiest step has {Phrase.Count(lots, "stay")}.")
            {
                IsDoubtful = lots < 10 || forward < 0.9 * all,
            });
        }
    }

    /// <summary>Each product's steps, in the order of their labels.</summary>
    private static IEnumerable<(ProductDraft, List<StepDraft>)> CollectSteps(FabDraft fab)
    {
        ProductDraft[] products = [.. fab.History.Products.Select(name => new ProductDraft(name))];
        Dictionary<(int Product, int Label), StepDraft> steps = [];
        for (int stay = 0; stay < fab.StepOf.Length; stay++)
        {
            (int product, int label) = (fab[stay].Product, fab[stay].Step);
            if (!steps.TryGetValue((product, label), out StepDraft? step))
            {
                steps[(product, label)] = step = new(products[product], fab.History.Steps[label]);
            }

            (fab.StepOf[stay] = step).Stays.Add(stay);
        }

        return steps.OrderBy(step => step.Key).GroupBy(step => step.Value.Product, step => step.Value)
            .Select(product => (product.Key, Number([], product)));
    }

    private static List<StepDraft> Number(List<StepDraft> route, IEnumerable<StepDraft> steps)
    {
        route.AddRange([.. steps]);
        foreach (var (position, step) in route.Index())
        {
            step.Position = position;
        }

        return route;
    }

    private static Dictionary<(int From, int To), int> Moves(FabDraft fab, List<StepDraft> steps) => steps
        .SelectMany(step => step.Stays).Where(fab.GoesOn)
        .CountBy(stay => (fab.StepOf[stay].Position, fab.StepOf[stay + 1].Position))
        .ToDictionary();

    /// <summary>
    /// Takes the commonest moves first, and drops each that would close a loop: that is rework. Where the moves leave the order open,
    /// the labels settle it.
    /// </summary>
    private static IEnumerable<int> InOrder(int steps, Dictionary<(int From, int To), int> moves)
    {
        List<int>[] followers = [.. Enumerable.Range(0, steps).Select(_ => new List<int>())];
        int[] leaders = new int[steps];
        foreach ((int from, int to) in moves.OrderByDescending(move => move.Value).ThenBy(move => move.Key).Select(move => move.Key))
        {
            if (!Leads(followers, to, from))
            {
                followers[from].Add(to);
                leaders[to]++;
            }
        }

        SortedSet<int> free = [.. Enumerable.Range(0, steps).Where(step => leaders[step] == 0)];
        while (free.Count > 0)
        {
            int next = free.Min;
            free.Remove(next);
            followers[next].Where(step => --leaders[step] == 0).ToList().ForEach(step => free.Add(step));
            yield return next;
        }
    }

    private static bool Leads(List<int>[] followers, int from, int to)
    {
        HashSet<int> seen = [from];
        Stack<int> open = new(seen);
        while (!seen.Contains(to) && open.TryPop(out int step))
        {
            foreach (int follower in followers[step].Where(seen.Add))
            {
                open.Push(follower);
            }
        }

        return seen.Contains(to);
    }
}
