using System.Net;
using System.Xml;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace VectorEngine.Cli.Report;

/// <summary>A drawn chart with its words.</summary>
internal sealed record Figure(string Title, string Caption, string Svg);

/// <summary>
/// The report's one look, on OxyPlot. It takes spans, since LINQ over tuples is compiled at run time, and that slows a
/// short run.
/// </summary>
internal sealed class Chart
{
    private const int Width = 440;

    private readonly PlotModel plot = new()
    {
        DefaultFont = "Helvetica, Arial, sans-serif",
        DefaultFontSize = 12,
        Culture = CultureInfo.InvariantCulture,
        TextColor = OxyColor.Parse("#46505f"),
        PlotAreaBorderColor = OxyColor.Parse("#c5cad3"),
        Padding = new OxyThickness(6, 8, 16, 4),
    };

    public Chart(Axis x, Axis y, bool legend = false)
    {
        (x.Position, y.Position) = (AxisPosition.Bottom, AxisPosition.Left);
        foreach (Axis axis in (Axis[])[x, y])
        {
            (axis.MajorGridlineStyle, axis.MajorGridlineColor, axis.TickStyle, axis.AxisTitleDistance) = (
                LineStyle.Solid,
                OxyColor.Parse("#eceef2"),
                TickStyle.None,
                8
            );
            axis.Title = axis.Title is null ? null : Label(axis.Title, 50);
            plot.Axes.Add(axis);
        }

        if (legend)
        {
            plot.Legends.Add(
                new Legend
                {
                    LegendPlacement = LegendPlacement.Outside,
                    LegendPosition = LegendPosition.TopLeft,
                    LegendOrientation = LegendOrientation.Horizontal,
                    LegendPadding = 2,
                }
            );
        }
    }

    public static OxyColor Blue { get; } = OxyColor.Parse("#1f6fb2");

    public static OxyColor Orange { get; } = OxyColor.Parse("#d9730d");

    public static OxyColor Grey { get; } = OxyColor.Parse("#8a93a1");

    /// <summary>The height of a chart with a row for each of so many names.</summary>
    public static int HeightFor(int names) => 70 + (20 * Math.Max(3, names));

    public static LinearAxis Share(string title) =>
        new()
        {
            Title = title,
            Minimum = -0.02,
            Maximum = 1.02,
            MajorStep = 0.2,
        };

    /// <summary>One row for each name, from the top down.</summary>
    public static CategoryAxis Names(IEnumerable<string> names) =>
        new()
        {
            ItemsSource = names.Select(name => Label(name, 24)).ToArray(),
            StartPosition = 1,
            EndPosition = 0,
            IsTickCentered = true,
            GapWidth = 0.5,
        };

    /// <summary>
    /// A user's text, short and literal: OxyPlot would read ^{ and _{ as markup, and XML forbids some characters.
    /// </summary>
    public static string Label(string text, int most)
    {
        string safe = string.Concat(Show.Printable(text).Select(c => XmlConvert.IsXmlChar(c) ? c : '?'));
        return (safe.Length <= most ? safe : $"{safe[..(most / 2)]}…{safe[^((most / 2) - 1)..]}").Replace(
            "{",
            "\u200B{",
            StringComparison.Ordinal
        );
    }

    public Chart Line(
        ReadOnlySpan<(double X, double Y)> points,
        OxyColor color,
        string? title = null,
        bool dashed = false
    )
    {
        var line = new LineSeries
        {
            Color = color,
            Title = title is null ? null : Label(title, 24),
            LineStyle = dashed ? LineStyle.Dash : LineStyle.Solid,
            StrokeThickness = dashed ? 1 : 2,
        };
        foreach ((double x, double y) in points)
        {
            line.Points.Add(new DataPoint(x, y));
        }

        return With(line);
    }

    public Chart Dots(ReadOnlySpan<(double X, double Y)> points, OxyColor color, double size = 3.5)
    {
        var dots = new ScatterSeries
        {
            MarkerType = MarkerType.Circle,
            MarkerFill = color,
            MarkerSize = size,
        };
        foreach ((double x, double y) in points)
        {
            dots.Points.Add(new ScatterPoint(x, y));
        }

        return With(dots);
    }

    public Chart With(Series series)
    {
        plot.Series.Add(series);
        return this;
    }

    public Figure Draw(string title, string caption, int height = 290)
    {
        string svg = SvgExporter.ExportToString(plot, Width, height, isDocument: false, new TextSizes());
        svg = svg[(svg.IndexOf('>', svg.IndexOf("<svg", StringComparison.Ordinal)) + 1)..];
        string label = WebUtility.HtmlEncode(Show.Printable(title));
        return new Figure(
            title,
            caption,
            $"<svg viewBox=\"0 0 {Width} {height}\" role=\"img\" aria-label=\"{label}\">{svg}"
        );
    }

    /// <summary>The reader's font is not known, so room is left for a wide one.</summary>
    internal sealed class TextSizes : PdfRenderContext
    {
        public TextSizes()
            : base(1, 1, OxyColors.White) { }

        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            new(
                fontSize
                    * (text ?? "").Sum(c =>
                        c >= '\u2E80' ? 1.05
                        : char.IsUpper(c) ? 0.72
                        : 0.6
                    ),
                1.15 * fontSize
            );
    }
}
