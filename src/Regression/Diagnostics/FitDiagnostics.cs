namespace VectorEngine.Regression;

/// <summary>Adds collinearity and goodness of fit to a result.</summary>
internal static class FitDiagnostics
{
    public static LogisticFit Add(LogisticFit fit, Frame frame, Estimate estimate, Execution execution)
    {
        fit = AddGoodness(fit, frame, estimate, execution);
        return estimate.Solution.Basis is { Kept.Length: > 0 } basis
            ? AddCollinearity(fit, frame, estimate, Collinearity.Of(basis, execution), execution)
            : fit;
    }

    private static LogisticFit AddCollinearity(
        LogisticFit fit,
        Frame frame,
        Estimate estimate,
        Collinearity collinearity,
        Execution execution
    )
    {
        int[] kept = estimate.Solution.Basis!.Kept;
        double kx = collinearity.DesignCondition();
        double? kw = estimate.Solution.Information is var (working, factor)
            ? Distributions.Finite(collinearity.InformationCondition(working, factor))
            : null;
        FactorTest WithInflation(FactorTest test, Term term)
        {
            int[] columns = [.. kept.Where(j => j >= term.FirstColumn && j < term.FirstColumn + term.Columns)];
            double log = columns.Length > 0 ? collinearity.LogInflation(columns) : double.NaN;
            return test with
            {
                Gvif = Distributions.Finite(Math.Exp(log)),
                GvifAdjusted = Distributions.Finite(Math.Exp(log / (2 * columns.Length))),
            };
        }

        double[] vifs = new double[frame.Columns];
        foreach (int column in kept.Where(column => column > 0 || !frame.Terms.HasIntercept))
        {
            vifs[column] = Distributions.Finite(collinearity.Inflation(column)) ?? 0;
        }

        string message = CollinearityAdvice.Message(frame, vifs, kx, kw, execution);
        return fit with
        {
            Coefficients = ((CoefficientList)fit.Coefficients).WithVifs(vifs),
            Factors = [.. fit.Factors.Zip(frame.Terms.Factors, WithInflation)],
            Conditioning = new Conditioning
            {
                Kx = Distributions.Finite(kx),
                Kw = kw,
                Rwx = Distributions.Finite(kw / kx),
                Message = message,
            },
        };
    }

    private static LogisticFit AddGoodness(LogisticFit fit, Frame frame, Estimate estimate, Execution execution)
    {
        var equations = new Equations(
            frame.Family,
            frame.Classes.Count,
            frame.Design.Layout,
            estimate.Solution.Parameters
        );
        double best = -2 * frame.Totals.Saturated;
        var goodness = new GoodnessOfFit
        {
            McFaddenR2 = Distributions.Finite(1 - ((fit.Deviance + best) / (fit.NullDeviance + best))),
        };

        // The χ² distributions hold only at a finite maximum with a known number of parameters.
        bool testable = fit.Status == FitStatus.Converged && fit.Penalty is null,
            linear = !frame.Family.IsBounded;
        if ((testable || linear) && Patterns.Of(frame, equations, execution) is { } patterns)
        {
            int df = (patterns.Count * (frame.Classes.Count - 1)) - estimate.Solution.Rank;
            (double pearson, double deviance) = patterns.Statistics();
            goodness = goodness with { Patterns = patterns.Count, EmptyCells = patterns.EmptyCells };
            goodness =
                !testable || df < 1
                    ? goodness
                    : goodness with
                    {
                        Pearson = Distributions.Finite(pearson),
                        PearsonP = Distributions.ChiSquareTail(Distributions.Finite(pearson), df),
                        Deviance = Distributions.Finite(deviance),
                        DevianceP = Distributions.ChiSquareTail(Distributions.Finite(deviance), df),
                        Df = df,
                    };
            if (linear && patterns.EmptyCells > 0)
            {
                fit = fit with
                {
                    Warnings =
                    [
                        .. fit.Warnings,
                        $"{Show.Count(patterns.EmptyCells, "cell")} of the table of patterns by classes "
                            + $"{(patterns.EmptyCells == 1 ? "is" : "are")} empty: {patterns.DescribeEmpty(frame)}.",
                    ],
                };
            }
        }

        return fit with
        {
            GoodnessOfFit = goodness with
            {
                HosmerLemeshow =
                    testable && frame.Classes.Count == 2 ? HosmerLemeshow.Test(frame, equations, execution) : null,
            },
        };
    }
}
