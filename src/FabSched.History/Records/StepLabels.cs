using System.Globalization;
using FabSched.Simulation.Files.Sheets;

namespace FabSched.History.Records;

/// <summary>How a step's label in a history is written in a fab's route.</summary>
internal static class StepLabels
{
    /// <summary>As in a route file, 012, 12 and 12.0 are one label.</summary>
    public static string Normalised(string label) =>
        NumberText.Parse(label) is { IsAmbiguous: false } number && (number.Native ?? number.Foreign) is { } value
            && double.IsInteger(value)
            ? value.ToString(CultureInfo.InvariantCulture)
            : label;

    public static bool IsNumber(string label) => long.TryParse(label, CultureInfo.InvariantCulture, out _);

    /// <summary>The numbers in a route file must ascend. Where a fab's own do not, they are written as words.</summary>
    public static string AsWord(string label) => IsNumber(label) ? $"Step_{label}" : label;
}
