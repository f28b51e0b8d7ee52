using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Multistage.Cli;

/// <summary>Draws a chart. Only this class and its axis use OxyPlot, so a run without a plot never loads it.</summary>
internal sealed class ChartSvg
{
    private const double Width = 680,
        Height = 440,
        LetterWidth = 7.5,
        LegendKey = 60,
        LegendRow = 18,
        BarGroup = 0.8,
        Margin = 0.04;
    private const int LongestName = 48,
        LongestCaption = 96,
        MostLabels = 32,
        MarkerSpacing = 10;
    private const double FontSize = 12,
        TickRoom = 60,
        TicksAcross = 8;
    private const byte BandOpacity = 60;

    // An axis is logarithmic when its greatest value is this many times its least. Doubles end soon after the last two.
    private const double LogSpanUp = 1000,
        LogSpanAcross = 100,
        Least = 1e-300,
        Greatest = 1e300;

    // Okabe and Ito's palette. Its yellow is faint on white, so it comes last.
    private static readonly string[] Colours =
    [
        "#0072B2",
        "#D55E00",
        "#009E73",
        "#CC79A7",
        "#E69F00",
        "#56B4E9",
        "#000000",
        "#F0E442",
    ];

    private static readonly MarkerType[] Markers =
    [
        MarkerType.Circle,
        MarkerType.Square,
        MarkerType.Triangle,
        MarkerType.Diamond,
        MarkerType.Cross,
        MarkerType.Plus,
        MarkerType.Star,
    ];

    private static readonly LineStyle[] Dashes = [LineStyle.Solid, LineStyle.Dash, LineStyle.Dot];

    private readonly Chart chart;
    private readonly PlotModel model;
    private readonly bool logarithmic;
    private readonly double floor;

    private ChartSvg(Chart chart)
    {
        this.chart = chart;
        model = new PlotModel
        {
            Subtitle = Plain(chart.Caption, LongestCaption),
            SubtitleFontSize = FontSize,
            TitleHorizontalAlignment = TitleHorizontalAlignment.CenteredWithinView,
            Background = OxyColors.White,
            Culture = CultureInfo.InvariantCulture,
            DefaultFont = Svg.Font,
            PlotAreaBorderColor = OxyColors.Gray,
            Padding = new OxyThickness(12),
        };
        double[] heights = [.. chart.Marks.Select(mark => mark.Y).Where(y => y != 0).DefaultIfEmpty()];
        logarithmic =
            heights.Min() > 0
            && heights.Max() >= LogSpanUp * heights.Min()
            && !chart.Traces.Any(trace => trace.IsContinuous && trace.Marks.DistinctBy(mark => mark.Y).Skip(1).Any());
        floor = logarithmic ? Math.Max(Least, Math.Pow(10, Math.Ceiling(Math.Log10(heights.Min())) - 1)) : 0;
    }

    public static string Draw(Chart chart)
    {
        RequireSize(
            chart.Traces.SelectMany(trace => trace.Marks).Select(mark => mark.X).Where(double.IsFinite).Max(Math.Abs)
        );
        RequireSize(chart.Marks.Max(mark => Math.Abs(mark.Y)));
        return new ChartSvg(chart).Draw();
    }

    private static void RequireSize(double size)
    {
        if (size is not (0 or (> Least and < Greatest)))
        {
            throw new FixedLimitException(
                $"a plot's values must lie between {NumberAxis.Tick(Least)} and {NumberAxis.Tick(Greatest)} in size"
            );
        }
    }

    /// <summary>One line, shortened in the middle, in which OxyPlot finds no subscript or superscript.</summary>
    private static string Plain(string text, int longest = LongestName) =>
        Svg.Legal(text.Length <= longest ? text : $"{text[..(longest / 2)]}...{text[^(longest / 2)..]}")
            .Replace("_{", "_\u200B{", StringComparison.Ordinal)
            .Replace("^{", "^\u200B{", StringComparison.Ordinal);

    private static Axis Numeric(bool logarithmic, AxisPosition position, string title)
    {
        Axis axis = logarithmic ? new LogarithmicAxis() : new NumberAxis();
        (axis.Position, axis.Title, axis.AxisTitleDistance) = (position, Plain(title, LongestCaption), 10);
        axis.LabelFormatter = NumberAxis.Tick;
        (axis.MajorGridlineStyle, axis.MajorGridlineColor, axis.MinorTickSize) = (
            LineStyle.Solid,
            OxyColor.Parse("#E6E6E6"),
            0
        );
        axis.MinimumPadding = axis.MaximumPadding = Margin;
        return axis;
    }

