using System.Globalization;
using FabSched.Simulation.Fabs;

namespace FabSched.Serving.Reasons;

/// <summary>Figures as an operator reads them.</summary>
internal static class Words
{
    private const int MostNames = 4;

    /// <summary>A length of time in the largest unit that leaves it a figure before the point.</summary>
    public static string Time(double seconds) => Math.Abs(seconds) switch
    {
        < Duration.Minute => $"{Number(seconds, "0.#")} s",
        < Duration.Hour => $"{Number(seconds / Duration.Minute, "0")} min",
        < 2 * Duration.Day => $"{Number(seconds / Duration.Hour, "0.#")} h",
        _ => $"{Number(seconds / Duration.Day, "#,0.#")} days",
    };

    public static string TimeOrNone(double seconds) => seconds == 0 ? "none" : Time(seconds);

    public static string When(double secondsFromNow) =>
        secondsFromNow == 0 ? "now" : secondsFromNow > 0 ? $"in {Time(secondsFromNow)}" : $"{Time(-secondsFromNow)} ago";

    public static string Number(double value, string format = "#,0.##") =>
        value.ToString(format, CultureInfo.InvariantCulture) is var text && text == "-0" ? "0" : text;

    public static string Percent(double share) => $"{Number(100 * share, "0")}%";

    public static string Count(double count, string noun) => $"{Number(count, "#,0")} {noun}{(Math.Round(count) == 1 ? "" : "s")}";

    /// <summary>Two figures side by side. Where rounding makes them equal, it gives their difference if that is a time.</summary>
    public static string Against(string own, string other, double secondsApart = 0) =>
        own != other && (own, other) is (['i', 'n', ' ', ..], ['i', 'n', ' ', ..]) ? $"{own} against {other[3..]}"
        : own != other ? $"{own} against {other}"
        : secondsApart != 0 ? $"both {own}, {Time(Math.Abs(secondsApart))} apart"
        : $"both about {own}";

    /// <summary>Two numbers, with as many decimals as tell them apart.</summary>
    public static string Against(double own, double other)
    {
        string[] formats = ["#,0.##", "#,0.###", "#,0.####", "G7"];
        string format = formats.FirstOrDefault(each => Number(own, each) != Number(other, each), formats[0]);
        return Against(Number(own, format), Number(other, format));
    }

    /// <summary>Such as "A, B and C". A long list is cut short.</summary>
    public static string List(IReadOnlyList<string> names) =>
        names.Count > MostNames ? $"{string.Join(", ", names.Take(MostNames - 1))} and {names.Count - MostNames + 1} more"
        : names.Count > 1 ? $"{string.Join(", ", names.SkipLast(1))} and {names[^1]}"
        : names[0];
}
