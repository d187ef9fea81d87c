namespace VectorEngine.Tests;

/// <summary>The elastic net on models of three classes, against their log-likelihoods in plain arithmetic.</summary>
public class PenaltyPathTests
{
    private const string Formula = "k ~ x + z + far + g + h";

    [Theory]
    [InlineData(ModelKind.Multinomial, 1, false)]
    [InlineData(ModelKind.Multinomial, 0.5, false)]
    [InlineData(ModelKind.Multinomial, 1, true)]
    [InlineData(ModelKind.Multinomial, 0.5, true)]
    [InlineData(ModelKind.Ordinal, 0.5, false)]
    [InlineData(ModelKind.Ordinal, 1, true)]
    public void A_penalised_fit_of_any_model_meets_the_optimality_conditions(
        ModelKind kind,
        double alpha,
        bool isSparse
    )
    {
        using var problem = new Problem(SparseTests.Rows(4), Formula, kind);
        SolverOptions options = isSparse ? SparseTests.Sparse(Problem.Options) : Problem.Options;
        Design design = LargeDesigns.Prepare(problem.Design, options);
        ClassModel model = kind == ModelKind.Ordinal ? new OrdinalModel(3) : new MultinomialModel(3);
        var path = PenaltyPath.Find(design, model, alpha, options);
        double lambda = path.LargestLambda / 10;
        int coefficients = model.Equations * design.Columns;
        double[] Slopes(double[] beta) => [.. beta[..coefficients].Where((_, i) => i % design.Columns > 0)];

        Assert.Equal(isSparse, design.Layout.IsSparse);
        Assert.All(Slopes(path.MoveTo(1.0001 * path.LargestLambda).Parameters), b => Assert.Equal(0, b));
        Solution fit = path.MoveTo(lambda);

        Assert.True(fit.Converged);
        Assert.InRange(Slopes(fit.Parameters).Count(b => b != 0), 2, Slopes(fit.Parameters).Length - 1);
        Close(LogLikelihood(problem, kind, fit.Parameters), fit.LogLikelihood);
        foreach ((int i, double b) in fit.Parameters.Index())
        {
            double[] x = problem.Column(i < coefficients ? i % design.Columns : 0);
            double mean = x.Average(),
                deviation = Math.Sqrt(x.Average(value => (value - mean) * (value - mean))),
                nudge = 1e-4 / x.Max(Math.Abs);
            double At(double move) =>
                LogLikelihood(
                    problem,
                    kind,
                    Vectors.Plus(fit.Parameters, move, Vectors.Axis(fit.Parameters.Length, i))
                );
            double gradient = (At(nudge) - At(-nudge)) / (2 * nudge * x.Length),
                lasso = lambda * alpha * deviation;
            double pull = gradient - (lambda * (1 - alpha) * deviation * deviation * b);
            Close(b == 0 ? Math.Clamp(pull, -lasso, lasso) : Math.CopySign(lasso, b), pull, 0, 1e-8 * x.Max(Math.Abs));
        }
    }

    [Fact]
    public void Folds_score_a_model_of_several_classes_on_the_rows_that_it_has_not_seen()
    {
        using var problem = new Problem(SparseTests.Rows(4), Formula, ModelKind.Multinomial);
        double[] shares =
        [
            .. problem.Table["k"].Values().CountBy(k => k).Select(k => (double)k.Value / problem.X.Length),
        ];
        double withoutSlopes = -2 * shares.Sum(share => share * Math.Log(share));

        (double Mean, double Error)[] curve = Folds.Deviances(
            _ => problem.Design,
            new MultinomialModel(3),
            [10, 0.02],
            1,
            new(5, 1, WholeRows: false),
            Problem.Options,
            _ => { }
        );

        Assert.InRange(curve[0].Mean, withoutSlopes, 1.02 * withoutSlopes);
        Assert.InRange(curve[1].Mean, 0, curve[0].Mean);
    }

    private static double LogLikelihood(Problem problem, ModelKind kind, double[] beta)
    {
        double Probability(double[] x, int k)
        {
            double t = Problem.Dot(x, beta);
            double AtMost(int cut) =>
                cut < 0 ? 0
                : cut > 1 ? 1
                : 1 / (1 + Math.Exp(t - beta[x.Length + cut]));
            double[] odds = [1, Math.Exp(t), Math.Exp(Problem.Dot(x, beta[x.Length..]))];
            return kind == ModelKind.Ordinal ? AtMost(k) - AtMost(k - 1) : odds[k] / odds.Sum();
        }

        return problem.X.Zip(problem.Table["k"].Values(), (x, k) => Math.Log(Probability(x, (int)k))).Sum();
    }
}
