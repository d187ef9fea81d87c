namespace VectorEngine.Solver.Fitting.Separating;

/// <summary>
/// The rows that a step moves towards their own outcome by more than some least amount, or that β has saturated.
/// </summary>
internal sealed class MovingRows(Design design, double[] step, double leastMove) : RowMask(design)
{
    // Newton's step moves a separated row by |r| / w or more, once the finite part has settled. This leaves a margin.
    private const double NewtonMove = 0.25;

    // With a residual below this, e^−20 for each trial, a row has too little weight to have a say in the step.
    private const double Saturated = 2.06e-9;

    private Link? Link { get; init; }

    private double[] Beta { get; init; } = [];

    private bool WithSaturated { get; init; }

    /// <summary>Newton's guess at the separated rows.</summary>
    public static MovingRows Of(Design design, Link link, Ascent ascent, bool withSaturated) =>
        new(design, design.Layout.ToSlots(ascent.Step), NewtonMove)
        {
            Link = link,
            Beta = design.Layout.ToSlots(ascent.Last.Beta),
            WithSaturated = withSaturated,
        };

    [MethodImpl(Compile.Hot)]
    protected override void Mark(Block block, RowBits bits)
    {
        Span<double> moves = block.Vector(),
            r = Link is null ? [] : block.Vector(),
            w = Link is null ? [] : block.Vector();
        ReadOnlySpan<double> events = block.Events.Span,
            n = block.TrialsOrOnes;
        block.MvMul(step, moves);
        Link?.Terms(block.LinearPredictor(Beta), events, block.Trials.Span, r, w);
        for (int i = 0; i < moves.Length; i++)
        {
            int sign =
                n[i] == 0 ? 0
                : events[i] == 0 ? -1
                : events[i] == n[i] ? 1
                : 0;

            // In a tail that falls faster than the logit's, the steps are that much shorter.
            double stiffness = !r.IsEmpty && r[i] != 0 && w[i] > Math.Abs(r[i]) ? w[i] / Math.Abs(r[i]) : 1;
            if (
                sign * moves[i] * stiffness > leastMove
                || (WithSaturated && sign != 0 && Math.Abs(r[i]) < Saturated * n[i])
            )
            {
                bits.Add(block.Start + i);
            }
        }
    }
}