    private string Draw()
    {
        Axis up = Numeric(logarithmic, AxisPosition.Left, chart.Up + Hidden());
        up.Minimum =
            logarithmic || (chart.Categories is not null && chart.Marks.All(mark => mark.Y >= 0)) ? floor : double.NaN;
        if (chart.Categories is null && up is NumberAxis linear)
        {
            linear.WidenIfLevel(chart.Marks.Min(mark => mark.Low), chart.Marks.Max(mark => mark.High));
        }

        model.Axes.Add(up);
        Axis across = chart.Categories is null ? Across() : Across(chart.Categories);
        model.Axes.Add(across);
        foreach ((int index, Trace trace) in chart.Traces.Index())
        {
            Action<Trace, int, OxyColor> add = chart.Categories is null ? AddCurve : AddBars;
            add(trace, index, OxyColor.Parse(Colours[index % Colours.Length]));
        }

        model.Legends.Add(
            new Legend
            {
                LegendPlacement = LegendPlacement.Outside,
                LegendPosition = LegendPosition.RightTop,
                LegendSymbolLength = 28,
                LegendLineSpacing = 6,
            }
        );
        int longest = chart.Traces.Max(trace => Plain(trace.Name).Length);

        // Long ticks widen the picture, so that several of them still fit.
        double width = Math.Max(Width, TicksAcross * across.IntervalLength);
        return new SvgExporter
            {
                Width = Math.Ceiling(width + (longest == 0 ? 0 : LegendKey + (LetterWidth * longest))),
                Height = Math.Max(Height, (LegendRow * chart.Traces.Length) + (Height / 2)),
                TextMeasurer = new Ruler(),
                UseVerticalTextAlignmentWorkaround = true,
            }
                .ExportToString(model)
                .TrimStart('\uFEFF')
                .ReplaceLineEndings("\n") + "\n";
    }

    /// <summary>What a logarithmic axis leaves out, for its title. A missing bar needs no word.</summary>
    private string Hidden()
    {
        double[] hidden =
        [
            .. chart.Marks.Where(mark => chart.Categories is null && !Shows(mark)).Select(mark => mark.Y),
        ];
        if (hidden.Any(y => y > 0))
        {
            return $" (values below {NumberAxis.Tick(floor)} are not shown)";
        }

        return hidden.Length > 0 ? " (0 is not shown)" : "";
    }

    /// <summary>Logarithmic where the values span decades and crowd at the low end, as 1, 10, 100 do.</summary>
    private Axis Across()
    {
        double[] places =
        [
            .. chart
                .Traces.Where(trace => !trace.IsContinuous)
                .SelectMany(trace => trace.Marks)
                .Select(mark => mark.X)
                .Where(double.IsFinite)
                .Distinct()
                .Order()
                .DefaultIfEmpty(),
        ];
        bool spans =
            places[0] > 0
            && places[^1] >= LogSpanAcross * places[0]
            && places[(places.Length - 1) / 2] < places[^1] / 4;
        Axis axis = Numeric(spans, AxisPosition.Bottom, chart.Across);
        if (axis is not NumberAxis linear)
        {
            RequireSize(places[0]);
            return axis;
        }

        if (places.Length > 1)
        {
            // The range takes in the runs that failed, so that a gap at either end shows.
            double margin = Margin * (places[^1] - places[0]);
            (axis.Minimum, axis.Maximum) = (places[0] - margin, places[^1] + margin);
            axis.MinimumMajorStep =
                places.All(double.IsInteger) && !chart.Traces.Any(trace => trace.IsContinuous) ? 1 : 0;
        }

        double[] all = [.. chart.Traces.SelectMany(trace => trace.Marks).Select(mark => mark.X).Where(double.IsFinite)];
        linear.WidenIfLevel(all.Min(), all.Max());
        axis.IntervalLength = Math.Max(TickRoom, LetterWidth * (NumberAxis.LongestTick(all.Min(), all.Max()) + 1));
        return axis;
    }

