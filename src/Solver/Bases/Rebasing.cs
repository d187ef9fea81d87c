namespace VectorEngine.Solver.Bases;

/// <summary>
/// Replaces doubtful columns by their residuals and looks again, until each is either sound or nothing.
/// </summary>
internal sealed class Rebasing(ColumnSizes sizes, double soundPivot, Execution execution)
{
    // Each round gains half the digits of float64, so a column that is still doubtful after these is rounding.
    private const int MostRounds = 8;

    // A pivot is not known to within this share of its diagonal.
    private const double PivotRounding = 64 * Vectors.Epsilon;

    private readonly List<Alias> aliases = [];

    /// <summary>
    /// With a sparse factor, each alias is by the factor's order, and levels that it left out stay so.
    /// </summary>
    public Basis Run(Basis basis)
    {
        for (int round = 0; Enumerable.Range(0, basis.Kept.Length).Any(j => Basis.IsDoubtful(basis.Factor, j)); round++)
        {
            basis = Round(basis, isLast: round == MostRounds);
        }

        return basis with
        {
            Aliases = [.. aliases.OrderBy(alias => alias.Column)],
        };
    }

    private Basis Round(Basis basis, bool isLast)
    {
        IFactor factor = basis.Factor;
        List<int> stay = [];
        for (int j = 0; j < basis.Kept.Length; j++)
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            int column = basis.Kept[j];
            double[] onEarlier = Basis.IsDoubtful(factor, j) ? factor.Regress(j) : [];
            double unresolved = Math.Max(factor.Pivots[j], PivotRounding * factor.Diagonal[j]);
            if (Basis.IsDoubtful(factor, j) && (unresolved <= sizes.Floor(column) || isLast))
            {
                aliases.Add(Alias.Of(sizes.Relation(basis.Working, j, column, onEarlier)));
                continue;
            }

            stay.Add(j);
            if (onEarlier.Length > 0)
            {
                sizes.Replace(column, onEarlier, basis.Kept);
            }
        }

        bool onlyDropped = !stay.Exists(j => Basis.IsDoubtful(factor, j));
        Design working = Basis.Rebase(basis.Working, factor, [.. stay]);
        int[] kept = [.. stay.Select(j => basis.Kept[j])];
        IFactor? narrowed = onlyDropped ? factor.Select([.. stay], execution) : null;
        NormalEquations normal = narrowed is null
            ? NormalEquations.Of(working, execution)
            : basis.Normal.Of(stay, narrowed.Gram);
        IFactor next = narrowed ?? normal.Gram.Factor(soundPivot, execution, Array.ConvertAll(kept, sizes.Floor));
        return basis with { Working = working, Kept = kept, Normal = normal, Factor = next };
    }
}
