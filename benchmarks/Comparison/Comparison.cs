using System.Runtime.InteropServices;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;
using VectorEngine.Cli.Commands;
using VectorEngine.Cli.Report;

namespace VectorEngine.Benchmarks;

/// <summary>Runs the races. A whole run also rewrites the published tables and the chart.</summary>
internal static class Comparison
{
    private const string Page = "docs/performance.md",
        Scoreboard = "benchmarks/README.md";

    private static readonly string[] Header =
    [
        "| Work | VectorEngine | Against | Its figure | Ratio | Target |",
        "|---|--:|---|--:|--:|--:|",
    ];

    /// <summary>How the rows begin that a user decides by, whose figures stand in the page.</summary>
    private static readonly string[] Leading =
    [
        "| Fit with standard errors",
        "| Estimates alone",
        "| The whole command",
        "| Its peak memory |",
        "| Scoring one row",
        "| `fit` on",
    ];

    public static OrderedDictionary<string, Action<Race>> Groups { get; } =
        new()
        {
            ["narrow"] = race => FitRaces.Dense(race, Shape.Narrow, exactTarget: 25, roughTarget: 12, gramTarget: 2),
            ["tall"] = race => FitRaces.Dense(race, Shape.Tall, exactTarget: 25, roughTarget: 5, gramTarget: 1.1),
            ["wide"] = race => FitRaces.Dense(race, Shape.Wide, exactTarget: 12, roughTarget: 1.5, gramTarget: 0.9),
            ["factors"] = FitRaces.Factors,
            ["small"] = FitRaces.Small,
            ["scaling"] = FitRaces.Scaling,
            ["kernels"] = KernelRaces.Run,
            ["awkward"] = AwkwardRaces.Shortcuts,
            ["cauchy"] = AwkwardRaces.Cauchy,
            ["separation"] = AwkwardRaces.Separation,
            ["lasso"] = ModelRaces.Lasso,
            ["probit"] = ModelRaces.Probit,
            ["firth"] = ModelRaces.Firth,
            ["multinomial"] = ModelRaces.Multinomial,
            ["expressions"] = ExpressionRaces.Run,
            ["newton-in-q"] = ExpressionRaces.Newton,
            ["backward"] = SelectionRaces.Backward,
            ["forward"] = SelectionRaces.Forward,
            ["screening"] = SelectionRaces.Screening,
            ["validation"] = SelectionRaces.Validation,
            ["clusters"] = InferenceRaces.Clustered,
            ["records"] = RecordRaces.Run,
            ["row-order"] = RecordRaces.InOrder,
            ["workers"] = ClusterRaces.Run,
            ["delay"] = ClusterRaces.Model,
            ["files"] = FileRaces.Run,
        };

