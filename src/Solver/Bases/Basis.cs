namespace VectorEngine.Solver.Bases;

/// <summary>
/// Well-conditioned, independent columns that span the same space as a design's. Dependence is decided here, on the
/// design alone, and whatever its units and origin.
/// </summary>
/// <param name="Original">The design that was given.</param>
/// <param name="Centred">The same, less a typical value in each column that lies far from zero.</param>
/// <param name="Working">The design to fit. Its column j stands for the original's <c>Kept[j]</c>.</param>
/// <param name="Normal">The working design's normal equations, perhaps of a sample.</param>
/// <param name="Factor">The factor of their matrix.</param>
internal sealed record Basis(Design Original, Design Centred, Design Working, NormalEquations Normal, IFactor Factor)
{
    /// <summary>Below this share of its squared length, a column's own part has too few digits in XᵀX.</summary>
    public const double SoundPivot = 1e-6;

    public int[] Kept { get; init; } = Vectors.Indices(Original.Columns);

    /// <summary>In the order of their columns.</summary>
    public IReadOnlyList<Alias> Aliases { get; init; } = [];

    public bool IsSampled { get; private init; }

    /// <summary>The original's kept columns, centred but not mixed, so that their zeros and ties stay exact.</summary>
    public Design Unmixed => Aliases.Count == 0 ? Centred : new RebasedDesign(Centred, Kept, []);

    /// <summary>The original's kept columns as they are.</summary>
    public Design Independent => new RebasedDesign(Original, Kept, []);

    /// <summary>
    /// With a stride, tries a sample first: columns that are plainly independent there are so on all rows.
    /// </summary>
    /// <returns>Null if the design is not finite.</returns>
    public static Basis? Find(Design original, Execution execution, int stride = 1, double soundPivot = SoundPivot)
    {
        Design centred = CentredDesign.Of(original, execution);
        Basis? Measure(Design working, int every)
        {
            var normal = NormalEquations.Of(working, execution, every);
            if (ScaledDesign.ForExtremes(working, normal.Extents) is { } scaled)
            {
                working = scaled;
                normal = NormalEquations.Of(working, execution, every);
            }

            return Array.TrueForAll(normal.Gram.Diagonal(), double.IsFinite)
                ? new(original, centred, working, normal, normal.Gram.Factor(soundPivot, execution))
                {
                    IsSampled = every > 1,
                }
                : null;
        }

        Basis? basis = Measure(centred, stride);
        basis = basis is null || basis.Factor.IsComplete || stride == 1 ? basis : Measure(basis.Working, 1);
        return basis is null || basis.Factor.IsComplete ? basis
            : basis.Factor.KeepsOrder ? new Rebasing(new ColumnSizes(basis), soundPivot, execution).Run(basis)
            : SparseReduction.Run(basis, soundPivot, execution);
    }

    /// <summary>Replaces each doubtful column by its residual.</summary>
    public static RebasedDesign Rebase(Design design, IFactor factor, int[] kept) =>
        new(design, kept, [.. kept.Where(j => IsDoubtful(factor, j)).Select(j => (j, factor.Regress(j)))]);

    public static bool IsDoubtful(IFactor factor, int column) => factor.IsLeftOut(column) && factor.CanReplace(column);

    /// <summary>Puts a value for each kept column in its place among the original's.</summary>
    public T[] Spread<T>(T[] values)
    {
        var spread = new T[Original.Columns];
        for (int j = 0; j < Kept.Length; j++)
        {
            spread[Kept[j]] = values[j];
        }

        return spread;
    }
}
