using System.Globalization;
using System.Xml;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace FabSched.Studies.Drawing;

/// <summary>One chart at one width, as SVG. OxyPlot draws it in managed code, so it needs no fonts, native library or script.</summary>
internal sealed class Plot(double width)
{
    public const double Wide = 860;

    /// <summary>What a phone leaves between a page's margins.</summary>
    public const double Narrow = 358;

    private const double FontSize = 13;
    private const double LegendRowHeight = 20;

    private readonly PlotModel model = new()
    {
        DefaultFont = "Helvetica, Arial, sans-serif",
        DefaultFontSize = FontSize,
        TextColor = Palette.Ink,
        Background = OxyColors.White,
        PlotAreaBorderColor = Palette.Grid,
        Padding = new(4, 8, 20, 8),
    };

    public bool IsNarrow => width < Wide * 0.7;

    /// <summary>The most letters of a name.</summary>
    private int NameLength => IsNarrow ? 17 : 36;

    public LinearAxis AddValues(AxisPosition position, string title)
    {
        bool isBottom = position == AxisPosition.Bottom;
        LinearAxis axis = new()
        {
            Position = position,
            Title = Safe(title),
            ClipTitle = false,
            AxisTitleDistance = 8,
            IntervalLength = isBottom ? (IsNarrow ? 45 : 70) : 40,
            MajorGridlineStyle = LineStyle.Solid,
            MajorGridlineColor = Palette.Grid,
            TickStyle = TickStyle.None,
            MinimumPadding = isBottom ? 0.01 : 0.04,
            MaximumPadding = isBottom ? 0.01 : 0.04,
            StringFormat = "#,0.######",
        };
        model.Axes.Add(axis);
        return axis;
    }

    /// <summary>A bottom axis of days from a local time, with its ticks at midnight and labelled with dates.</summary>
    /// <returns>The axis, and the value on it of <paramref name="dayZero"/>.</returns>
    public (LinearAxis Axis, double Zero) AddDates(string title, DateTime dayZero, double days)
    {
        LinearAxis axis = AddValues(AxisPosition.Bottom, title);
        int most = IsNarrow ? 4 : 10;
        double[] steps = [0.25, 1, 2, 7, 14, 28];
        axis.MajorStep = steps.FirstOrDefault(step => days / step <= most, 28 * Math.Ceiling(days / 28 / most));
        string format = axis.MajorStep < 1 ? "d MMM HH:mm" : days > 300 ? "d MMM yy" : "d MMM";
        axis.LabelFormatter = day => dayZero.Date.AddDays(day).ToString(format, CultureInfo.InvariantCulture);
        return (axis, dayZero.TimeOfDay.TotalDays);
    }

    /// <summary>Rows from the top down, at 0, 1, 2 and so on.</summary>
    public void AddRows(IEnumerable<string> names)
    {
        CategoryAxis axis =
            new() { Position = AxisPosition.Left, StartPosition = 1, EndPosition = 0, TickStyle = TickStyle.None, GapWidth = 0.5 };
        axis.Labels.AddRange(names.Select(Name));
        (axis.Minimum, axis.Maximum) = (-0.5, axis.Labels.Count - 0.5);
        model.Axes.Add(axis);
    }

    public void Add(Series series, string? legend = null)
    {
        series.Title = legend is null ? null : Name(legend);
        model.Series.Add(series);
    }

    public void Add(OxyPlot.Annotations.Annotation annotation) => model.Annotations.Add(annotation);

    /// <summary>The legend goes above, where it wraps, and adds to the height.</summary>
    public string ToSvg(double height)
    {
        string[] entries = [.. model.Series.Select(series => series.Title).OfType<string>()];
        if (entries is not [])
        {
            model.Legends.Add(new Legend
            {
                LegendPlacement = LegendPlacement.Outside,
                LegendPosition = LegendPosition.TopRight,
                LegendOrientation = LegendOrientation.Horizontal,
                LegendMargin = 0,
                LegendPadding = 4,
                LegendItemSpacing = 10,
                LegendSymbolLength = 14,
                AllowUseFullExtent = true,
            });
            height += LegendRowHeight * Math.Ceiling(entries.Sum(entry => WidthOf(entry) + 30) / (0.8 * width));
        }

        string svg = SvgExporter.ExportToString(model, width, height, isDocument: false, new RoomyText());

        // OxyPlot would otherwise draw its exception into the picture.
        return model.GetLastPlotException() is { } failure
            ? throw new InvalidOperationException("A chart could not be drawn.", failure)
            : svg;
    }

    /// <summary>Text that XML can hold, without the braces that OxyPlot reads as markup.</summary>
    private static string Safe(string text) => string.Concat(text.Select(letter => letter switch
    {
        '{' => '(',
        '}' => ')',
        _ => XmlConvert.IsXmlChar(letter) && !char.IsControl(letter) ? letter : '?',
    }));

    private static double WidthOf(string text) => FontSize * text.Sum(letter =>
        letter > '\u2E7F' || "…mwMW=+#%@".Contains(letter) ? 1 : char.IsUpper(letter) ? 0.75 : 0.58);

    /// <summary>Paths and numbered names differ at their ends, and what-ifs at their starts too, so a long name loses its middle.</summary>
    private string Name(string text) =>
        Safe(text.Length > NameLength ? $"{text[..(NameLength / 3)]}…{text[^(NameLength - NameLength / 3 - 1)..]}" : text);

    /// <summary>Measures text generously. OxyPlot's own measure is too small for some browser fonts, and cuts labels off.</summary>
    private sealed class RoomyText() : PdfRenderContext(0, 0, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            new(WidthOf(text) * fontSize / FontSize, 1.25 * fontSize);
    }
}
