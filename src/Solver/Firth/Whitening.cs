namespace VectorEngine.Solver;

/// <summary>Gives each row's xᵀA⁻¹x, for A = UᵀU. That is ‖U⁻ᵀx‖², and each entry of U⁻ᵀx is an mvmul.</summary>
internal sealed class Whitening
{
    private readonly double[][] directions;

    public Whitening(IFactor factor, Layout layout, Execution execution)
    {
        double[][] root = factor.InverseRoot(execution);
        directions = [.. root.Select((_, k) => layout.ToSlots(Array.ConvertAll(root, column => column[k])))];
    }

    /// <summary>The values for a block, in a new buffer.</summary>
    public Span<double> Variances(Block x)
    {
        Span<double> variances = x.Vector(), z = x.Vector();
        variances.Clear();
        foreach (double[] direction in directions)
        {
            x.MvMulLeading(direction, z);
            Kernel.AddSquares(z, variances);
        }

        return variances;
    }
}
