using OxyPlot.Axes;
using OxyPlot.Series;

namespace VectorEngine.Cli.Report;

/// <summary>The charts of a fit's own numbers. Each is null where the fit has nothing for it.</summary>
internal static class FitCharts
{
    private const int MostTerms = 25;

    public static Figure? Forest(LogisticFit fit)
    {
        // Odds ratios are drawn by their logarithms, which cannot overflow.
        bool odds = fit.HasOddsRatios;
        Coefficient[] all =
        [
            .. fit.Slopes.Where(c =>
                c.Estimate is not (null or 0) && Math.Abs(c.Estimate.Value) + (c.StdError ?? 0) < 1e100
            ),
        ];
        Coefficient[] shown =
            all.Length <= MostTerms
                ? all
                : [.. all.Intersect(all.OrderByDescending(c => Math.Abs(c.Z ?? c.Estimate!.Value)).Take(MostTerms))];
        if (shown.Length == 0)
        {
            return null;
        }

        double scale = odds ? 1 / Math.Log(10) : 1;
        (double Low, double High) Interval(Coefficient c) => (scale * c.Interval.Low, scale * c.Interval.High);
        double low = Math.Min(0, shown.Min(c => Interval(c).Low)),
            high = Math.Max(0, shown.Max(c => Interval(c).High)),
            margin = Math.Max(0.05 * (high - low), 1e-12);
        Axis axis =
            odds && Math.Max(-low, high) < 12 && high - low > 0.5
                ? new LogarithmicAxis
                {
                    Minimum = Math.Pow(10, low - margin),
                    Maximum = Math.Pow(10, high + margin),
                    LabelFormatter = x => Numbers.Significant(x, 3),
                    Base = high - low < 2 ? 2 : 10,
                    PowerPadding = false,
                }
                : new LinearAxis
                {
                    Minimum = low - margin,
                    Maximum = high + margin,
                    IntervalLength = 75,
                    LabelFormatter = x =>
                        !odds ? Numbers.Significant(x, 3)
                        : Math.Abs(x) < 6 ? Numbers.Significant(Math.Pow(10, x), high - low < 0.02 ? 6 : 3)
                        : $"10^{Numbers.Significant(x, 3)}",
                };
        axis.Title = fit.Link switch
        {
            LinkFunction.Probit => "Change in the normal score",
            LinkFunction.ComplementaryLogLog => "Log of the hazard ratio",
            _ => odds ? "Odds ratio" : "Change in probability",
        };
        double At(double x) => axis is LogarithmicAxis ? Math.Pow(10, x) : x;
        Chart chart = new Chart(axis, Rows(shown)).Line(
            [(At(0), -0.5), (At(0), shown.Length - 0.5)],
            Chart.Grey,
            dashed: true
        );
        var estimates = new (double, double)[shown.Length];
        for (int row = 0; row < shown.Length; row++)
        {
            chart.Line([(At(Interval(shown[row]).Low), row), (At(Interval(shown[row]).High), row)], Chart.Blue);
            estimates[row] = (At(scale * shown[row].Estimate!.Value), row);
        }

        string caption =
            (
                shown[0].StdError is null
                    ? "For one unit of each term."
                    : "For one unit of each term, with 95% intervals."
            )
            + (
                all.Length > shown.Length
                    ? $" The {MostTerms} of {Show.Count(all.Length)} with the largest "
                        + $"{(shown[0].Z is null ? "estimates" : "|z|")}."
                    : ""
            );
        return chart
            .Dots(estimates, Chart.Blue)
            .Draw(odds ? "Odds ratios" : "Effects", caption, Chart.HeightFor(shown.Length));
    }

    public static Figure? Inflation(LogisticFit fit)
    {
        Coefficient[] all =

            [
                .. fit
                    .Coefficients.Where(c => c.Vif is not null)
                    .DistinctBy(c => c.Term)
                    .Select(c => c with { Level = null }),
            ],
            shown = [.. all.OrderByDescending(c => c.Vif).Take(MostTerms)];
        if (all.Length < 2)
        {
            return null;
        }

        double most = Math.Clamp(1.1 * shown[0].Vif!.Value, 11, 100);
        var bars = new BarSeries { FillColor = Chart.Blue };
        bars.Items.AddRange(
            shown.Select(c => new BarItem(Math.Min(c.Vif!.Value, most))
            {
                Color = c.Vif > 10 ? Chart.Orange : Chart.Blue,
            })
        );
        var axis = new LinearAxis
        {
            Title = "VIF",
            Minimum = 0,
            Maximum = most,
        };
        string caption =
            "Above 10, the other terms nearly determine this one."
            + (all.Length > shown.Length ? $" The largest {MostTerms} of {Show.Count(all.Length)}." : "")
            + (shown[0].Vif > most ? " Bars are cut at 100." : "");
        return new Chart(axis, Rows(shown))
            .With(bars)
            .Line([(10, -0.5), (10, shown.Length - 0.5)], Chart.Grey, dashed: true)
            .Draw("Variance inflation", caption, Chart.HeightFor(shown.Length));
    }

    public static Figure? CrossValidation(LogisticFit fit)
    {
        if (fit.Penalty is not { CrossValidation: { Count: > 0 } curve } penalty)
        {
            return null;
        }

        var chart = new Chart(
            new LogarithmicAxis
            {
                Title = "Lambda",
                LabelFormatter = x => Numbers.Significant(x, 2),
                PowerPadding = false,
            },
            new LinearAxis { Title = "Held-out deviance" }
        );
        (double low, double high) = (curve.Min(p => p.Deviance - p.StdError), curve.Max(p => p.Deviance + p.StdError));
        (double, double)[] Curve(int errors) => [.. curve.Select(p => (p.Lambda, p.Deviance + (errors * p.StdError)))];
        return chart
            .Line(Curve(-1), Chart.Grey, dashed: true)
            .Line(Curve(1), Chart.Grey, dashed: true)
            .Line(Curve(0), Chart.Blue)
            .Line([(penalty.Lambda, low), (penalty.Lambda, high)], Chart.Orange)
            .Draw(
                "Cross-validation",
                $"The mean over {penalty.Folds} folds, with one standard error. "
                    + $"The least is at lambda {Numbers.Significant(penalty.Lambda, 3)}."
            );
    }

    private static CategoryAxis Rows(Coefficient[] shown)
    {
        CategoryAxis axis = Chart.Names(shown.Select(c => c.Label));
        (axis.Minimum, axis.Maximum) = (-0.5, shown.Length - 0.5);
        return axis;
    }
}
