namespace VectorEngine.Tests;

public class ConstraintTests
{
    /// <summary>With the slopes of x and z held equal in each equation, the model is that of their sum.</summary>
    [Theory]
    [InlineData(ModelKind.Multinomial, false)]
    [InlineData(ModelKind.Multinomial, true)]
    [InlineData(ModelKind.Ordinal, false)]
    [InlineData(ModelKind.Ordinal, true)]
    public void A_constrained_climb_reaches_the_smaller_models_maximum(ModelKind kind, bool isSparse)
    {
        using var problem = new Problem(SparseTests.Rows(4), "k ~ x + z + h", kind);
        ClassModel model = kind == ModelKind.Ordinal ? new OrdinalModel(3) : new MultinomialModel(3);
        Design design = isSparse ? SparseDesign.Always(problem.Design, Problem.Options) : problem.Design;
        IObjective likelihood = model.LikelihoodOf(design, Problem.Execution);
        double[] start = model.Start(design.Layout, [1, 1, 1]);
        double[] Gap(int equation) =>
            Vectors.Spread([1, -1], [(equation * design.Columns) + 1, (equation * design.Columns) + 2], start.Length);
        IFactor factor = likelihood.Evaluate(start, withCurvature: true).Curvature.Hessian.Factor(0, Problem.Execution);
        var constraint = new Constraint(
            [.. Enumerable.Range(0, model.Equations).Select(Gap)],
            factor,
            Problem.Execution
        );

        Ascent ascent = Newton.Maximise(new Constrained(likelihood, constraint), start, new(), Problem.Execution);

        LogisticFit smaller = LogisticRegression.Fit(problem.Table, "k ~ I(x + z) + h", new() { Model = kind });
        Assert.True(ascent.Converged);
        Close(smaller.Deviance, -2 * ascent.Last.Value, 1e-12);
        Assert.All(constraint.Contrasts, gap => Close(0, Problem.Dot(gap, ascent.Beta)));
    }
}
