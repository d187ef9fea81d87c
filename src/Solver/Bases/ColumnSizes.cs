namespace VectorEngine.Solver.Bases;

/// <summary>
/// The sizes against which a design's columns are judged to be dependent, taken before any is changed.
/// </summary>
internal sealed class ColumnSizes
{
    // A column is dependent when its own part is this share of its length (R's tolerance), or no more than the rounding
    // of the values that it is a combination of, which may have been written with 15 digits.
    private const double Tolerance = 1e-11,
        Rounding = 4e-15;

    // A part of a relation below this share of the aliased column's length is rounding.
    private const double LeastPart = 1e-9;

    // So is a constant below this share of the centres that went into it.
    private const double LeastConstant = 1e-13;

    private readonly Basis start;
    private readonly double[] centres,
        scales,
        lengths,
        rounding;

    public ColumnSizes(Basis start)
    {
        this.start = start;
        centres = CentredDesign.Centres(start.Centred);
        scales = start.Working.CoefficientsFor(start.Centred, Vectors.Filled(centres.Length, 1));
        lengths = Array.ConvertAll(start.Factor.Diagonal.ToArray(), Math.Sqrt);
        rounding =
        [
            .. lengths.Select((length, j) => Rounding * (length + (Math.Abs(centres[j]) * scales[j] * RootTrials))),
        ];
    }

    /// <summary>Each original column's length, about its centre if it has one.</summary>
    public double[] Lengths => [.. lengths.Select((length, j) => length / scales[j])];

    private double RootTrials => Math.Sqrt(start.Normal.Trials);

    /// <summary>What an extreme column was multiplied by.</summary>
    public double Scale(int column) => scales[column];

    /// <summary>The squared length at which what is left of an original column is nothing.</summary>
    public double Floor(int column) => Math.Pow((Tolerance * lengths[column]) + rounding[column], 2);

    /// <summary>Notes that a column becomes its residual on the kept ones, and so takes on their rounding.</summary>
    public void Replace(int column, double[] coefficients, int[] kept) =>
        rounding[column] += coefficients.Select((c, k) => Math.Abs(c) * rounding[kept[k]]).Sum();

    /// <summary>
    /// A dependent column's relation over the original columns, without the parts that are only rounding.
    /// </summary>
    /// <param name="working">The design so far.</param>
    /// <param name="j">The column, in that design.</param>
    /// <param name="column">The same, in the original.</param>
    /// <param name="coefficients">Its regression on the others.</param>
    public double[] Relation(Design working, int j, int column, double[] coefficients)
    {
        double[] own = new double[working.Columns];
        Kernel.VsMul(coefficients, -1, own.AsSpan(0, coefficients.Length));
        own[j] = 1;
        double[] relation = Vectors.Times(working.CoefficientsFor(start.Centred, own), 1 / scales[column]);
        double noise =
            (LeastPart * lengths[column] / scales[column]) + (Rounding * (Math.Abs(centres[column]) * RootTrials));
        double carried = 0;
        for (int k = 0; k < relation.Length; k++)
        {
            relation[k] = k == column || Math.Abs(relation[k]) * lengths[k] / scales[k] > noise ? relation[k] : 0;
            carried += Math.Abs(relation[k] * centres[k]);
        }

        relation = start.Centred.CoefficientsFor(start.Original, relation);
        if (column > 0 && Math.Abs(relation[0]) <= LeastConstant * carried)
        {
            relation[0] = 0;
        }

        return relation;
    }
}
