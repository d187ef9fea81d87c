namespace VectorEngine.Solver;

/// <summary>
/// What the models with a linear predictor for each class after the first share. A reply holds each one's b, then the
/// matrices.
/// </summary>
internal abstract class EquationModel(Layout layout, int classes) : ClassModel(layout, classes)
{
    public override double CurvatureCost => 1 + (Grams * Layout.GramCost / (Equations * Layout.GradientCost));

    public override int Equations => Classes - 1;

    public override double[][] Spread(double[] beta) =>
        [.. beta.Chunk(Layout.Columns).Select(equation => Layout.ToSlots(equation))];

    public override Sums Start(bool withCurvature) =>
        new(
            checked(Head + (Equations * Layout.SlotCount) + (withCurvature ? Grams * Layout.GramLength : 0)),
            Layout.SlotCount
        );

    public override void Add(Block x, double[][] beta, Sums sums, bool withCurvature) =>
        Add(x, Predictors(x, beta), sums, withCurvature);

    public override ReadOnlySpan<Memory<double>> Scores(Block x, double[][] beta) => Scores(x, Predictors(x, beta));

    public override Point Read(double[] beta, Sums sums, bool withCurvature)
    {
        double[] gradient = [.. Enumerable.Range(1, Equations).SelectMany(k => Layout.ToColumns(Gradient(sums, k)))];
        double[] extents =
        [
            .. Enumerable.Repeat(Layout.ToColumns(sums.Maxima), Equations).SelectMany(extent => extent),
        ];
        Curvature? curvature = withCurvature
            ? new Curvature(Hessian(sums), extents, sums.Totals[Information], sums.Totals[ResidualMass])
            : null;
        return new Point(beta, sums.Totals[LogLikelihood], gradient, curvature);
    }

    /// <summary>The scores, given X·β for each class from 1 on.</summary>
    protected abstract ReadOnlySpan<Memory<double>> Scores(Block x, ReadOnlySpan<Memory<double>> t);

    /// <summary>Adds one block, given X·β for each class from 1 on. The buffers are its to change.</summary>
    protected abstract void Add(Block x, ReadOnlySpan<Memory<double>> t, Sums sums, bool withCurvature);

    protected abstract IGram Hessian(Sums sums);

    protected Span<double> Gradient(Sums sums, int number) =>
        sums.Totals.Slice(Head + ((number - 1) * Layout.SlotCount), Layout.SlotCount);

    protected Span<double> Gram(Sums sums, int index) =>
        sums.Totals.Slice(Head + (Equations * Layout.SlotCount) + (index * Layout.GramLength), Layout.GramLength);

    /// <summary>
    /// Puts a matrix together from the one that each pair of classes k ≤ l, both from 1 on, is given.
    /// </summary>
    protected IGram Assemble(Sums sums, Func<int, int, int> gramOf) =>
        Layout.Form.ReadBlocks(Layout, Equations, (e, f) => Gram(sums, gramOf(e + 1, f + 1)), []);

    private ReadOnlySpan<Memory<double>> Predictors(Block x, double[][] beta)
    {
        ReadOnlySpan<Memory<double>> t = x.Vectors(Classes);
        for (int k = 1; k < Classes; k++)
        {
            x.MvMul(beta[k - 1], t[k].Span);
        }

        return t;
    }
}
