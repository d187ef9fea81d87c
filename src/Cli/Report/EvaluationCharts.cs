using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace VectorEngine.Cli.Report;

/// <summary>
/// The charts of a two-class model on some data. Each is null where the evaluation has nothing for it.
/// </summary>
internal static class EvaluationCharts
{
    public static Figure? Roc(Evaluation e) =>
        e is not { Auc: not null, Curves: { } curves }
            ? null
            : new Chart(Chart.Share("False positive rate"), Chart.Share("True positive rate"))
                .Line([(0, 0), (1, 1)], Chart.Grey, dashed: true)
                .Line(
                    [(0, 0), .. Array.ConvertAll(curves.Operating, point => (point.Others, point.Events))],
                    Chart.Blue
                )
                .Draw(
                    "ROC curve",
                    $"AUC {Numbers.Fixed(e.Auc, 3)}{EvaluationText.AucInterval(e, 3)}. The diagonal is a guess."
                );

    public static Figure? Ks(Evaluation e)
    {
        if (e is not { Ks: not null, Curves.Operating: { } points })
        {
            return null;
        }

        // Each share holds until the next lower score.
        (double, double)[] Steps(Func<OperatingPoint, double> share)
        {
            var steps = new (double, double Share)[(2 * points.Length) + 2];
            (steps[0], steps[^1]) = ((1, 0), (0, 1));
            for (int i = 0; i < points.Length; i++)
            {
                double threshold = Math.Clamp(points[i].Threshold, 0, 1);
                (steps[(2 * i) + 1], steps[(2 * i) + 2]) = (
                    (threshold, steps[2 * i].Share),
                    (threshold, share(points[i]))
                );
            }

            return steps;
        }

        OperatingPoint widest = points.MaxBy(point => Math.Abs(point.Events - point.Others))!;
        return new Chart(Chart.Share("Threshold"), Chart.Share("Share at or above it"), legend: true)
            .Line(Steps(point => point.Events), Chart.Orange, "Events")
            .Line(Steps(point => point.Others), Chart.Blue, "Non-events")
            .Line([(widest.Threshold, widest.Others), (widest.Threshold, widest.Events)], Chart.Grey, dashed: true)
            .Draw("KS curves", $"KS {Numbers.Fixed(e.Ks, 3)}: the widest gap between the classes.");
    }

    public static Figure? Calibration(Evaluation e)
    {
        (double X, double Y)[] points = Array.ConvertAll([.. e.Deciles], d =>
            (Math.Clamp(d.ExpectedEvents / d.Observations, 0, 1), d.ObservedEvents / d.Observations)
        );
        double top = 1e-6;
        Array.ForEach(points, point => top = Math.Clamp(1.15 * Math.Max(point.X, point.Y), top, 1.02));
        LinearAxis Axis(string title) =>
            new()
            {
                Title = title,
                Minimum = -0.02 * top,
                Maximum = top,
                IntervalLength = 50,
            };
        return points.Length == 0
            ? null
            : new Chart(Axis("Mean probability"), Axis("Observed rate"))
                .Line([(0, 0), (1, 1)], Chart.Grey, dashed: true)
                .Dots(points, Chart.Blue, 4.5)
                .Draw(
                    "Calibration",
                    "By tenths of the score. On the diagonal, probabilities can be taken at face value."
                );
    }

    public static Figure? Histogram(Evaluation e, ModelKind kind)
    {
        if (e.Curves is not { } curves)
        {
            return null;
        }

        RectangleBarSeries Bars(string title, OxyColor color, Func<Tie, double> share)
        {
            var bars = new RectangleBarSeries
            {
                Title = title,
                FillColor = OxyColor.FromAColor(140, color),
                StrokeThickness = 0,
            };
            Array.ForEach(curves.Histogram, bin =>
                bars.Items.Add(new RectangleBarItem(bin.Score, 0, bin.Score + (0.94 * curves.Step), share(bin)))
            );
            return bars;
        }

        var chart = new Chart(
            new LinearAxis { Title = kind == ModelKind.Ordinal ? "Probability" : "Linear predictor" },
            new LinearAxis
            {
                Title = "Share of the class",
                Minimum = 0,
                MaximumPadding = 0.05,
                IntervalLength = 45,
            },
            legend: true
        );
        return chart
            .With(Bars("Events", Chart.Orange, bin => bin.Events))
            .With(Bars("Non-events", Chart.Blue, bin => bin.Others))
            .Draw("Linear predictor by class", "The end bars take in all that lies beyond them.");
    }

    public static Figure? Stability(Evaluation e)
    {
        if (e.Psi is not double psi)
        {
            return null;
        }

        RectangleBarSeries Bars(string title, OxyColor color, double left, Func<StabilityBin, double> share)
        {
            var bars = new RectangleBarSeries
            {
                Title = title,
                FillColor = color,
                StrokeThickness = 0,
            };
            for (int bin = 1; bin <= e.PsiBins.Count; bin++)
            {
                bars.Items.Add(new RectangleBarItem(bin + left, 0, bin + left + 0.38, share(e.PsiBins[bin - 1])));
            }

            return bars;
        }

        var bins = new LinearAxis
        {
            Title = "Bin, from the highest scores down",
            MajorStep = 1,
            MinorStep = 1,
            Minimum = 0.4,
            Maximum = e.PsiBins.Count + 0.6,
        };
        var shares = new LinearAxis
        {
            Title = "Share",
            Minimum = 0,
            MaximumPadding = 0.05,
            IntervalLength = 45,
        };
        return new Chart(bins, shares, legend: true)
            .With(Bars("Baseline", Chart.Grey, -0.38, bin => bin.BaselineShare))
            .With(Bars("This data", Chart.Blue, 0, bin => bin.Share))
            .Draw("Population stability", $"PSI {Numbers.Fixed(psi, 3)}: {EvaluationText.Shift(psi)}.");
    }

    public static Figure? FittedCurve(Evaluation e)
    {
        if (e.Curves?.Predictor is not { Observed.Length: > 1 } curve)
        {
            return null;
        }

        var values = new LinearAxis
        {
            Title = curve.Column,
            MinimumPadding = 0.03,
            MaximumPadding = 0.03,
        };
        return new Chart(values, Chart.Share("Probability"))
            .Line(curve.Fitted, Chart.Blue)
            .Dots(Array.ConvertAll(curve.Observed, group => (group.Score, group.Events / group.Total)), Chart.Orange)
            .Draw("Fitted curve", "Dots are the observed rates, in up to 40 groups of like values.");
    }
}
