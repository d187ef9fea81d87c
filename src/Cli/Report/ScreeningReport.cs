using OxyPlot.Axes;

namespace VectorEngine.Cli.Report;

/// <summary>One self-contained page about a screening: the ranking, and then the strongest terms' bins.</summary>
internal static class ScreeningReport
{
    private const int MostCharts = 24,
        MostBins = 20;

    public static void Write(string path, Screening screening, string data)
    {
        string title = $"Screening for {screening.Response}";
        var html = new Html(title);
        html.Text("h1", title);
        ScreenedVariable[] useful = [.. screening.Variables.Where(v => v.InformationValue >= ScreeningText.Weak)];
        bool leaks = screening.Variables.Any(v => v.SuspectedLeak);
        html.Within(
            "section",
            leaks ? "verdict bad"
                : screening.Warnings.Count > 0 ? "verdict caution"
                : "verdict",
            () =>
            {
                html.Text(
                    "h2",
                    leaks
                        ? "A column may leak the outcome"
                        : $"{Show.Count(useful.Length)} of {Show.Count(screening.Variables.Count, "term")} "
                            + "carry information"
                );
                html.Text(
                    "p",
                    "Each term is judged alone. One that is weak here may still matter beside others, "
                        + "and two strong ones may say the same."
                );
                html.List(screening.Warnings);
            }
        );
        html.Text("h2", "Ranking");
        html.Table(ScreeningText.Variables(screening));
        if (useful.Length > 0)
        {
            html.Text("h2", "Event rates in the strongest terms' bins");
            double rate = screening.ClassCounts[1] / screening.ClassCounts.Sum();
            html.Figures([.. useful.Take(MostCharts).Select(variable => Rates(variable, rate))]);
        }

        html.Text("h2", "The data");
        html.Table(ScreeningText.Overview(screening));
        html.Text("p", $"Made by VectorEngine from {data}.", "note");
        html.Save(path);
    }

    private static Figure Rates(ScreenedVariable variable, double overall)
    {
        ScreenedBin[] bins =
        [
            .. variable.Bins.Intersect(variable.Bins.OrderByDescending(bin => bin.Observations).Take(MostBins)),
        ];
        double total = variable.Bins.Sum(bin => bin.Observations);
        (double X, double Y)[] points = [.. bins.Select((bin, k) => (bin.Events / bin.Observations, (double)k))];
        CategoryAxis names = Chart.Names(bins.Select(bin => bin.Name ?? "(missing)"));
        (names.Minimum, names.Maximum) = (-0.5, bins.Length - 0.5);
        double top = Math.Max(overall, points.Max(point => point.X));
        Chart chart = new Chart(
            new LinearAxis
            {
                Title = "Event rate",
                Minimum = -0.04 * top,
                Maximum = 1.08 * top,
                IntervalLength = 60,
            },
            names
        ).Line([(overall, -0.5), (overall, bins.Length - 0.5)], Chart.Grey, dashed: true);
        foreach ((ScreenedBin bin, (double X, double Y) point) in bins.Zip(points))
        {
            chart.Dots(
                [point],
                bin.Name is null ? Chart.Orange : Chart.Blue,
                size: 2 + (7 * Math.Sqrt(bin.Observations / total))
            );
        }

        return chart.Draw(
            variable.Term,
            $"Information value {Numbers.Fixed(variable.InformationValue, 3)}. "
                + "A larger dot has more observations, and the dashed line is the overall rate."
                + (
                    bins.Length < variable.Bins.Count
                        ? $" These are the {bins.Length} commonest of {Show.Count(variable.Bins.Count)} levels."
                        : ""
                ),
            Chart.HeightFor(bins.Length)
        );
    }
}
