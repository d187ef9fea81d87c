namespace VectorEngine.Tests;

[Trait("Layer", "Simd")]
public class CurvatureTests
{
    private const string Formula = "y ~ x + g + h + h:z";

    [Theory]
    [InlineData("dense")]
    [InlineData("sparse")]
    [InlineData("implicit")]
    public void Every_kind_multiplies_and_bounds_a_steps_reach(string kind)
    {
        using var problem = new Problem(SparseTests.Rows(4), Formula);
        ICurvature a = AtZero(problem, kind);
        double[] v = new Random(1).Normals(a.Size),
            w = Vectors.Filled(problem.X.Length, 0.25);

        Close(problem.GramTimes(w, v), a.Times(v));
        Close(v.Select((_, j) => problem.GramTimes(w, Vectors.Axis(a.Size, j))[j]), a.Diagonal());
        Assert.All(problem.X, row =>
            Assert.InRange(v.Where((_, j) => row[j] != 0).Sum(Math.Abs), 0, a.Reach(v) + 1e-12)
        );
        Assert.Equal(kind != "implicit", a is IGram);
    }

    [Theory]
    [InlineData("dense")]
    [InlineData("sparse")]
    public void A_stored_kind_solves_for_any_of_its_columns(string kind)
    {
        using var problem = new Problem(SparseTests.Rows(4), Formula);
        var a = (IGram)AtZero(problem, kind);
        int[] some = [.. Enumerable.Range(0, a.Size).Where(j => j % 3 != 1)];
        double[] v = new Random(1).Normals(some.Length),
            product = a.Times(Vectors.Spread(v, some, a.Size));

        Close(v, a.Select(some).Factor(0, Problem.Execution).Solve(Vectors.Pick(product, some)));
    }

    private static ICurvature AtZero(Problem problem, string kind)
    {
        Design design =
            kind == "sparse"
                ? SparseDesign.Always(problem.Design, SparseTests.Sparse(Problem.Options))
                : problem.Design;
        BinomialModel model = Problem.Options.Binomial;
        IObjective likelihood =
            kind == "implicit"
                ? model.ImplicitLikelihoodOf(design, Problem.Execution)
                : model.LikelihoodOf(design, Problem.Execution);
        return likelihood.Evaluate(new double[design.Columns], withCurvature: true).Curvature.Operator;
    }
}