    public static int Run(string[] groups)
    {
        using var race = new Race();
        foreach (string group in groups.Length > 0 ? groups : [.. Groups.Keys])
        {
            Groups[group](race);
            GC.Collect(2, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }

        if (groups.Length == 0 && !Race.Alone)
        {
            WriteTables(race);
            WriteChart(race);
        }

        return 0;
    }

    private static void WriteTables(Race race)
    {
        static string Version(Type type) => type.Assembly.GetName().Version!.ToString(2);
        string versions =
            Race.Execute("/usr/bin/python3", "benchmarks/peers/peers.py", "versions").Trim()
            + ", "
            + Race.Execute("Rscript", "benchmarks/peers/peers.R", "versions").Trim();
        string[] leading =
        [
            .. Leading.SelectMany(start => race.Rows.Where(row => row.StartsWith(start, StringComparison.Ordinal))),
        ];
        string[] page =
        [
            .. Cells([.. Header, .. leading], 0, 1, 2, 3, 4),
            "",
            $"Version {typeof(LogisticFit).Assembly.GetName().Version!.ToString(3)}. "
                + $"{InfoCommand.Cpu()}, {Environment.ProcessorCount} cores, backend {Backend.Current}, {RuntimeInformation.FrameworkDescription}. Peers: {versions}, "
                + $"System.Numerics.Tensors {Version(typeof(System.Numerics.Tensors.TensorPrimitives))}; the other .NET peers are in `Directory.Packages.props`.",
        ];
        string[] scoreboard =
        [
            "### Targets of the figures in Performance",
            "",
            .. Cells([.. Header, .. leading], 0, 2, 5),
            "",
            "### The other figures",
            "",
            "The machine and the peers' versions are [those in Performance](../docs/performance.md#tables-of-numbers).",
            "",
            .. Header,
            .. race.Rows.Except(leading),
            "",
            "### Every peer",
            "",
            "| Work | Peer | Time | Largest error of an estimate |",
            "|---|---|--:|--:|",
            .. race.Peers,
            "",
            "### Distance from the machine's limit",
            "",
            "| Shape | Fit | Read of X | Bandwidth | A at the FMA peak | FMA peak | Fit ÷ the larger of the two |",
            "|---|--:|--:|--:|--:|--:|--:|",
            .. race.Limits,
        ];
        Rewrite(Page, "leading", page);
        Rewrite(Scoreboard, "measured", scoreboard);
    }

    /// <summary>A Markdown table with only these of its columns.</summary>
    private static IEnumerable<string> Cells(string[] table, params int[] columns) =>
        table.Select(row => $"|{string.Join('|', columns.Select(column => row.Split('|')[column + 1]))}|");

    /// <summary>Replaces what stands between two comments in a file.</summary>
    private static void Rewrite(string path, string part, string[] lines)
    {
        (string text, string begin) = (File.ReadAllText(path), $"<!-- begin {part} -->");
        string before = text[..text.IndexOf(begin, StringComparison.Ordinal)];
        string after = text[text.IndexOf($"<!-- end {part} -->", StringComparison.Ordinal)..];
        File.WriteAllText(path, string.Join('\n', [before + begin, .. lines, after]));
    }

    private static void WriteChart(Race race)
    {
        var plot = new PlotModel
        {
            Background = OxyColors.White,
            DefaultFont = "Helvetica, Arial, sans-serif",
            DefaultFontSize = 13,
            PlotAreaBorderThickness = new OxyThickness(0),
        };
        plot.Legends.Add(
            new Legend { LegendPlacement = LegendPlacement.Outside, LegendPosition = LegendPosition.RightTop }
        );
        plot.Axes.Add(
            new CategoryAxis
            {
                Position = AxisPosition.Left,
                ItemsSource = race.Chart.Select(group => group.Shape).ToArray(),
                StartPosition = 1,
                EndPosition = 0,
                GapWidth = 0.6,
                TickStyle = TickStyle.None,
            }
        );
        plot.Axes.Add(
            new LinearAxis
            {
                Position = AxisPosition.Bottom,
                Title = "Seconds for one fit, on 2 threads",
                Minimum = 0,
                MaximumPadding = 0.15,
                MajorGridlineStyle = LineStyle.Solid,
                TickStyle = TickStyle.None,
            }
        );
        string[] colors = ["#d9730d", "#1f4e79", "#2e75b6", "#8fb4d9", "#8a93a1"];
        foreach ((int index, Entry entry) in race.Chart[0].Entries.Index())
        {
            var bars = new BarSeries
            {
                Title = entry.Name,
                FillColor = OxyColor.Parse(colors[index]),
                LabelFormatString = "{0:0.00}",
                LabelMargin = 4,
            };
            bars.Items.AddRange(race.Chart.Select(group => new BarItem(group.Entries[index].Value)));
            plot.Series.Add(bars);
        }

        File.WriteAllText(
            "docs/speed.svg",
            SvgExporter
                .ExportToString(plot, 820, 380, isDocument: false, new Chart.TextSizes())
                .TrimStart('\uFEFF')
                .ReplaceLineEndings("\n") + "\n"
        );
    }
}
