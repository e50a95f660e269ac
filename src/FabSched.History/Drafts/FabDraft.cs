using FabSched.History.Records;
using FabSched.History.Samples;

namespace FabSched.History.Drafts;

/// <summary>The fab that a fit is drawing up. Each estimator reads the history and what is known so far, and fills in its part.</summary>
internal sealed class FabDraft(FabHistory history)
{
    public FabHistory History => history;

    public List<ProductDraft> Products { get; } = [];

    public List<GroupDraft> Groups { get; } = [];

    /// <summary>By the history's number of a tool.</summary>
    public ToolDraft[] Tools { get; } = [.. history.Tools.Select(tool => new ToolDraft(tool.Name))];

    /// <summary>By stay.</summary>
    public StepDraft[] StepOf { get; } = new StepDraft[history.Stays.Length];

    /// <summary>By stay: when its lot left the step or the hold before. NaN if that is not known.</summary>
    public double[] SetOut { get; } = new double[history.Stays.Length];

    /// <summary>The share of the stays that the export seems to have lost.</summary>
    public double LostShare { get; set; }

    /// <summary>A lot that set out this long ago has surely reached its next tool.</summary>
    public double LongestTrip { get; set; }

    public List<(string From, string To, RandomTime Time)> Transports { get; } = [];

    public List<OrderDraft> Orders { get; } = [];

    public List<Guess> Guesses { get; } = [];

    public LeftOut LeftOut { get; } = new(history.LeftOut);

    public IEnumerable<StepDraft> Steps => Products.SelectMany(product => product.Steps);

    /// <summary>The recipe names that several groups use. Read it only after all groups are fitted.</summary>
    public IReadOnlySet<string> SharedRecipes => field ??= Steps.Where(step => step.Recipe is not null)
        .GroupBy(step => step.Recipe!.Name, step => step.Group).Where(groups => groups.Distinct().Count() > 1).Select(groups => groups.Key)
        .ToHashSet();

    public ref readonly Stay this[int stay] => ref history.Stays.Span[stay];

    /// <summary>Whether the next stay in the history is the same lot's, as the same product.</summary>
    public bool GoesOn(int stay) =>
        stay >= 0 && stay + 1 < StepOf.Length && this[stay + 1].Lot == this[stay].Lot && this[stay + 1].Product == this[stay].Product;
}

/// <summary>A repeating order. Without an interval it is released once, so that lots of its kind can be named.</summary>
internal sealed record OrderDraft(ProductDraft Product, int Priority, int Wafers, double Start, double AllowanceSeconds)
{
    public RandomTime? Interval { get; init; }

    public int LotsPerRelease { get; init; } = 1;
}
