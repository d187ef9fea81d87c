namespace VectorEngine.Solver.Covariances;

/// <summary>
/// The robust covariance A⁻¹·M·A⁻¹ for a sparse A. It has no shortcut, so each parameter takes a solve.
/// </summary>
internal sealed class SparseSandwich : ICovariance
{
    /// <summary>A term with more columns than this gets no Wald test, since its block would be dense.</summary>
    public const int MostTestedColumns = 1000;

    // In multiply-adds: about a minute. Beyond it, the sparse places get no standard errors.
    private const double MostWork = 1e11;

    private readonly IFactor factor;
    private readonly IMeat meat;
    private readonly Func<int, double[]> contrast;
    private readonly double[] errors;

    private SparseSandwich(IFactor factor, IMeat meat, Restatement restatement)
    {
        this.factor = factor;
        this.meat = meat;
        contrast = restatement.Contrast;
        errors = Vectors.Filled(restatement.Parameters, double.NaN);
        Operator = new SparseOperator(factor, meat, restatement);
    }

    public ICovarianceOperator Operator { get; }

    /// <param name="factor">That of A.</param>
    /// <param name="meat">M.</param>
    /// <param name="workingColumns">The column that stands for each parameter, or −1.</param>
    /// <param name="restatement">Gives a parameter as a combination of A's columns.</param>
    public static SparseSandwich Of(
        IFactor factor,
        IMeat meat,
        int[] workingColumns,
        Restatement restatement,
        Execution execution
    )
    {
        int parameters = workingColumns.Length;
        var sandwich = new SparseSandwich(factor, meat, restatement);
        bool isAffordable = (double)parameters * (factor.SolveCost + meat.ProductCost) < MostWork;
        execution.For(parameters, i =>
        {
            if (workingColumns[i] >= 0 && (isAffordable || !factor.IsSparse(workingColumns[i])))
            {
                (double[] bread, double size) = sandwich.Bread(i);
                sandwich.errors[i] = size * Math.Sqrt(Math.Max(0, Kernel.SumProd(bread, meat.Times(bread))));
            }
        });
        return sandwich;
    }

    public double StdError(int parameter) => errors[parameter];

    public double? Wald(int[] parameters, double[] beta, Execution execution)
    {
        if (parameters.Length > MostTestedColumns || parameters.Any(i => !(errors[i] > 0)))
        {
            return null;
        }

        var correlations = new Matrix(parameters.Length);
        Alias[] parts = Array.ConvertAll(parameters, i => Alias.Of(contrast(i)));
        execution.For(parameters.Length, k =>
        {
            (double[] bread, double size) = Bread(parameters[k]);
            double[] column = factor.Solve(meat.Times(Vectors.Times(bread, size / errors[parameters[k]])));
            for (int j = 0; j <= k; j++)
            {
                correlations[j, k] =
                    parts[j].Columns.Select((c, a) => column[c] * parts[j].Weights[a]).Sum() / errors[parameters[j]];
            }
        });
        return CovarianceRoot.Wald(correlations, Array.ConvertAll(parameters, i => beta[i] / errors[i]), execution);
    }

    /// <summary>A⁻¹ times a parameter's contrast at unit length, and that length, which may be extreme.</summary>
    private (double[] Bread, double Size) Bread(int parameter)
    {
        double[] own = contrast(parameter);
        return (factor.Solve(Vectors.Unit(own)), Vectors.Norm(own));
    }
}
