using OxyPlot.Axes;

namespace VectorEngine.Cli.Report;

/// <summary>The report's account of how the terms were chosen.</summary>
internal static class SelectionSection
{
    // More steps than this are too many to name along an axis.
    private const int MostNamed = 25;

    public static void Write(Html html, Selection? selection)
    {
        if (selection is null)
        {
            return;
        }

        html.Text("h2", "Selection");
        html.Text("p", $"Kept {SelectionText.Overview(selection)}, from {selection.Scope}.", "note");
        html.Within("div", "cards", () =>
        {
            html.Figure(Path(selection));
            html.Table(SelectionText.Path(selection));
        });
    }

    private static Figure? Path(Selection selection)
    {
        IReadOnlyList<SelectionStep> steps = selection.Steps;
        if (steps.Count < 2)
        {
            return null;
        }

        string name = SelectionText.Name(selection.Criterion);
        (double low, double high) = (steps.Min(step => step.Criterion), steps.Max(step => step.Criterion));
        double margin = Math.Max(0.05 * (high - low), 1e-6 * Math.Max(1, high));
        var criterion = new LinearAxis
        {
            Title = name,
            Minimum = low - margin,
            Maximum = high + margin,
            IntervalLength = 75,
            LabelFormatter = x => Numbers.Significant(x, 7),
        };

        // The steps run down the page, as in the table beside them.
        Axis order =
            steps.Count <= MostNamed
                ? Chart.Names(steps.Select(SelectionText.Label))
                : new LinearAxis
                {
                    Title = "Step",
                    StartPosition = 1,
                    EndPosition = 0,
                };
        (order.Minimum, order.Maximum) = (-0.5, steps.Count - 0.5);
        (double, double)[] points = [.. steps.Select((step, i) => (step.Criterion, (double)i))];
        return new Chart(criterion, order)
            .Line(points, Chart.Blue)
            .Dots(steps.Count <= MostNamed ? points : [], Chart.Blue)
            .Dots([points[^1]], Chart.Orange, size: 4.5)
            .Draw(
                "Selection path",
                $"The {name} after each step. Lower is better.",
                Chart.HeightFor(Math.Min(steps.Count, MostNamed))
            );
    }
}
