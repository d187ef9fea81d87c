namespace VectorEngine.Regression;

/// <summary>The likelihood-ratio test of a term: the fit against the same without the term's columns.</summary>
public sealed record TermTest
{
    /// <summary>The term, such as <c>purpose</c> or <c>purpose:age</c>.</summary>
    public string Term { get; init; } = "";

    /// <summary>The rise in deviance without it; null if that fit did not converge.</summary>
    public double? ChiSquare { get; init; }

    /// <summary>The parameters that go with it; 0 if the other terms determine it.</summary>
    public int Df { get; init; }

    /// <summary>The upper tail probability; null without a statistic, or on no degree of freedom.</summary>
    public double? P { get; init; }
}

/// <summary>R's <c>drop1(test = "LRT")</c>.</summary>
internal static class TermTests
{
    /// <summary>One for each term that is not a margin of another; null if the fit did not converge.</summary>
    public static TermTest[]? Of(
        Frame frame,
        Solution solution,
        SolverOptions options,
        IProgress<WorkProgress>? progress
    )
    {
        if (!solution.Converged)
        {
            return null;
        }

        var whole = SubmodelFit.Of(Submodel.Whole(frame), solution);
        CodedTerm[] terms = [.. new Hierarchy(frame.Formula).Droppable(whole.Model)];
        var near = Neighbours.Of(whole, frame, options);
        TermTest Test(CodedTerm term, int done)
        {
            progress?.Report(new("Testing the terms", done / (double)terms.Length));
            SubmodelFit without = near.Without(term).Fit(double.NegativeInfinity)!;
            int df = whole.Rank - without.Rank;
            double? chiSquare =
                df == 0 ? 0
                : without.Converged ? Math.Max(0, 2 * (whole.LogLikelihood - without.LogLikelihood))
                : null;
            return new TermTest
            {
                Term = term.Term.Label,
                ChiSquare = chiSquare,
                Df = df,
                P = Distributions.ChiSquareTail(chiSquare, df),
            };
        }

        return [.. terms.Select(Test)];
    }
}
