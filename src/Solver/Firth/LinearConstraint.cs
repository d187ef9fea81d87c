namespace VectorEngine.Solver;

/// <summary>
/// The parameters for which contrast·β has a given value. The pivot follows from the others, which are free.
/// </summary>
internal sealed record LinearConstraint(double[] Contrast, int Pivot, double Value)
{
    public double[] Free(double[] all) => [.. all[..Pivot], .. all[(Pivot + 1)..]];

    public double[] Whole(double[] free) =>
        [.. free[..Pivot], (Value - Kernel.SumProd(Free(Contrast), free)) / Contrast[Pivot], .. free[Pivot..]];

    /// <summary>The objective over the free parameters.</summary>
    public IObjective Restrict(IObjective objective) => new Restricted(objective, this);

    /// <summary>
    /// How fast the objective changes with the value, at a point with this gradient in all parameters.
    /// </summary>
    public double Slope(double[] gradient) => gradient[Pivot] / Contrast[Pivot];

    private DenseGram Restrict(Matrix a)
    {
        var hessian = new Matrix(a.Size - 1);
        for (int k = 0; k < hessian.Size; k++)
        {
            for (int j = 0; j <= k; j++)
            {
                (int row, int column) = (j < Pivot ? j : j + 1, k < Pivot ? k : k + 1);
                (double u, double v) = (Contrast[row] / Contrast[Pivot], Contrast[column] / Contrast[Pivot]);
                hessian[j, k] =
                    a[row, column]
                    - (u * a.Symmetric(Pivot, column))
                    - (v * a.Symmetric(row, Pivot))
                    + (u * v * a[Pivot, Pivot]);
            }
        }

        return new DenseGram(hessian);
    }

    private sealed class Restricted(IObjective objective, LinearConstraint constraint) : IObjective
    {
        public double CurvatureCost => objective.CurvatureCost;

        public bool HasExactCurvature => objective.HasExactCurvature;

        public Point Evaluate(double[] beta, bool withCurvature)
        {
            Point whole = objective.Evaluate(constraint.Whole(beta), withCurvature);
            Curvature? curvature = whole.Curvature is { } all
                ? all with
                {
                    Hessian = constraint.Restrict(all.Hessian.ToDense()),
                    Extents = constraint.Free(all.Extents),
                }
                : null;
            return new Point(
                beta,
                whole.Value,
                constraint.Free(Vectors.Plus(whole.Gradient, -constraint.Slope(whole.Gradient), constraint.Contrast)),
                curvature
            )
            {
                Rounding = whole.Rounding,
            };
        }
    }
}
