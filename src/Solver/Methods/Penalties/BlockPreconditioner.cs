namespace VectorEngine.Solver.Methods.Penalties;

/// <summary>Solves with each centred block of an outline, over the columns that are free to move.</summary>
/// <remarks>
/// With c = Xᵀ·w and W = Σ w, a group's block is D − c·cᵀ/W. Its inverse is D⁻¹ + u·uᵀ/(W − c·u), where u = D⁻¹·c. The
/// second term is the whole factor trading against the intercept, which only the reference level and the penalty
/// resist.
/// </remarks>
/// <param name="outline">Of A.</param>
/// <param name="extra">What is added to A's diagonal.</param>
internal sealed class BlockPreconditioner(Outline outline, double[] extra, Execution execution)
{
    // W − c·u is a difference of sums over the rows, and so is rounding below this share of W.
    private const double LeastResistance = 1e-10;

    private readonly double[] reciprocals = new double[extra.Length],
        trades = new double[outline.Shape.Groups + 1];
    private readonly double byWeight = outline.Shape.HasIntercept && outline.Sums[0] > 0 ? 1 / outline.Sums[0] : 0;
    private int[] dense = [];
    private Cholesky? corner;

    [MethodImpl(Compile.Hot)]
    public void Choose(bool[] free)
    {
        (int[] groups, double[] sums, double[] diagonal) = (outline.Shape.GroupOf, outline.Sums, outline.Diagonal);
        List<int> freeDense = [];
        Array.Clear(trades);
        for (int j = 0; j < free.Length; j++)
        {
            bool isLevel = groups[j] < trades.Length - 1;
            reciprocals[j] = free[j] && isLevel ? 1 / (diagonal[j] + extra[j]) : 0;
            trades[groups[j]] += sums[j] * reciprocals[j] * sums[j];
            if (free[j] && !isLevel)
            {
                freeDense.Add(j);
            }
        }

        for (int g = 0; g < trades.Length; g++)
        {
            trades[g] = byWeight / Math.Max(1 - (trades[g] * byWeight), LeastResistance);
        }

        if (corner is null || !freeDense.SequenceEqual(dense))
        {
            dense = [.. freeDense];
            corner = FactorDense();
        }
    }

    /// <summary>z = M⁻¹·r, with 0 for a column that is not free.</summary>
    [MethodImpl(Compile.Hot)]
    public void Solve(double[] r, double[] z)
    {
        (int[] groups, double[] sums) = (outline.Shape.GroupOf, outline.Sums);
        double[] along = new double[trades.Length];
        int j = 0;
        while (j < r.Length)
        {
            int group = groups[j];
            double sum = 0;
            for (; j < r.Length && groups[j] == group; j++)
            {
                sum += sums[j] * reciprocals[j] * r[j];
            }

            along[group] += sum * trades[group];
        }

        for (int column = 0; column < r.Length; column++)
        {
            z[column] = reciprocals[column] * (r[column] + (sums[column] * along[groups[column]]));
        }

        double[] solved = corner!.Solve(Array.ConvertAll(dense, j => r[j]));
        for (int k = 0; k < dense.Length; k++)
        {
            z[dense[k]] = solved[k];
        }
    }

    private Cholesky FactorDense()
    {
        int[] places = Array.ConvertAll(dense, j => outline.Shape.Places[j]);
        var matrix = new Matrix(dense.Length);
        for (int k = 0; k < dense.Length; k++)
        {
            for (int j = 0; j <= k; j++)
            {
                double entry = outline.Corner.Symmetric(places[j], places[k]);
                matrix[j, k] = entry - (outline.Sums[dense[j]] * byWeight * outline.Sums[dense[k]]);
            }

            matrix[k, k] += extra[dense[k]] + (Outline.Damping * outline.Diagonal[dense[k]]);
        }

        return new Cholesky(matrix, 0, execution);
    }
}
