using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace FabSched.Studies.Drawing;

/// <summary>Draws itself as SVG at a given width, so that a phone gets a chart of its own and not a shrunken one.</summary>
internal delegate string Chart(double width);

/// <summary>A contender's place decides its colour and its dashes.</summary>
internal sealed record Line(string Name, int Contender, IEnumerable<DataPoint> Points)
{
    public const int NoContender = -1;
}

/// <summary>A value on a named row, and the half-width of its interval where it has one.</summary>
internal sealed record Mark(string Name, double Value, OxyColor Colour, double Margin = 0);

/// <summary>One part of every bar in a stack.</summary>
internal sealed record Part(string Name, OxyColor Colour, IReadOnlyList<double> Values);

/// <summary>A median and the range around it.</summary>
internal sealed record Band(double X, double Low, double Middle, double High);

/// <summary>The kinds of chart. An axis's title must fit a phone, so what a chart shows is said in its caption.</summary>
internal static class Charts
{
    private const double Height = 290;
    private const double RowHeight = 28;
    private const double AxisHeight = 64;

    /// <remarks>With <paramref name="dayZero"/>, a local time, x counts days from then and the axis shows dates.</remarks>
    public static Chart Lines(
        string xTitle, string yTitle, IEnumerable<Line> lines, double leastStep = 0, DateTime? dayZero = null) => width =>
    {
        Plot plot = new(width);
        (LinearAxis x, double zero) = dayZero is { } time
            ? plot.AddDates(xTitle, time, lines.SelectMany(line => line.Points).Select(point => point.X).Append(1).Max())
            : (plot.AddValues(AxisPosition.Bottom, xTitle), 0);
        x.MinimumMajorStep = x.MinimumRange = leastStep;
        plot.AddValues(AxisPosition.Left, yTitle);
        foreach (Line line in lines)
        {
            OxyColor colour = line.Contender == Line.NoContender ? Palette.Plain : Palette.Of(line.Contender);
            LineSeries series = new() { Color = colour, MarkerFill = colour, LineStyle = Palette.StyleOf(line.Contender) };
            series.Points.AddRange(line.Points.Select(point => new DataPoint(zero + point.X, point.Y)));
            series.MarkerType = series.Points.Count <= 12 ? MarkerType.Circle : MarkerType.None;
            plot.Add(series, line.Name);
        }

        return plot.ToSvg(Height);
    };

    public static Chart Bars(string title, IReadOnlyList<Mark> bars, int decimals = 1) => width =>
    {
        Plot plot = BarPlot(width, title, [.. bars.Select(bar => (bar.Name, bar.Value))], decimals);
        BarSeries series = new();
        series.Items.AddRange(bars.Select(bar => new BarItem(bar.Value) { Color = bar.Colour }));
        plot.Add(series);
        return plot.ToSvg(AxisHeight + RowHeight * bars.Count);
    };

    /// <summary>Bars in parts, each with its total at its end.</summary>
    public static Chart Stacks(string title, IReadOnlyList<string> rows, IReadOnlyList<Part> parts, int decimals = 1) => width =>
    {
        Plot plot = BarPlot(width, title, [.. rows.Select((name, row) => (name, parts.Sum(part => part.Values[row])))], decimals);
        foreach (Part part in parts.Where(part => part.Values.Any(value => value > 0)))
        {
            BarSeries series = new() { IsStacked = true, FillColor = part.Colour };
            series.Items.AddRange(part.Values.Select(value => new BarItem(value)));
            plot.Add(series, part.Name);
        }

        return plot.ToSvg(AxisHeight + RowHeight * rows.Count);
    };

    /// <summary>A dot and its interval on each row, against a line at zero. A dot is hollow unless its interval excludes zero.</summary>
    public static Chart Intervals(string title, IReadOnlyList<Mark> rows) => width =>
    {
        Plot plot = new(width);
        LinearAxis values = plot.AddValues(AxisPosition.Bottom, title);
        double low = Math.Min(0, rows.Min(row => row.Value - row.Margin)), high = Math.Max(0, rows.Max(row => row.Value + row.Margin));
        double padding = Math.Max(0.05 * (high - low), 0.01);
        (values.Minimum, values.Maximum) = (low - padding, high + padding);
        plot.AddRows(rows.Select(row => row.Name));
        plot.Add(new LineAnnotation { Type = LineAnnotationType.Vertical, X = 0, Color = Palette.Ink, LineStyle = LineStyle.Solid });
        foreach ((int index, (_, double value, OxyColor colour, double margin)) in rows.Index())
        {
            plot.Add(new LineSeries { Color = colour, Points = { new(value - margin, index), new(value + margin, index) } });
            plot.Add(new ScatterSeries
            {
                MarkerType = MarkerType.Circle,
                MarkerStroke = colour,
                MarkerStrokeThickness = 1.5,
                MarkerFill = margin > 0 && Math.Abs(value) > margin ? colour : OxyColors.White,
                Points = { new(value, index) },
            });
        }

        return plot.ToSvg(AxisHeight + RowHeight * rows.Count);
    };

