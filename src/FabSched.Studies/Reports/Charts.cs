using System.Xml;
using FabSched.Learning.Training;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace FabSched.Studies.Reports;

/// <summary>Charts as SVG. OxyPlot draws them in managed code, so they need no fonts, native library or script.</summary>
internal static class Charts
{
    private const double Width = 860;
    private const double RowHeight = 28;
    private const int LongestLabel = 36;

    // Okabe and Ito's colours, which colour-blind readers can tell apart; after them the lines are dashed.
    private static readonly OxyColor[] Colours =
        [.. "#0072B2 #D55E00 #009E73 #CC79A7 #E69F00 #56B4E9 #000000 #8C8C8C".Split(' ').Select(OxyColor.Parse)];

    private static readonly OxyColor Ink = OxyColor.Parse("#334155");
    private static readonly OxyColor Grid = OxyColor.Parse("#E2E8F0");

    public static string Lines(
        string xTitle, string yTitle, IEnumerable<(string Name, IEnumerable<DataPoint> Points)> lines, double leastStep = 0)
    {
        PlotModel plot = NewPlot(ValueAxis(AxisPosition.Bottom, xTitle), ValueAxis(AxisPosition.Left, yTitle));
        plot.Axes[0].MinimumMajorStep = plot.Axes[0].MinimumRange = leastStep;
        plot.Legends.Add(new Legend { LegendPlacement = LegendPlacement.Outside, LegendPosition = LegendPosition.RightTop });
        foreach ((int index, (string name, IEnumerable<DataPoint> points)) in lines.Index())
        {
            LineSeries line = new()
            {
                Title = Label(name),
                Color = Colours[index % Colours.Length],
                MarkerFill = Colours[index % Colours.Length],
                LineStyle = (LineStyle)(index / Colours.Length),
            };
            line.Points.AddRange(points);
            line.MarkerType = line.Points.Count <= 12 ? MarkerType.Circle : MarkerType.None;
            plot.Series.Add(line);
        }
        return ToSvg(plot, 320);
    }

    public static string LearningCurve(IReadOnlyList<CurvePoint> curve)
    {
        return Lines(
            "Generation",
            "Training cost",
            [("population", Points(point => point.PopulationCost)), ("validation", Points(point => point.ValidationCost))],
            leastStep: 1);

        IEnumerable<DataPoint> Points(Func<CurvePoint, double?> cost) =>
            curve.Where(point => cost(point) is not null).Select(point => new DataPoint(point.Generation, cost(point)!.Value));
    }

    public static string Bars(string title, IReadOnlyList<(string Name, double Value)> bars)
    {
        LinearAxis values = ValueAxis(AxisPosition.Bottom, title);
        (values.Minimum, values.AbsoluteMinimum, values.MaximumPadding) = (0, 0, 0.08);
        PlotModel plot = NewPlot(values, NameAxis(bars.Select(bar => bar.Name)));
        BarSeries series = new() { FillColor = Colours[0], LabelFormatString = "{0:0.0}", LabelMargin = 4 };
        series.Items.AddRange(bars.Select(bar => new BarItem(bar.Value)));
        plot.Series.Add(series);
        return ToSvg(plot, 70 + RowHeight * bars.Count);
    }

    /// <summary>A dot and its interval on each row, against a line at zero. Rows whose interval reaches zero are grey.</summary>
    public static string Intervals(string title, IReadOnlyList<(string Name, double Value, double Margin)> rows)
    {
        LinearAxis values = ValueAxis(AxisPosition.Bottom, title);
        double low = Math.Min(0, rows.Min(row => row.Value - row.Margin)), high = Math.Max(0, rows.Max(row => row.Value + row.Margin));
        double padding = Math.Max(0.05 * (high - low), 0.01);
        (values.Minimum, values.Maximum) = (low - padding, high + padding);
        PlotModel plot = NewPlot(values, NameAxis(rows.Select(row => row.Name)));
        plot.Annotations.Add(new LineAnnotation { Type = LineAnnotationType.Vertical, X = 0, Color = Ink, LineStyle = LineStyle.Solid });
        foreach ((int index, (_, double value, double margin)) in rows.Index())
        {
            OxyColor colour = margin == 0 || Math.Abs(value) <= margin ? Colours[^1] : value < 0 ? Colours[0] : Colours[1];
            plot.Series.Add(new LineSeries { Color = colour, Points = { new(value - margin, index), new(value + margin, index) } });
            plot.Series.Add(new ScatterSeries { MarkerType = MarkerType.Circle, MarkerFill = colour, Points = { new(value, index) } });
        }
        return ToSvg(plot, 70 + RowHeight * rows.Count);
    }

    private static PlotModel NewPlot(Axis x, Axis y) => new()
    {
        DefaultFont = "Helvetica, Arial, sans-serif",
        DefaultFontSize = 13,
        TextColor = Ink,
        Background = OxyColors.White,
        PlotAreaBorderColor = Grid,
        Padding = new(4, 8, 16, 8),
        Axes = { x, y },
    };

    private static LinearAxis ValueAxis(AxisPosition position, string title) => new()
    {
        Position = position,
        Title = Label(title, int.MaxValue),
        AxisTitleDistance = 10,
        IntervalLength = position == AxisPosition.Bottom ? 70 : 40,
        MajorGridlineStyle = LineStyle.Solid,
        MajorGridlineColor = Grid,
        TickStyle = TickStyle.None,
        MinimumPadding = position == AxisPosition.Bottom ? 0.01 : 0.04,
        MaximumPadding = position == AxisPosition.Bottom ? 0.01 : 0.04,
    };

    private static CategoryAxis NameAxis(IEnumerable<string> names)
    {
        CategoryAxis axis =
            new() { Position = AxisPosition.Left, StartPosition = 1, EndPosition = 0, TickStyle = TickStyle.None, GapWidth = 0.5 };
        axis.Labels.AddRange(names.Select(name => Label(name)));
        (axis.Minimum, axis.Maximum) = (-0.5, axis.Labels.Count - 0.5);
        return axis;
    }

    /// <summary>Text that XML can hold, without the braces that OxyPlot reads as markup. A long path keeps its end.</summary>
    private static string Label(string text, int longest = LongestLabel) =>
        string.Concat((text.Length > longest ? $"…{text[^longest..]}" : text).Select(letter => letter switch
        {
            '{' => '(',
            '}' => ')',
            _ => XmlConvert.IsXmlChar(letter) && !char.IsControl(letter) ? letter : '?',
        }));

    private static string ToSvg(PlotModel plot, double height)
    {
        string svg = SvgExporter.ExportToString(plot, Width, height, isDocument: false, new RoomyText());
        // OxyPlot would otherwise draw its exception into the picture.
        return plot.GetLastPlotException() is { } failure
            ? throw new InvalidOperationException("A chart could not be drawn.", failure)
            : svg;
    }

    /// <summary>OxyPlot's own measure of text is too small, and cuts labels off. This leaves room for any browser's font.</summary>
    private sealed class RoomyText() : PdfRenderContext(0, 0, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            new(fontSize * text.Sum(letter => !char.IsAscii(letter) ? 1 : char.IsUpper(letter) ? 0.75 : 0.58), 1.25 * fontSize);
    }
}
