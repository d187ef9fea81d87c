namespace VectorEngine.Solver;

/// <summary>What the likelihoods with a linear predictor for each class after the first share: the pass and its bookkeeping.</summary>
/// <param name="design">The working design.</param>
/// <param name="classes">How many classes there are.</param>
/// <param name="grams">How many matrices XᵀWX a pass with curvature builds.</param>
/// <param name="execution">The threads and the cancellation token.</param>
/// <param name="stride">1 for all rows.</param>
internal abstract class ClassLikelihood(Design design, int classes, int grams, Execution execution, int stride) : IObjective, IRowScores
{
    // A summary is these totals, then each equation's b, then the matrices.
    protected const int LogLikelihood = 0, Information = 1, ResidualMass = 2;
    private const int Head = 3;

    public double CurvatureCost => 1 + (grams * Layout.GramCost / (Equations * Layout.GradientCost));

    protected int Classes => classes;

    protected int Equations => classes - 1;

    protected Layout Layout => design.Layout;

    public Point Evaluate(double[] beta, bool withCurvature)
    {
        int columns = Layout.Columns, matrices = withCurvature ? grams : 0;
        double[][] slots = [.. beta.Chunk(columns).Select(equation => Layout.ToSlots(equation))];
        using Sums sums = design.Fold(
            execution,
            () => new Sums(checked(Head + (Equations * Layout.SlotCount) + (matrices * Layout.GramLength)), Layout.SlotCount),
            (block, summary) =>
            {
                ReadOnlySpan<Memory<double>> t = block.Vectors(classes);
                for (int k = 1; k < classes; k++)
                {
                    block.MvMul(slots[k - 1], t[k].Span);
                }

                Add(block, t, summary, withCurvature);
            },
            matrices,
            new RowSample(stride));

        double[] gradient = [.. Enumerable.Range(1, Equations).SelectMany(k => Layout.ToColumns(Gradient(sums, k)))];
        double[] extents = [.. Enumerable.Repeat(Layout.ToColumns(sums.Maxima), Equations).SelectMany(extent => extent)];
        Curvature? curvature = withCurvature ? new Curvature(Hessian(sums), extents, sums.Totals[Information], sums.Totals[ResidualMass]) : null;
        return new Point(beta, sums.Totals[LogLikelihood], gradient, curvature);
    }

    public ReadOnlySpan<Memory<double>> Scores(Block x, double[] beta)
    {
        ReadOnlySpan<Memory<double>> t = x.Vectors(classes);
        for (int k = 1; k < classes; k++)
        {
            x.MvMul(Layout.ToSlots(beta.AsSpan((k - 1) * Layout.Columns, Layout.Columns)), t[k].Span);
        }

        return Scores(x, t);
    }

    /// <summary>The same, given X·β for each class from 1 on.</summary>
    protected abstract ReadOnlySpan<Memory<double>> Scores(Block x, ReadOnlySpan<Memory<double>> t);

    /// <summary>Adds one block, given X·β for each class from 1 on. The buffers are its to change.</summary>
    protected abstract void Add(Block x, ReadOnlySpan<Memory<double>> t, Sums sums, bool withCurvature);

    protected abstract Matrix Hessian(Sums sums);

    protected Span<double> Gradient(Sums sums, int number) => sums.Totals.Slice(Head + ((number - 1) * Layout.SlotCount), Layout.SlotCount);

    protected Span<double> Gram(Sums sums, int index) => sums.Totals.Slice(Head + (Equations * Layout.SlotCount) + (index * Layout.GramLength), Layout.GramLength);

    /// <summary>Puts a matrix together from the one that each pair of classes k ≤ l, both from 1 on, is given.</summary>
    protected Matrix Assemble(Sums sums, Func<int, int, int> gramOf)
    {
        var hessian = new Matrix(Equations * Layout.Columns);
        for (int l = 1; l < classes; l++)
        {
            for (int k = 1; k <= l; k++)
            {
                Layout.CopyTo(Gram(sums, gramOf(k, l)), hessian, (k - 1) * Layout.Columns, (l - 1) * Layout.Columns);
            }
        }

        return hessian;
    }
}
