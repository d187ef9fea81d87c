namespace VectorEngine.Tests;

/// <summary>A link that the product lacks, to show that one small type is all that it takes.</summary>
public class LinkTests
{
    private static readonly FitOptions LogLog = new()
    {
        Family = new BinomialFamily(ModelKind.Logistic, "cloglog", "Complementary log-log", new ComplementaryLogLog()),
        Diagnostics = true,
    };

    [Fact]
    public void A_new_link_is_fitted_scored_and_evaluated()
    {
        using Table table = Data.Rows("y,g 1,a 0,a 0,a 0,a 1,b 1,b 1,b 0,b 0,b");
        LogisticFit fit = LogisticRegression.Fit(table, "y ~ g", LogLog);
        double a = Math.Log(-Math.Log(0.75)), b = Math.Log(-Math.Log(0.4));
        Assert.Equal(SeparationKind.None, fit.Separation.Kind);
        Close([a, b - a], fit.Coefficients.Select(c => c.Estimate.Value), 1e-9);
        Close(Math.Sqrt(0.25 / 0.75 / 4) / -Math.Log(0.75), fit.Coefficients[0].StdError, 1e-7);
        Assert.Null(fit.Coefficients[1].OddsRatio);
        Close([0.25, 0.6], fit.Model.Scores(table)[3..5], 1e-9);
        Close(0.6, fit.Model.ForRows().Score([], ["b"]), 1e-9);
        Close(-fit.LogLikelihood / 9, fit.Model.Evaluate(table).LogLoss, 1e-9);
    }

    [Fact]
    public void A_new_link_gets_the_separation_verdict() =>
        Assert.Equal([4, 5], Data.Fit("y,g 1,a 0,a 1,b 0,b 0,c 0,c", "y ~ g", LogLog).Separation.ListRows());

    [Fact]
    public void Methods_that_are_derived_for_the_logit_refuse_it() =>
        Refused(() => Data.Fit("y,x 0,1 1,2", "y ~ x", LogLog with { Firth = true }), "cloglog", "Firth");

    private sealed class ComplementaryLogLog : Link
    {
        public override double Probability(double t) => OrdinalModel.OneLessExp(Math.Exp(t));

        public override double Complement(double t) => Math.Exp(-Math.Exp(t));

        public override double Predictor(double probability) => Math.Log(-Math.Log(1 - probability));

        public override double Terms(ReadOnlySpan<double> t, ReadOnlySpan<double> events, ReadOnlySpan<double> trials, Span<double> r, Span<double> w)
        {
            double sum = 0;
            for (int i = 0; i < t.Length; i++)
            {
                double u = Math.Exp(t[i]), p = Probability(t[i]), others = (trials.IsEmpty ? 1 : trials[i]) - events[i];
                double slope = u * Complement(t[i]) / p;
                sum += (events[i] * Math.Log(p)) - (others * u);
                r[i] = (events[i] * slope) - (others * u);
                w[i] = (events[i] * slope * ((u / p) - 1)) + (others * u);
            }

            return sum;
        }
    }
}
