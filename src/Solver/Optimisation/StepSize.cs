namespace VectorEngine.Solver.Optimisation;

/// <summary>How far a step moves the linear predictor. No measure here depends on the columns' units.</summary>
/// <param name="Reach">Σ |sⱼ|·max |xⱼ|, which bounds the move of every row.</param>
/// <param name="Largest">The largest term of that sum.</param>
/// <param name="Typical">The root mean square move, weighted by w.</param>
/// <param name="Gain">b·s: twice the rise in the objective that the step promises.</param>
internal sealed record StepSize(double Reach, double Largest, double Typical, double Gain)
{
    // The reach adds up every column's worst case, so it only guards against a far outlier.
    private const double TypicalTolerance = 1e-8,
        LargestTolerance = 2e-8,
        ReachTolerance = 1e-4;

    /// <summary>
    /// The step in units of the tolerance. A move of δ changes a row's weight by at most a share δ, and a standard
    /// error by half that, so at 1 the Hessian from before the step gives standard errors good to 1e-8.
    /// </summary>
    public double Excess =>
        Math.Max(Math.Max(Typical / TypicalTolerance, Largest / LargestTolerance), Reach / ReachTolerance);

    public static StepSize Of(double[] step, double[] gradient, double[] extents, double information, ICurvature shape)
    {
        double[] moves = new double[step.Length];
        Kernel.VvMul(step, extents, moves);
        double gain = Math.Abs(Kernel.SumProd(step, gradient));
        return new StepSize(
            shape.Reach(moves),
            Kernel.MaxProduct(step, extents),
            gain == 0 ? 0 : Math.Sqrt(gain / information),
            gain
        );
    }
}
