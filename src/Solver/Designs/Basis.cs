namespace VectorEngine.Solver;

/// <summary>A column that earlier ones determine: Σ Relation[k]·x[k] = 0 on every row, with Relation[Column] = 1.</summary>
internal sealed record Alias(int Column, double[] Relation);

/// <summary>
/// Well-conditioned, independent columns that span the same space as a design's. Dependence is decided here, on the
/// design alone, and whatever its units and origin.
/// </summary>
internal sealed class Basis
{
    /// <summary>Below this share of its squared length, a column's own part has too few digits in XᵀX.</summary>
    public const double SoundPivot = 1e-6;

    // A column is dependent when its own part is this share of its length (R's tolerance), or no more than the rounding
    // of the values that it is a combination of, which may have been written with 15 digits.
    private const double Tolerance = 1e-11, Rounding = 4e-15;
    private const int MostRounds = 8;

    private readonly double soundPivot;
    private readonly Design centred;
    private readonly double[] centres;
    private readonly List<Alias> aliases = [];

    /// <summary>With a stride, tries a sample first: columns that are plainly independent there are so on all rows.</summary>
    public Basis(Design original, Execution execution, int stride = 1, double soundPivot = SoundPivot)
    {
        this.soundPivot = soundPivot;
        Original = original;
        Working = centred = CentredDesign.Of(original);
        centres = CentredDesign.Centres(centred);
        Kept = new int[original.Columns];
        for (int j = 0; j < Kept.Length; j++)
        {
            Kept[j] = j;
        }

        (Survey, Factor) = Measure(execution, stride);
        if (!Factor.IsComplete && stride > 1)
        {
            (Survey, Factor) = Measure(execution, 1);
        }

        if (!Factor.IsComplete)
        {
            Reduce(execution);
        }
    }

    public Design Original { get; }

    /// <summary>The design to fit. Its column j stands for the original's <c>Kept[j]</c>.</summary>
    public Design Working { get; private set; }

    public int[] Kept { get; private set; }

    public IReadOnlyList<Alias> Aliases => aliases;

    /// <summary>The working design's survey, perhaps of a sample. Its matrix has become <see cref="Factor"/>.</summary>
    public Survey Survey { get; private set; }

    public Cholesky Factor { get; private set; }

    public bool IsSampled { get; private set; }

    /// <summary>The original's kept columns, centred but not mixed, so that their zeros and ties stay exact.</summary>
    public Design Unmixed => aliases.Count == 0 ? centred : new RebasedDesign(centred, Kept, []);

    /// <summary>Replaces each column that the factor left out by its residual.</summary>
    public static RebasedDesign Rebase(Design design, Cholesky factor, int[] kept) =>
        new(design, kept, [.. kept.Where(factor.IsLeftOut).Select(j => (j, factor.Regress(j)))]);

    private (Survey, Cholesky) Measure(Execution execution, int stride)
    {
        IsSampled = stride > 1;
        Survey survey = Survey.Of(Working, execution, stride);
        if (ScaledDesign.ForExtremes(Working, survey.Extents) is { } scaled)
        {
            Working = scaled;
            survey = Survey.Of(Working, execution, stride);
        }

        return Array.TrueForAll(survey.Gram.Diagonal(), double.IsFinite)
            ? (survey, new Cholesky(survey.Gram, soundPivot, execution))
            : throw new NonFiniteDesignException();
    }

    /// <summary>Replaces doubtful columns by their residuals and looks again, until each is either sound or nothing.</summary>
    private void Reduce(Execution execution)
    {
        double[] scales = Working.CoefficientsFor(centred, Vectors.Filled(Kept.Length, 1));
        double[] lengths = [.. Factor.Diagonal.ToArray().Select(Math.Sqrt)];
        double[] rounding = [.. lengths.Select((length, j) => Rounding * (length + (Math.Abs(centres[j]) * scales[j] * Math.Sqrt(Survey.Trials))))];
        double Floor(int j) => Math.Pow((Tolerance * lengths[Kept[j]]) + rounding[Kept[j]], 2);

        for (int round = 0; !Factor.IsComplete; round++)
        {
            List<int> stay = [];
            for (int j = 0; j < Kept.Length; j++)
            {
                execution.Cancellation.ThrowIfCancellationRequested();
                double[] onEarlier = Factor.IsLeftOut(j) ? Factor.Regress(j) : [];
                double unresolved = Math.Max(Factor.Pivots[j], 64 * Vectors.Epsilon * Factor.Diagonal[j]);
                if (Factor.IsLeftOut(j) && (unresolved <= Floor(j) || round == MostRounds))
                {
                    aliases.Add(Describe(j, onEarlier, lengths, scales));
                    continue;
                }

                stay.Add(j);
                rounding[Kept[j]] += onEarlier.Select((c, k) => Math.Abs(c) * rounding[Kept[k]]).Sum();
            }

            bool onlyDropped = !stay.Exists(Factor.IsLeftOut);
            Working = Rebase(Working, Factor, [.. stay]);
            Kept = [.. stay.Select(j => Kept[j])];
            Survey = onlyDropped ? Narrowed(stay, execution) : Survey.Of(Working, execution);
            Factor = new Cholesky(Survey.Gram, onlyDropped ? 0 : soundPivot, execution, onlyDropped ? null : [.. Kept.Select((_, j) => Floor(j))]);
        }

        aliases.Sort((a, b) => a.Column.CompareTo(b.Column));
    }

    /// <summary>The survey of some of its own columns, which needs no pass.</summary>
    private Survey Narrowed(List<int> columns, Execution execution)
    {
        double[][] root = Factor.Root();
        return Survey with
        {
            Gram = Matrix.Gram([.. columns.Select(j => root[j])], execution.Cancellation),
            Signal = [.. columns.Select(j => Survey.Signal[j])],
            Extents = [.. columns.Select(j => Survey.Extents[j])],
        };
    }

    /// <summary>States a dependent column's relation in the original's terms, without the parts that are only rounding.</summary>
    private Alias Describe(int j, double[] onEarlier, double[] lengths, double[] scales)
    {
        double[] working = new double[Kept.Length];
        Kernel.VsMul(onEarlier, -1, working.AsSpan(0, j));
        working[j] = 1;
        int column = Kept[j];
        double[] relation = Vectors.Times(Working.CoefficientsFor(centred, working), 1 / scales[column]);
        double level = Math.Abs(centres[column]) * Math.Sqrt(Survey.Trials), noise = (1e-9 * lengths[column] / scales[column]) + (Rounding * level);
        double carried = 0;
        for (int k = 0; k < relation.Length; k++)
        {
            relation[k] = k == column || Math.Abs(relation[k]) * lengths[k] / scales[k] > noise ? relation[k] : 0;
            carried += Math.Abs(relation[k] * centres[k]);
        }

        relation = centred.CoefficientsFor(Original, relation);
        if (column > 0 && Math.Abs(relation[0]) <= 1e-13 * carried)
        {
            relation[0] = 0;
        }

        return new Alias(column, relation);
    }
}
