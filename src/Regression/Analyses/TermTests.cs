namespace VectorEngine.Regression.Analyses;

/// <summary>R's <c>drop1(test = "LRT")</c>.</summary>
internal static class TermTests
{
    /// <summary>One for each term that is not a margin of another; null if the fit did not converge.</summary>
    public static TermTest[]? Of(Fitted fitted, IProgress<WorkProgress>? progress)
    {
        (Frame frame, Solution solution) = (fitted.Frame, fitted.Solution);

        if (!solution.Converged)
        {
            return null;
        }

        var whole = SubmodelFit.Of(Submodel.Whole(frame), solution);
        CodedTerm[] terms = [.. new Hierarchy(frame.Formula).Droppable(whole.Model)];
        var near = Neighbours.Of(whole, frame, fitted.Solver);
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
