namespace VectorEngine.Solver;

/// <summary>Gives each row's xᵀA⁻¹x, for A = UᵀU. That is ‖U⁻ᵀx‖², and each entry of U⁻ᵀx is an mvmul.</summary>
internal sealed class Whitening
{
    private readonly double[][] directions;

    public Whitening(IFactor factor, Layout layout, Execution execution)
    {
        double[][] root = factor.InverseRoot(execution);
        directions = new double[root.Length][];
        for (int k = 0; k < root.Length; k++)
        {
            double[] direction = directions[k] = new double[layout.SlotCount];
            for (int j = 0; j < root.Length; j++)
            {
                direction[layout.Slots[j]] = root[j][k];
            }

            Inflation += factor.Diagonal[k] * Kernel.SumProd(root[k], root[k]);
        }
    }

    /// <summary>
    /// Σ A[j, j]·A⁻¹[j, j]: about how many times the rounding of A's entries is magnified in log det A.
    /// </summary>
    public double Inflation { get; }

    /// <summary>The values for a block, in a new buffer.</summary>
    public Span<double> Variances(Block x)
    {
        Span<double> variances = x.Vector(),
            z = x.Vector();
        variances.Clear();
        foreach (double[] direction in directions)
        {
            x.MvMulLeading(direction, z);
            Kernel.AddSquares(z, variances);
        }

        return variances;
    }
}
