namespace VectorEngine.Solver.Likelihoods.Classes;

/// <summary>
/// What the models with a linear predictor for each class after the first share. A reply holds each one's b, then the
/// matrices.
/// </summary>
internal abstract class EquationModel(int classes) : ClassModel(classes)
{
    protected override double CurvatureCost(Layout layout) =>
        1 + (Grams * layout.GramCost / (Equations * layout.GradientCost));

    public override int Equations => Classes - 1;

    /// <summary>A class's own predictor against each other class's.</summary>
    public override Rivalry[] RivalriesOf(int own) =>
        [.. Enumerable.Range(0, Classes).Where(rival => rival != own).Select(rival => new Rivalry(own - 1, rival - 1))];

    protected override Sums Empty(Layout layout, bool withCurvature) =>
        new(
            checked(Head + (Equations * layout.SlotCount) + (withCurvature ? Grams * layout.GramLength : 0)),
            layout.SlotCount
        );

    protected override void Add(Block x, double[][] beta, Sums sums, bool withCurvature) =>
        Add(x, Predictors(x, beta), sums, withCurvature);

    public override ReadOnlySpan<Memory<double>> Scores(Block x, double[][] beta) => Scores(x, Predictors(x, beta));

    protected override Point Read(Layout layout, double[] beta, Sums sums, bool withCurvature)
    {
        double[] gradient =
        [
            .. Enumerable.Range(1, Equations).SelectMany(k => layout.ToColumns(Gradient(layout, sums, k))),
        ];
        double[] extents = Vectors.Repeated(layout.ToColumns(sums.Maxima), Equations);
        Curvature? curvature = withCurvature
            ? new Curvature(Hessian(layout, sums), extents, sums.Totals[Information], sums.Totals[ResidualMass])
            : null;
        return new Point(beta, sums.Totals[LogLikelihood], gradient, curvature);
    }

    /// <summary>The scores, given X·β for each class from 1 on.</summary>
    protected abstract ReadOnlySpan<Memory<double>> Scores(Block x, ReadOnlySpan<Memory<double>> t);

    /// <summary>Adds one block, given X·β for each class from 1 on. The buffers are its to change.</summary>
    protected abstract void Add(Block x, ReadOnlySpan<Memory<double>> t, Sums sums, bool withCurvature);

    protected abstract IGram Hessian(Layout layout, Sums sums);

    protected static Span<double> Gradient(Layout layout, Sums sums, int number) =>
        sums.Totals.Slice(Head + ((number - 1) * layout.SlotCount), layout.SlotCount);

    protected Span<double> Gram(Layout layout, Sums sums, int index) =>
        sums.Totals.Slice(Head + (Equations * layout.SlotCount) + (index * layout.GramLength), layout.GramLength);

    /// <summary>
    /// Puts a matrix together from the one that each pair of classes k ≤ l, both from 1 on, is given.
    /// </summary>
    protected IGram Assemble(Layout layout, Sums sums, Func<int, int, int> gramOf) =>
        layout.Form.ReadBlocks(layout, Equations, (e, f) => Gram(layout, sums, gramOf(e + 1, f + 1)), []);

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