    /// <summary>The first fan has its range shaded, and any others are drawn as their medians alone.</summary>
    /// <remarks>With <paramref name="dayZero"/>, a local time, x counts days from then and the axis shows dates.</remarks>
    public static Chart Fans(
        string xTitle, string yTitle, IReadOnlyList<(string Name, IReadOnlyList<Band> Bands)> fans, DateTime? dayZero = null) => width =>
    {
        Plot plot = new(width);
        (LinearAxis x, double zero) = AddDays(plot, xTitle, dayZero, fans[0].Bands is [var first, .., var last] ? last.X - first.X : 1);
        LinearAxis y = plot.AddValues(AxisPosition.Left, yTitle);
        x.MinimumRange = y.MinimumMajorStep = y.MinimumRange = 1;
        y.AbsoluteMinimum = 0;
        AreaSeries range =
            new() { Color = OxyColors.Transparent, Color2 = OxyColors.Transparent, Fill = OxyColor.FromAColor(56, Palette.Of(0)) };
        range.Points.AddRange(fans[0].Bands.Select(band => new DataPoint(zero + band.X, band.Low)));
        range.Points2.AddRange(fans[0].Bands.Select(band => new DataPoint(zero + band.X, band.High)));
        plot.Add(range);
        foreach ((int index, (string name, IReadOnlyList<Band> bands)) in fans.Index())
        {
            LineSeries median = new() { Color = Palette.Of(index), MarkerFill = Palette.Of(index), LineStyle = Palette.StyleOf(index) };
            median.Points.AddRange(bands.Select(band => new DataPoint(zero + band.X, band.Middle)));
            median.MarkerType = bands.Count <= 12 ? MarkerType.Circle : MarkerType.None;
            plot.Add(median, fans.Count > 1 ? name : null);
        }

        return plot.ToSvg(Height);
    };

    /// <summary>A row of cells for each name, one for each day from a local time, in a few shades that the legend explains.</summary>
    public static Chart Heat(string xTitle, DateTime dayZero, IReadOnlyList<(string Name, IReadOnlyList<double> Values)> rows) => width =>
    {
        Plot plot = new(width);
        (LinearAxis x, double zero) = plot.AddDates(xTitle, dayZero, rows[0].Values.Count);
        (x.Minimum, x.Maximum, x.MajorGridlineStyle) = (zero, zero + rows[0].Values.Count, LineStyle.None);
        plot.AddRows(rows.Select(row => row.Name));
        double[] bounds = RoundBounds(rows.Max(row => row.Values.Max()), Palette.Heat.Count - 1);
        RectangleBarSeries[] shades =
            [.. Palette.Heat.Select(colour => new RectangleBarSeries { FillColor = colour, StrokeThickness = 0 })];
        foreach ((int row, (_, IReadOnlyList<double> values)) in rows.Index())
        {
            int[] levels = [.. values.Select(value => bounds.Count(bound => value >= bound))];

            // Neighbours of one shade are one rectangle, which keeps a long horizon small.
            for (int first = 0, end; first < levels.Length; first = end)
            {
                end = first + levels.Skip(first).TakeWhile(level => level == levels[first]).Count();
                shades[levels[first]].Items.Add(new(zero + first, row - 0.45, zero + end, row + 0.45));
            }
        }

        foreach ((int level, RectangleBarSeries shade) in shades.Index())
        {
            plot.Add(shade, level == bounds.Length ? $"{bounds[^1]}+" : $"{(level == 0 ? 0 : bounds[level - 1])}–{bounds[level]}");
        }

        return plot.ToSvg(AxisHeight + 0.8 * RowHeight * rows.Count);
    };

    private static (LinearAxis Axis, double Zero) AddDays(Plot plot, string title, DateTime? dayZero, double days)
    {
        if (dayZero is { } time)
        {
            return plot.AddDates(title, time, Math.Max(1, days));
        }

        LinearAxis axis = plot.AddValues(AxisPosition.Bottom, title);
        axis.MinimumMajorStep = 1;
        return (axis, 0);
    }

    /// <summary>Axes for bars, with each bar's figure just past its end and room left for the longest.</summary>
    private static Plot BarPlot(double width, string title, IReadOnlyList<(string Name, double Total)> bars, int decimals)
    {
        Plot plot = new(width);
        LinearAxis values = plot.AddValues(AxisPosition.Bottom, title);
        double longest = bars.Max(bar => bar.Total);
        (values.Minimum, values.Maximum) = (0, longest > 0 ? longest * (plot.IsNarrow ? 1.32 : 1.09) : 1);
        plot.AddRows(bars.Select(bar => bar.Name));
        foreach ((int row, (_, double total)) in bars.Index())
        {
            plot.Add(new TextAnnotation
            {
                Text = total.ToString($"N{decimals}", System.Globalization.CultureInfo.InvariantCulture),
                TextPosition = new(total, row),
                Offset = new(4, 0),
                TextHorizontalAlignment = HorizontalAlignment.Left,
                TextVerticalAlignment = VerticalAlignment.Middle,
                StrokeThickness = 0,
            });
        }

        return plot;
    }

    /// <summary>Neighbours in 1, 2, 5, 10, 20 and so on, of which the last is as high as it can be without passing the greatest.</summary>
    private static double[] RoundBounds(double greatest, int count)
    {
        List<double> round = [1];
        while (round[^1] * (round.Count % 3 == 2 ? 2.5 : 2) is var next && (round.Count < count || next <= greatest))
        {
            round.Add(next);
        }

        return [.. round.TakeLast(count)];
    }
}
