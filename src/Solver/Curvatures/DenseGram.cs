namespace VectorEngine.Solver.Curvatures;

/// <summary>A matrix with every entry stored.</summary>
internal sealed class DenseGram(Matrix upper) : IGram
{
    public int Size => upper.Size;

    public double ProductsInFactor => Size / 3.0;

    public double[] Diagonal() => upper.Diagonal();

    public double[] Times(ReadOnlySpan<double> x) => upper.SymmetricTimes(x);

    public IGram Select(IReadOnlyList<int> columns) => new DenseGram(upper.Among(columns));

    public IGram PlusDiagonal(double[] extra)
    {
        Matrix sum = upper.Copy();
        for (int j = 0; j < extra.Length; j++)
        {
            sum[j, j] += extra[j];
        }

        return new DenseGram(sum);
    }

    public IGram Plus(IGram other)
    {
        Matrix sum = upper.Copy();
        sum.Add(other.ToDense());
        return new DenseGram(sum);
    }

    public IFactor Factor(double relativeFloor, Execution execution, double[]? floors = null) =>
        new DenseFactor(this, new Cholesky(upper.Copy(), relativeFloor, execution, floors));

    public (double[][] Root, double[]? Cells) InverseAtRows(double relativeFloor, Execution execution) =>
        (Factor(relativeFloor, execution).InverseRoot(execution), null);

    public double Reach(ReadOnlySpan<double> moves) => Kernel.SumAbs(moves);

    public Matrix ToDense() => upper;
}

/// <summary>A Cholesky factor, taken in the columns' own order.</summary>
internal sealed class DenseFactor(IGram gram, Cholesky cholesky) : IFactor
{
    public IGram Gram => gram;

    public bool IsComplete => cholesky.IsComplete;

    public double LeastRelativePivot => cholesky.LeastRelativePivot;

    public double LogDeterminant => cholesky.LogDeterminant;

    public ReadOnlySpan<double> Diagonal => cholesky.Diagonal;

    public ReadOnlySpan<double> Pivots => cholesky.Pivots;

    public double SolveCost => (double)gram.Size * gram.Size;

    public bool KeepsOrder => true;

    public bool HasWholeInverse => true;

    public bool IsLeftOut(int column) => cholesky.IsLeftOut(column);

    public double[] Solve(ReadOnlySpan<double> b) => cholesky.Solve(b);

    public double[] Regress(int column) => cholesky.Regress(column);

    public double[][] InverseRoot(Execution execution) => cholesky.InverseRoot(execution);

    public double[][] Root() => cholesky.Root();

    public IFactor Select(int[] columns, Execution execution)
    {
        double[][] root = Root();
        return new DenseGram(Matrix.Gram(Array.ConvertAll(columns, j => root[j]), execution.Cancellation)).Factor(
            0,
            execution
        );
    }
}
