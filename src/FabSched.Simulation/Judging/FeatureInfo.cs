using System.Reflection;
using System.Text.Json;

namespace FabSched.Simulation.Judging;

/// <summary>Declares a member of an enum as a feature. Policy files name features, so a meaning never changes.</summary>
/// <param name="meaning">What it measures, in a short phrase.</param>
/// <param name="unit">Empty for a number near 1 that has no unit. A policy can use such a number without scaling it.</param>
[AttributeUsage(AttributeTargets.Field)]
internal class FeatureInfo(string meaning, string unit = "") : Attribute
{
    public string Name { get; private set; } = "";

    public string Meaning => meaning;

    public string Unit => unit;

    /// <summary>The features of an enum, by their numbers. Its last member is their count.</summary>
    public static FeatureInfo[] Of<TFeature>()
        where TFeature : struct, Enum => [.. Enum.GetNames<TFeature>().SkipLast(1).Select(name => Of(typeof(TFeature).GetField(name)!))];

    private static FeatureInfo Of(FieldInfo member)
    {
        FeatureInfo feature = member.GetCustomAttribute<FeatureInfo>() ?? throw new MissingMemberException(member.Name, nameof(Meaning));
        feature.Name = JsonNamingPolicy.CamelCase.ConvertName(member.Name);
        return feature;
    }
}
