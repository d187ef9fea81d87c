using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace VectorEngine.Cli.Report;

/// <summary>The report's account of what each predictor does to the probability.</summary>
internal static class EffectsSection
{
    private const string Title = "Mean probability";

    public static void Write(Html html, LogisticFit fit)
    {
        IReadOnlyList<EffectCurve> curves = fit.EffectCurves ?? [];
        Grid? margins = FitText.Margins(fit);
        if (curves.Count == 0 && margins is null)
        {
            return;
        }

        html.Text("h2", "Effects");
        html.Table(margins);
        if (curves.Count > 0)
        {
            html.Text(
                "p",
                "Each chart gives every row one value of a predictor, leaves the rest as it is, "
                    + "and shows the mean probability, "
                    + "with a 95% band if the fit has standard errors. "
                    + $"Up to {EffectCurve.Most} of the strongest are shown, "
                    + $"without factors of more than {EffectCurve.MostLevels} levels.",
                "note"
            );
            html.Figures([
                .. curves.Select(curve => curve.Levels is null ? OfNumber(curve) : OfFactor(curve, curve.Levels)),
            ]);
        }
    }

    private static LinearAxis Probabilities(EffectCurve curve)
    {
        double top = Math.Max(1e-12, curve.Points.Max(point => point.High ?? point.Probability));
        return new()
        {
            Title = Title,
            Minimum = -0.02 * top,
            Maximum = 1.05 * top,
            IntervalLength = 50,
            LabelFormatter = p => Numbers.Significant(p, 3),
        };
    }

    private static Figure OfNumber(EffectCurve curve)
    {
        var band = new AreaSeries
        {
            Color = OxyColors.Transparent,
            Color2 = OxyColors.Transparent,
            Fill = OxyColor.FromAColor(50, Chart.Blue),
        };
        foreach (EffectPoint point in curve.Points)
        {
            band.Points.Add(new(point.X, point.High ?? point.Probability));
            band.Points2.Add(new(point.X, point.Low ?? point.Probability));
        }

        var values = new LinearAxis
        {
            Title = curve.Name,
            Minimum = curve.Points[0].X,
            Maximum = curve.Points[^1].X,
            IntervalLength = 90,
            LabelFormatter = x => curve.Spell(x),
        };
        return new Chart(values, Probabilities(curve))
            .With(band)
            .Line([.. curve.Points.Select(point => (point.X, point.Probability))], Chart.Blue)
            .Draw(curve.Name, "Across its usual values.", height: 230);
    }

    private static Figure OfFactor(EffectCurve curve, IReadOnlyList<string> levels)
    {
        CategoryAxis names = Chart.Names(levels);
        (names.Minimum, names.Maximum) = (-0.5, levels.Count - 0.5);
        var chart = new Chart(Probabilities(curve), names);
        foreach (EffectPoint point in curve.Points)
        {
            chart.Line(
                [(point.Low ?? point.Probability, point.X), (point.High ?? point.Probability, point.X)],
                Chart.Blue
            );
        }

        return chart
            .Dots([.. curve.Points.Select(point => (point.Probability, point.X))], Chart.Blue)
            .Draw(curve.Name, "At each level.", Math.Max(230, Chart.HeightFor(levels.Count)));
    }
}
