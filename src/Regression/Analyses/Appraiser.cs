namespace VectorEngine.Regression.Analyses;

/// <summary>What is said of every fit, whatever else was asked for.</summary>
internal sealed record Appraisal(
    Separation? Separation,
    FactorTest[] Factors,
    double? NullDeviance,
    ChiSquareTest? LikelihoodRatio,
    string[] Warnings
);

/// <summary>Appraises the fits of one frame, of which a path has many.</summary>
internal sealed class Appraiser(Frame frame, FitOptions options, Execution execution)
{
    private const string Stalled =
        "The fit did not converge, and the estimates are only where it stopped. "
        + "Look for extreme values and nearly dependent terms.";

    private readonly double? nullLogLikelihood = NullModel.LogLikelihood(frame, execution);
    private readonly string[] ofData =
    [
        .. DataWarnings.Of(frame, options).Union(ClusterAdvice.Warnings(frame, options)),
    ];

    public Appraisal Of(Fitted fitted)
    {
        Solution solution = fitted.Solution;
        Separation? separation = SeparationAdvice.Of(fitted);
        int nullRank = frame.Terms.HasIntercept ? frame.Classes.Count - 1 : 0;
        return new(
            separation,
            [
                .. frame.Terms.Factors.Select(term => new FactorTest
                {
                    Term = term.Label,
                    Wald = Wald(solution, fitted.Coefficients, term),
                }),
            ],
            Distributions.Finite(2 * (frame.Summary.Saturated - nullLogLikelihood)),
            fitted.IsTestable && !options.Firth && nullLogLikelihood is double least
                ? Distributions.Test(2 * (solution.LogLikelihood - least), solution.Rank - nullRank)
                : null,
            [.. Warnings(fitted.Estimate, fitted.Coefficients.Inference, separation)]
        );
    }

    /// <summary>βᵀV⁻¹β over those of a term's parameters that are not aliased.</summary>
    private ChiSquareTest? Wald(Solution solution, CoefficientList coefficients, Term term)
    {
        int[] all = frame.ParameterNames.Of(term);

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

    private IEnumerable<string> Warnings(Estimate estimate, Inference inference, Separation? separation)
    {
        if (separation is { Kind: not SeparationKind.None })
        {
            yield return separation.Message;
        }
        else if (!estimate.Solution.Converged && !estimate.Warnings.Contains(LinearProbabilityFamily.Boundary))
        {
            yield return Stalled;
        }

        foreach (string warning in estimate.Warnings.Concat(ofData))
        {
            yield return warning;
        }

        if (estimate.Solution.HasSingularInformation)
        {
            yield return "There are no standard errors: some estimate rests on rows that are fitted as 0 or 1, "
                + "which have no expected information. Look for extreme values, or use the logit link.";
        }

        if (WithoutErrors(estimate.Solution, inference) is { Length: > 0 } untested)
        {
            yield return $"The levels of {Show.List(untested.Select(term => Show.Quoted(term.Label)))} have no "
                + "standard errors, which would take too long to find for so many. Other terms' errors allow for them.";
        }

        if (inference.Aliased is { Length: > 0 } aliased)
        {
            string Equation(int k) =>
                Show.Printable($"{frame.Terms.ColumnNames[aliased[k]]} = {inference.Relations[k]}");
            yield return $"Dropped {Show.Count(aliased.Length, "aliased term")}, which the others determine: "
                + $"{Show.List(aliased.Length, Equation, 5)}.";
        }
    }

    /// <summary>The large factors that have estimates and no standard errors, in a fit that was to find them.</summary>
    private Term[] WithoutErrors(Solution solution, Inference inference)
    {
        bool HasEstimate(int column) =>
            solution.Unidentified?[column] != true && Array.BinarySearch(inference.Aliased, column) < 0;
        bool Lacks(Term term) =>
            term.IsLarge
            && !inference.StdErrors.AsSpan(term.FirstColumn, term.Columns).ContainsAnyExcept(0)
            && Enumerable.Range(term.FirstColumn, term.Columns).Any(HasEstimate);
        return inference.StdErrors is null ? [] : [.. frame.Terms.Factors.Where(Lacks)];
    }
}
