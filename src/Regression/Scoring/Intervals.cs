using MathNet.Numerics;

namespace VectorEngine.Regression.Scoring;

/// <summary>Confidence intervals for probabilities: the link of η ± z·se.</summary>
internal sealed class Intervals
{
    private readonly Link link;
    private readonly double z;
    private readonly FitCovariance covariance;
    private readonly Layout layout;
    private readonly double[]? unseen;

    /// <exception cref="InputException">The level is out of range, or the model gives no intervals.</exception>
    public Intervals(ScoringPlan plan, double level, Func<string, FitCovariance> requireCovariance)
    {
        const string Wanted = "intervals (ScoreOptions.Interval)";
        InputException.Require(
            level is > 0 and < 1,
            $"The level of {Wanted} must be between 0 and 1, such as 0.95, not {Show.Number(level)}."
        );
        link = plan.Equations.Family.Link
            ?? throw new InputException($"There can be no {Wanted} for the {plan.Equations.Family.Name} model.");
        (z, layout) = (Math.Sqrt(2) * SpecialFunctions.ErfcInv(1 - level), plan.Terms.Layout);
        covariance = requireCovariance(Wanted);

        // A file's covariance is checked here, before any row is written.
        _ = covariance.Operator;
        InputException.Require(
            plan.Equations.Limit is null || covariance.Unseen is not null,
            $"There can be no {Wanted}: the data is separated, and no estimate is finite."
        );
        unseen = covariance.Unseen is null ? null : layout.ToSlots(covariance.Unseen);
    }

    public static IReadOnlyList<string> Names { get; } = ["probability_low", "probability_high"];

    /// <summary>Does the work that all rows share, if it has not been done.</summary>
    public RowVariances Prepare(Execution execution) => covariance.ForRows(layout, execution);

    /// <summary>Writes both ends, or NaN. Returns how many rows have a score and yet no interval.</summary>
    [MethodImpl(Compile.Hot)]
    public int Write(Block block, ReadOnlySpan<double> t, Span<double> low, Span<double> high)
    {
        Span<double> errors = Prepare(block.Execution).Of(block);
        Kernel.Sqrt(errors, errors);
        if (unseen is not null)
        {
            BlankUndetermined(block, errors);
        }

        int without = 0;
        for (int i = 0; i < t.Length; i++)
        {
            double reach = double.IsFinite(t[i]) ? z * errors[i] : double.NaN;
            (low[i], high[i]) = (t[i] - reach, t[i] + reach);
            without += double.IsNaN(reach) && !double.IsNaN(t[i]) ? 1 : 0;
        }

        link.Probabilities(low, low);
        link.Probabilities(high, high);
        return without;
    }

    /// <summary>
    /// Two separated levels may pull a new row both ways, and leave it a score that nothing determines.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private void BlankUndetermined(Block block, Span<double> errors)
    {
        Span<double> along = block.Vector(),
            sizes = block.SquaredLengths(unseen);
        block.MvMul(unseen, along);

        for (int i = 0; i < errors.Length; i++)
        {
            errors[i] = FitCovariance.Cancels(along[i], Math.Sqrt(sizes[i])) ? errors[i] : double.NaN;
        }
    }
}