    private LinearAxis Across(string[] categories)
    {
        int step = ((categories.Length - 1) / MostLabels) + 1;
        bool crowded =
            (categories.Max(name => Plain(name).Length) + 1) * LetterWidth * categories.Length / step
            > Width * BarGroup;
        return new LinearAxis
        {
            Position = AxisPosition.Bottom,
            Title = Plain(chart.Across, LongestCaption),
            AxisTitleDistance = 10,
            Minimum = -BarGroup,
            Maximum = categories.Length - 1 + BarGroup,
            MajorStep = step,
            MinorStep = step,
            Angle = crowded ? -90 : 0,
            LabelFormatter = place => Plain(categories.ElementAtOrDefault((int)Math.Round(place)) ?? ""),
        };
    }

    private bool Shows(Mark mark) => !mark.IsGap && (!logarithmic || mark.Y >= floor);

    private double Clipped(double y) => logarithmic ? Math.Max(floor, y) : y;

    private void AddCurve(Trace trace, int index, OxyColor colour)
    {
        Mark[] marks = trace.Marks;
        for (int start = 0, end = 1; start < marks.Length; start = end++)
        {
            while (end < marks.Length && Shows(marks[start]) && Shows(marks[end]))
            {
                end++;
            }

            if (Shows(marks[start]) && marks[start..end].Any(mark => mark.Low < mark.High))
            {
                AddInterval(marks[start..end], colour);
            }
        }

        var line = new LineSeries
        {
            Title = trace.Name.Length > 0 ? Plain(trace.Name) : null,
            Color = colour,
            StrokeThickness = 1.75,
            LineStyle = Dashes[index % Dashes.Length],
            MarkerType = trace.IsContinuous ? MarkerType.None : Markers[index % Markers.Length],
            MarkerFill = colour,
            MarkerStroke = colour,
            MarkerSize = 3,
            MarkerResolution = marks.Length > Width / MarkerSpacing ? MarkerSpacing : 0,
        };
        line.Points.AddRange(marks.Select(mark => Shows(mark) ? new DataPoint(mark.X, mark.Y) : DataPoint.Undefined));
        model.Series.Add(line);
    }

    /// <summary>A band along neighbouring marks, or an error bar on one alone.</summary>
    private void AddInterval(Mark[] marks, OxyColor colour)
    {
        if (marks is [Mark alone])
        {
            var bar = new LineSeries
            {
                Color = colour,
                StrokeThickness = 1.25,
                LineStyle = LineStyle.Solid,
            };
            bar.Points.AddRange([new(alone.X, Clipped(alone.Low)), new(alone.X, alone.High)]);
            model.Series.Add(bar);
            return;
        }

        var band = new AreaSeries
        {
            Fill = OxyColor.FromAColor(BandOpacity, colour),
            Color = OxyColors.Transparent,
            StrokeThickness = 0,
        };
        band.Points.AddRange(marks.Select(mark => new DataPoint(mark.X, Clipped(mark.Low))));
        band.Points2.AddRange(marks.Select(mark => new DataPoint(mark.X, mark.High)));
        model.Series.Add(band);
    }

    private void AddBars(Trace trace, int index, OxyColor colour)
    {
        double width = BarGroup / chart.Traces.Length,
            offset = (index * width) - (BarGroup / 2);
        var bars = new RectangleBarSeries
        {
            Title = trace.Name.Length > 0 ? Plain(trace.Name) : null,

            // Each round of the palette is paler than the last.
            FillColor = OxyColor.FromAColor((byte)(byte.MaxValue >> (index / Colours.Length)), colour),
            StrokeThickness = 0,
            LabelFormatString = "",
            EdgeRenderingMode = EdgeRenderingMode.PreferGeometricAccuracy,
        };
        model.Series.Add(bars);
        foreach (Mark mark in trace.Marks.Where(Shows))
        {
            bars.Items.Add(new RectangleBarItem(mark.X + offset, floor, mark.X + offset + width, mark.Y));
            if (mark.Low < mark.High)
            {
                AddInterval([mark with { X = mark.X + offset + (width / 2) }], OxyColors.Black);
            }
        }
    }

    /// <summary>The viewer picks the font, so text gets the room that a wide one needs.</summary>
    private sealed class Ruler() : PdfRenderContext(1, 1, OxyColors.White)
    {
        private const double Ascent = 0.85,
            Spare = 0.5;

        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            new(((text?.Length + Spare) ?? 0) * LetterWidth * fontSize / FontSize, Ascent * fontSize);
    }
}
