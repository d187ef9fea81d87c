using System.Runtime.CompilerServices;

namespace VectorEngine.Solver;

/// <summary>
/// The rows that a step moves towards their own outcome by more than some least amount, or that β has saturated.
/// </summary>
internal sealed class MovingRows(Design design, double[]? beta, double[] step, double leastMove) : RowMask(design)
{
    // Newton's step moves a separated row by 1 or more, once the finite part has settled. This leaves a margin.
    private const double NewtonMove = 0.25;

    // Beyond this predictor a row has too little weight to have a say in the step.
    private const double Saturated = 20;

    /// <summary>Newton's guess at the separated rows.</summary>
    public static MovingRows Of(FiniteFit fit, bool withSaturated)
    {
        Layout layout = fit.Working.Layout;
        return new(
            fit.Working,
            withSaturated ? layout.ToSlots(fit.Ascent.Last.Beta) : null,
            layout.ToSlots(fit.Ascent.Step),
            NewtonMove
        );
    }

    [MethodImpl(Compile.Hot)]
    protected override void Mark(Block block, RowBits bits)
    {
        Span<double> moves = block.Vector(),
            t = beta is null ? [] : block.LinearPredictor(beta);
        ReadOnlySpan<double> events = block.Events.Span,
            n = block.TrialsOrOnes;
        block.MvMul(step, moves);
        for (int i = 0; i < moves.Length; i++)
        {
            int sign =
                n[i] == 0 ? 0
                : events[i] == 0 ? -1
                : events[i] == n[i] ? 1
                : 0;
            if (sign * moves[i] > leastMove || (!t.IsEmpty && sign * t[i] > Saturated))
            {
                bits.Add(block.Start + i);
            }
        }
    }
}
