namespace VectorEngine.Solver.Covariances;

/// <summary>
/// A⁻¹ for a sparse A: standard errors for every parameter, and Wald tests that never form a term's block.
/// </summary>
/// <param name="unmixed">A and the estimate, for working columns that each stand for one parameter alone.</param>
/// <param name="workingColumns">Each parameter's working column, or −1.</param>
internal sealed class SparseCovariance(
    double[] errors,
    Lazy<(IGram Hessian, double[] Beta)> unmixed,
    int[] workingColumns
) : ICovariance
{
    public required ICovarianceOperator Operator { get; init; }

    public double StdError(int parameter) => errors[parameter];

    /// <summary>The inverse of a block of A⁻¹ is A's own block, less what the other columns explain of it.</summary>
    public double? Wald(int[] parameters, double[] beta, Execution execution)
    {
        (IGram a, double[] estimate) = unmixed.Value;
        bool[] inTerm = new bool[a.Size];
        Array.ForEach(parameters, i => inTerm[workingColumns[i]] = true);
        int[] others = [.. Enumerable.Range(0, a.Size).Where(j => !inTerm[j])];
        double[] rest = [.. estimate.Select((b, j) => inTerm[j] ? b : 0)],
            pull = a.Times(rest);
        double[] explained = a.Select(others)
            .Factor(QuadraticModel.LeastPivot, execution)
            .Solve(Array.ConvertAll(others, j => pull[j]));
        for (int k = 0; k < others.Length; k++)
        {
            rest[others[k]] = -explained[k];
        }

        // Taken at the minimum, where an error in the solve counts only by its square.
        return Math.Max(0, Kernel.SumProd(rest, a.Times(rest)));
    }
}
