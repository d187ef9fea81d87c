namespace VectorEngine.Solver;

/// <summary>How Regression still hears of a design that is not finite.</summary>
internal sealed class NonFiniteDesignException() : ArithmeticException("The design holds a value that is not finite.");

internal static class BinomialSolution
{
    public static BinomialFit Find(Design design, double trials, SolverOptions options) =>
        BinomialFit.Find(design, trials, options).OrThrow();
}

/// <summary>The entry points as Regression still calls them.</summary>
internal static class Pending
{
    public static T OrThrow<T>(this T? found)
        where T : class => found ?? throw new NonFiniteDesignException();

    extension(Basis)
    {
        public static Basis Of(Design design, Execution execution) => Basis.Find(design, execution).OrThrow();
    }

    extension(Components)
    {
        public static Components Of(Design design, int wanted, Execution execution) =>
            Components.Find(design, wanted, execution).OrThrow();
    }

    extension(FirthFit)
    {
        public static FirthFit Of(Design design, double trials, SolverOptions options) =>
            FirthFit.Find(design, trials, options).OrThrow();
    }

    extension(LinearFit)
    {
        public static LinearFit Of(Design design, double[] classTotals, SolverOptions options) =>
            LinearFit.Find(design, classTotals, options).OrThrow();
    }

    extension(ClassFit)
    {
        public static Solution Find(Design design, double[] classTotals, bool ordinal, SolverOptions options)
        {
            ClassModel model = ordinal
                ? new OrdinalModel(classTotals.Length)
                : new MultinomialModel(classTotals.Length);
            Solution solution = ClassFit.Find(design, model, classTotals, options);
            return solution.Verdict == Verdict.NotFinite ? throw new NonFiniteDesignException() : solution;
        }
    }

    extension(Folds)
    {
        public static (double Mean, double Error)[]? Deviances(
            Func<Func<Design, Design>, Design> designFor,
            double[] lambdas,
            double alpha,
            Dealing dealing,
            SolverOptions options,
            Action<double> progress
        ) =>
            Folds.Deviances(designFor, options.Binomial, lambdas, alpha, dealing, options, progress).OrThrow()
                is [_, ..] curve
                ? curve
                : null;
    }

    extension(Recovery)
    {
        /// <summary>A refusal of unscanned data may be about a row that should have been left out.</summary>
        public static T Run<T>(
            SolverOptions options,
            Func<SolverOptions, T> attempt,
            Func<T, IEnumerable<Solution>> solutions
        )
        {
            (T Result, Verdict Verdict) Attempt(SolverOptions own)
            {
                try
                {
                    T result = attempt(own);
                    return (result, solutions(result).Select(solution => solution.Verdict).DefaultIfEmpty().Max());
                }
                catch (Exception error)
                    when (error is NonFiniteDesignException || (error is InputException && own.TrustsNumbers))
                {
                    return (default!, Verdict.NotFinite);
                }
            }

            (T last, Verdict verdict) = Recovery.Settle(options, Attempt, each => each.Verdict);
            return verdict == Verdict.NotFinite ? throw new NonFiniteDesignException() : last;
        }
    }
}

/// <summary>More of them, whose signatures would clash there.</summary>
internal static class PendingPenalties
{
    extension(Moments)
    {
        public static Moments Of(Design design, Execution execution) => Moments.Find(design, execution).OrThrow();
    }

    extension(PenaltyPath)
    {
        public static PenaltyPath Of(Design design, double alpha, SolverOptions options) =>
            PenaltyPath.Find(design, options.Binomial, alpha, options).OrThrow();
    }
}
