namespace VectorEngine.Regression;

/// <summary>Puts names and inference on a solver's numbers.</summary>
internal sealed class FitResults(Frame frame, FitOptions options, Execution execution)
{
    private readonly double? nullLogLikelihood = NullModel.LogLikelihood(frame, execution);

    // The same for every fit of a path.
    private readonly string[] dataWarnings =
    [
        .. DataWarnings.Of(frame, options).Union(ClusterAdvice.Warnings(frame, options)),
    ];

    public LogisticFit Describe(Estimate estimate)
    {
        Solution solution = estimate.Solution;
        ScanSummary totals = frame.Totals;
        var names = new ParameterNames(frame);
        CoefficientList coefficients = Coefficients(estimate, names);
        Separation? separation = Advice.Separation(frame, estimate, coefficients);

        FitStatus status =
            !solution.Converged ? FitStatus.NotConverged
            : solution.Separation is null ? FitStatus.Converged
            : FitStatus.Separated;
        bool counted = estimate.Penalty is null,
            tested = counted && status == FitStatus.Converged && !options.Firth;
        double logLikelihood = solution.LogLikelihood + totals.LogBinomial;
        int nullRank = frame.Terms.HasIntercept ? frame.Classes.Count - 1 : 0;
        return new LogisticFit
        {
            Status = status,
            Kind = frame.Family.Kind,
            Link = frame.Family.LinkName,
            Formula = frame.Formula.Text,
            Response = frame.Roles.Response.Label,
            Trials = frame.Roles.Trials?.Label,
            Where = options.Where,
            Classes = frame.Classes.Names,
            Rows = totals.Rows,
            RowsDropped = totals.Dropped,
            MissingByColumn = frame.MissingByColumn,
            Observations = totals.Observations,
            WeightType = frame.Roles.Weights is null ? null : options.WeightType,
            ClassCounts = frame.ClassTotals,
            Iterations = solution.Iterations,
            Backend = Backend.Current.Name,
            Covariance = options.IsRobust ? Covariance.Robust : Covariance.Model,
            Clusters = frame.Clusters is { } clusters
                ? new() { Column = options.ClusterBy!, Count = clusters.Count }
                : null,
            Uncertainty = FitCovariance.Of(solution),
            Firth = options.Firth,
            Coefficients = coefficients,
            Factors =
            [
                .. frame.Terms.Factors.Select(term => new FactorTest
                {
                    Term = term.Label,
                    Wald = Wald(solution, coefficients, term, names.Of(term)),
                }),
            ],
            LogLikelihood = logLikelihood,
            Deviance = Math.Max(0, 2 * (totals.Saturated - solution.LogLikelihood)),
            NullDeviance = Distributions.Finite(2 * (totals.Saturated - nullLogLikelihood)),
            ResidualDf = counted && totals.Observations >= solution.Rank ? totals.Observations - solution.Rank : null,
            Aic = counted ? 2 * (solution.Rank - logLikelihood) : null,
            Bic = counted ? (solution.Rank * Math.Log(totals.Observations)) - (2 * logLikelihood) : null,
            LikelihoodRatio =
                tested && nullLogLikelihood is double least
                    ? Distributions.Test(2 * (solution.LogLikelihood - least), solution.Rank - nullRank)
                    : null,
            Separation = separation,
            Penalty = estimate.Penalty,
            Components = estimate.Components,
            Warnings = [.. Advice.Warnings(frame, estimate, dataWarnings, coefficients.Inference, separation)],
        };
    }

    private CoefficientList Coefficients(Estimate estimate, ParameterNames names)
    {
        Solution solution = estimate.Solution;
        var coefficients = new CoefficientList(names, solution.Parameters, Inference.Of(solution, frame.Terms))
        {
            LeastSquares = estimate.LeastSquares,
            Profiles = estimate.Profiles,
        };
        bool areFinite = double.IsFinite(Kernel.SumAbs(solution.Parameters));
        for (int i = 0; !areFinite && i < coefficients.Count; i++)
        {
            if (coefficients[i].Estimate is double value && !double.IsFinite(value))
            {
                string term = Show.Quoted(coefficients[i].Term);
                throw new InputException($"The estimate for {term} is too large for a float64. Rescale its column.");
            }
        }

        return coefficients;
    }

    /// <summary>βᵀV⁻¹β over those of a term's parameters that are not aliased.</summary>
    private ChiSquareTest? Wald(Solution solution, CoefficientList coefficients, Term term, int[] all)
    {
        if (
            solution.Covariance is null
            || (solution.Unidentified is { } open && Array.Exists(all, i => open[i] && !coefficients.IsAliased(i)))
        )
        {
            return null;
        }

        int[] parameters = Array.FindAll(all, i => !coefficients.IsAliased(i));
        return
            ClusterAdvice.CanTest(frame, options, term, parameters.Length)
            && solution.Covariance.Wald(parameters, solution.Parameters, execution) is double chiSquare
            ? Distributions.Test(chiSquare, parameters.Length)
            : null;
    }
}
