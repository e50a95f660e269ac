using System.Reflection;

namespace FabSched.Learning.Features;

/// <summary>How a dispatch answer tells an operator that two lots differ in a <see cref="Feature"/>.</summary>
/// <param name="says">What follows "because". Of <c>[more|less]</c>, the first is for the lot with the higher value.</param>
/// <param name="shows">The fab's own figure that goes with it.</param>
[AttributeUsage(AttributeTargets.Field)]
internal sealed class Wording(string says, Figure shows = Figure.Value) : Attribute
{
    private readonly string[] parts = says.Split('[', '|', ']');

    /// <summary>For a figure that is described by a whole clause, and so needs no phrase here.</summary>
    public Wording(Figure shows) : this("", shows)
    {
    }

    /// <summary>By feature.</summary>
    public static IReadOnlyList<Wording> All { get; } =
        [.. Enum.GetNames<Feature>().SkipLast(1).Select(name => typeof(Feature).GetField(name)!.GetCustomAttribute<Wording>()!)];

    public string Says => says;

    public Figure Shows => shows;

    /// <summary>The date that the feature depends on. An answer warns if the request left that date out.</summary>
    public Date RestsOn { get; set; }

    public static Wording Of(Feature feature) => All[(int)feature];

    /// <summary>The phrase for the lot that has the higher value, or the lower.</summary>
    public string For(bool hasMore) => parts is [var start, var more, var less, var end] ? start + (hasMore ? more : less) + end : says;
}

/// <summary>The dates of a lot for which a request has defaults.</summary>
internal enum Date
{
    None,
    Due,
    Arrival,
    Release,
}

/// <summary>The raw quantity behind a feature.</summary>
internal enum Figure
{
    None,

    // The feature's own value: in its unit, as a percentage, as a time from now, or squared where the feature is a root.
    Value,
    Percent,
    When,
    Squared,
    SquaredLots,
    SquaredHours,

    // What the feature is made from.
    ToolTime,
    StepDue,
    SlackForWork,
    SetupForWork,
    WorkLeftHere,
    BatchDistance,

    // The state of one tool group, where the feature is a weighted sum over the groups ahead.
    GroupQueue,
    GroupOutages,
    GroupInbound,
    GroupLoad,

    // Whole clauses.
    QueueTime,
    QueueTimeSlack,
    NewDedication,
    ToolAhead,
    NextBatch,
    SetupRun,
}
