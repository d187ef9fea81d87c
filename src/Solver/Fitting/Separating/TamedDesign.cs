namespace VectorEngine.Solver.Fitting.Separating;

/// <summary>
/// A design with an offset that brings each row's predictor, at some coefficients, within bounds. No offset changes
/// whether the classes overlap, so this one can be used to prove it where saturated rows would hide the proof in
/// rounding.
/// </summary>
internal sealed class TamedDesign(Design inner, double[] beta, Link link) : DerivedDesign(inner, inner.Layout)
{
    // A row of this probability still has a weight far above the rounding of a sum over all rows.
    private const double LeastProbability = 1e-4;

    private readonly double[] slots = inner.Layout.ToSlots(beta);
    private readonly (double Least, double Most) bounds = (
        link.Predictor(LeastProbability),
        link.Predictor(1 - LeastProbability)
    );

    protected override void Change(Block block)
    {
        ReadOnlySpan<double> t = block.LinearPredictor(slots),
            own = block.Offset.Span;
        Memory<double> buffer = block.Scratch.Doubles(block.Rows);
        Span<double> offset = buffer.Span;
        for (int i = 0; i < offset.Length; i++)
        {
            offset[i] = (own.IsEmpty ? 0 : own[i]) + (Math.Clamp(t[i], bounds.Least, bounds.Most) - t[i]);
        }

        block.Offset = buffer;
    }
}
