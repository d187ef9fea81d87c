namespace VectorEngine.Solver.Curvatures.Sparse;

/// <summary>
/// Which entries between the groups' slots may be other than zero: cell c joins <c>One[c]</c> and <c>Other[c]</c>.
/// </summary>
internal sealed class SparsePattern(int[] widths, int[] one, int[] other, SparseOptions options)
{
    // With this many cells for each level of the wider factor, elimination is sure to fill in the other's block.
    private const int WellLinked = 3;

    // Each other column takes a solve, and keeps a vector over all the levels.
    private const int MostBorder = 256;

    public int[] Widths => widths;

    /// <summary>In all the groups.</summary>
    public int Slots { get; } = widths.Sum();

    public int[] One => one;

    public int[] Other => other;

    public int CellCount => one.Length;

    /// <summary>Each slot's group.</summary>
    public int[] GroupOf => field ??= [.. widths.SelectMany((width, g) => Enumerable.Repeat(g, width))];

    /// <exception cref="InputException">Too much would be left to a dense matrix.</exception>
    public Elimination Elimination =>
        Slots - Eliminated.Sparse is > Limits.DesignColumns and int tail
            ? throw Elimination.TooLarge(
                $"beside the largest they have {Show.Count(tail)}, and the limit is {Show.Count(Limits.DesignColumns)}"
            )
            : Eliminated;

    private Elimination Eliminated => field ??= Elimination.Of(this, options);

    /// <summary>The two factors to solve for by iterations; null where elimination serves.</summary>
    public LevelGraph? Crossing { get; private set; }

    /// <summary>Roughly the cycles that a factor takes.</summary>
    public double FactorCost => Crossing is { } crossing ? crossing.Border * crossing.SolveCost : Elimination.Cost;

    /// <summary>
    /// Takes the iterations where elimination would leave a dense tail that is large, and dearer than they are.
    /// </summary>
    public void Consider(LevelGraph crossing)
    {
        (int wide, int narrow) = (
            crossing.Wide.GetOffsetAndLength(Slots).Length,
            crossing.Narrow.GetOffsetAndLength(Slots).Length
        );
        bool isDearer = Math.Pow(narrow, 3) / 3 / options.DenseSpeed > crossing.Border * crossing.SolveCost;
        if (
            narrow > options.MostDenseLevels
            && crossing.Border <= MostBorder
            && (isDearer || narrow > Limits.DesignColumns)
        )
        {
            bool isWellLinked = crossing.Cells.GetOffsetAndLength(CellCount).Length >= WellLinked * wide;
            Crossing = isWellLinked || Slots - Eliminated.Sparse >= narrow ? crossing : null;
        }
    }

    /// <summary>
    /// The pattern of several equations. For each pair e ≤ f in turn it has the cells from e to f; if they differ, also
    /// the cells from f to e, and one between the two copies of each slot.
    /// </summary>
    public SparsePattern Repeated(int equations)
    {
        List<int> ones = [],
            others = [];
        void Add(int[] from, int e, int[] to, int f)
        {
            ones.AddRange(Array.ConvertAll(from, slot => (e * Slots) + slot));
            others.AddRange(Array.ConvertAll(to, slot => (f * Slots) + slot));
        }

        for (int f = 0; f < equations; f++)
        {
            for (int e = 0; e <= f; e++)
            {
                Add(one, e, other, f);
                if (e < f)
                {
                    Add(one, f, other, e);
                    Add(Vectors.Indices(Slots), e, Vectors.Indices(Slots), f);
                }
            }
        }

        return new(Vectors.Repeated(widths, equations), [.. ones], [.. others], options);
    }
}
