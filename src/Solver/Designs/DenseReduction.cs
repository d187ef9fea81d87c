namespace VectorEngine.Solver;

/// <summary>Replaces doubtful columns by their residuals and looks again, until each is either sound or nothing.</summary>
internal sealed class DenseReduction(Basis start, double soundPivot, Execution execution)
{
    /// <summary>Each round gains half the digits of float64, so a column that is still doubtful after these is rounding.</summary>
    public const int MostRounds = 8;

    /// <summary>A pivot is not known to within this share of its diagonal.</summary>
    public const double PivotRounding = 64 * Vectors.Epsilon;

    private readonly ColumnSizes sizes = new(start);
    private readonly List<Alias> aliases = [];

    public Basis Run()
    {
        Basis basis = start;
        for (int round = 0; !basis.Factor.IsComplete; round++)
        {
            basis = Round(basis, isLast: round == MostRounds);
        }

        return basis with { Aliases = [.. aliases.OrderBy(alias => alias.Column)] };
    }

    private Basis Round(Basis basis, bool isLast)
    {
        IFactor factor = basis.Factor;
        List<int> stay = [];
        for (int j = 0; j < basis.Kept.Length; j++)
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            int column = basis.Kept[j];
            double[] onEarlier = factor.IsLeftOut(j) ? factor.Regress(j) : [];
            double unresolved = Math.Max(factor.Pivots[j], PivotRounding * factor.Diagonal[j]);
            if (factor.IsLeftOut(j) && (unresolved <= sizes.Floor(column) || isLast))
            {
                aliases.Add(Alias.Of(sizes.Relation(basis.Working, j, column, onEarlier)));
                continue;
            }

            stay.Add(j);
            sizes.Replace(column, onEarlier, basis.Kept);
        }

        bool onlyDropped = !stay.Exists(factor.IsLeftOut);
        Design working = Basis.Rebase(basis.Working, factor, [.. stay]);
        int[] kept = [.. stay.Select(j => basis.Kept[j])];
        NormalEquations normal = onlyDropped ? Narrowed(basis, stay) : NormalEquations.Of(working, execution);
        IFactor next = onlyDropped ? normal.Gram.Factor(0, execution) : normal.Gram.Factor(soundPivot, execution, Array.ConvertAll(kept, sizes.Floor));
        return basis with { Working = working, Kept = kept, Normal = normal, Factor = next };
    }

    /// <summary>The normal equations of some of the columns, which need no pass.</summary>
    private NormalEquations Narrowed(Basis basis, List<int> columns)
    {
        double[][] root = ((DenseFactor)basis.Factor).Root();
        return basis.Normal.Of(columns, new DenseGram(Matrix.Gram([.. columns.Select(j => root[j])], execution.Cancellation)));
    }
}
