using FabSched.Simulation.Fabs;

namespace FabSched.Learning.TypedRules;

/// <summary>The units of time that a rule may name. Features are in seconds.</summary>
internal static class Units
{
    public static readonly IReadOnlyDictionary<string, double> Seconds =
        new Dictionary<string, double> { ["second"] = 1, ["minute"] = 60, ["hour"] = Duration.Hour, ["day"] = Duration.Day }
            .Append(new("week", 7 * Duration.Day))
            .SelectMany(unit => new[] { unit, new($"{unit.Key}s", unit.Value) })
            .ToDictionary();
}
