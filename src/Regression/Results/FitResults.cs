namespace VectorEngine.Regression;

/// <summary>Puts names and inference on a solver's numbers.</summary>
internal sealed class FitResults(Frame frame, FitOptions options, Execution execution)
{
    private readonly double? nullLogLikelihood = NullModel.LogLikelihood(frame, execution);

    public LogisticFit Describe(Estimate estimate)
    {
        Solution solution = estimate.Solution;
        ScanSummary totals = frame.Totals;
        var names = new ParameterNames(frame);
        Coefficient[] coefficients = [.. names.Shown.Select(i => Coefficient(estimate, names, i))];
        Separation? separation = Advice.Separation(frame, estimate, names, coefficients);

        FitStatus status = !solution.Converged ? FitStatus.NotConverged : solution.Separation is null ? FitStatus.Converged : FitStatus.Separated;
        bool counted = estimate.Penalty is null, tested = counted && status == FitStatus.Converged && !options.Firth;
        double logLikelihood = solution.LogLikelihood + totals.LogBinomial;
        int nullRank = frame.Terms.HasIntercept ? frame.Classes.Count - 1 : 0;
        return new LogisticFit
        {
            Status = status,
            Kind = frame.Family.Kind,
            Formula = frame.Formula.Text,
            Response = frame.Roles.Response,
            Trials = frame.Roles.Trials,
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
            Firth = options.Firth,
            Coefficients = coefficients,
            Factors = [.. frame.Terms.Factors.Select(term => new FactorTest { Term = term.Label, Wald = Wald(estimate, names, term) })],
            LogLikelihood = logLikelihood,
            Deviance = Math.Max(0, 2 * (totals.Saturated - solution.LogLikelihood)),
            NullDeviance = Distributions.Finite(2 * (totals.Saturated - nullLogLikelihood)),
            ResidualDf = counted && totals.Observations >= solution.Rank ? totals.Observations - solution.Rank : null,
            Aic = counted ? 2 * (solution.Rank - logLikelihood) : null,
            Bic = counted ? (solution.Rank * Math.Log(totals.Observations)) - (2 * logLikelihood) : null,
            LikelihoodRatio = tested && nullLogLikelihood is double least ? Distributions.Test(2 * (solution.LogLikelihood - least), solution.Rank - nullRank) : null,
            Separation = separation,
            Penalty = estimate.Penalty,
            Components = estimate.Components,
            Warnings = [.. Advice.Warnings(frame, options, estimate, coefficients, separation)],
        };
    }

    private static bool IsAliased(Solution solution, ParameterNames names, int parameter) =>
        solution.Basis is { } basis && names.Column(parameter) is >= 0 and int column && Array.BinarySearch(basis.Kept, column) < 0;

    private string RelationOf(Basis basis, int column)
    {
        // Those before it that were not kept are the aliases before its own.
        int keptBefore = ~Array.BinarySearch(basis.Kept, column);
        return Advice.Relation(basis.Aliases[column - keptBefore], frame.Terms);
    }

    private Coefficient Coefficient(Estimate estimate, ParameterNames names, int i)
    {
        Solution solution = estimate.Solution;
        (string term, string? level) = (names.Term(i), names.Level(i));
        if (IsAliased(solution, names, i))
        {
            return new() { Term = term, Level = level, Aliased = true, Relation = RelationOf(solution.Basis!, names.Column(i)) };
        }

        if (solution.Unidentified?[i] == true)
        {
            return new() { Term = term, Level = level, Divergence = Math.Sign(solution.Separation!.Direction[i]) };
        }

        double value = double.IsFinite(solution.Parameters[i]) ? solution.Parameters[i] + 0.0
            : throw new InputException($"The estimate for {Show.Quoted(term)} is too large for a float64. Rescale its column.");
        double? error = solution.Covariance?.StdError(i) is > 0 and < double.PositiveInfinity and double norm ? norm : null;
        double? z = Distributions.Finite(value / error);
        double? OddsRatio(double? log) => frame.Family.HasOddsRatios && names.Column(i) >= 0 && log is double x ? Distributions.Finite(Math.Exp(x)) : null;
        return new Coefficient
        {
            Term = term,
            Level = level,
            Estimate = value,
            StdError = error,
            Z = z,
            P = Distributions.NormalTails(z),
            OddsRatio = OddsRatio(value),
            OddsRatioLow = OddsRatio(value - (Distributions.Z95 * error)),
            OddsRatioHigh = OddsRatio(value + (Distributions.Z95 * error)),
            LeastSquares = estimate.LeastSquares?[i],
            Profile = estimate.Profiles?[i],
        };
    }

    /// <summary>βᵀV⁻¹β over the term's coefficients in every equation.</summary>
    private ChiSquareTest? Wald(Estimate estimate, ParameterNames names, Term term)
    {
        Solution solution = estimate.Solution;
        int[] parameters = [.. names.Of(term).Where(i => !IsAliased(solution, names, i))];
        return !parameters.Any(i => solution.Unidentified?[i] == true) && solution.Covariance?.Wald(parameters, solution.Parameters, execution) is double chiSquare
            ? Distributions.Test(chiSquare, parameters.Length)
            : null;
    }
}
