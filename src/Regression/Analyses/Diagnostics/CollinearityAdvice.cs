namespace VectorEngine.Regression.Analyses.Diagnostics;

/// <summary>
/// Says what large condition numbers come from. A rare reference level, or a column far from zero, raises kx and VIF as
/// real collinearity does, but needs another remedy or none.
/// </summary>
internal sealed class CollinearityAdvice
{
    /// <summary>Lesaffre and Marx's limit for kx and kw.</summary>
    public const double LargeCondition = 30;

    /// <summary>Their limit for rwx.</summary>
    public const double LargeRatio = 5;

    /// <summary>The usual limit for a VIF.</summary>
    public const double LargeVif = 10;

    /// <summary>How a message about real collinearity starts.</summary>
    public const string Collinear = "The terms are collinear (kx > 30)";

    // A column whose mean is this many standard deviations has a VIF of 10 against a constant.
    private const double FarFromZero = 3;

    private const int MostCausesNamed = 3;

    private readonly ModelTerms terms;
    private readonly ModelTerms mainEffects;
    private readonly double[] means,
        deviations;

    private CollinearityAdvice(Frame frame, Execution execution)
    {
        terms = frame.Terms;
        IEnumerable<TermPart[]> each = terms.Predictors.Select((_, p) => new[] { new TermPart(p, Contrast: false) });
        mainEffects = new ModelTerms(hasIntercept: true, terms.Predictors, each);
        Design plain = frame.Design.With(mainEffects);
        (means, deviations) = (
            Moments.Find(plain, execution) ?? throw FrameChecks.Overflow(frame.With(mainEffects), execution)
        ).For(plain);
    }

    /// <param name="vifs">Each design column's VIF, or 0.</param>
    /// <param name="kx">The condition number of the design.</param>
    /// <param name="kw">That of the information, if there is one.</param>
    /// <param name="execution">For one pass, which is taken only if kx is large.</param>
    public static string Message(Frame frame, double[] vifs, double kx, double? kw, Execution execution)
    {
        string nearlySeparated =
            "The data is nearly separated (rwx > 5 and kw > 30): the estimates rest on few "
            + "rows, and Wald tests mislead. Try "
            + (
                frame.Family is { Link: not null, IsLogistic: false }
                    ? "profile intervals (FitOptions.Profile)."
                    : "Firth's method (FitOptions.Firth)."
            );
        bool separated = kw > LargeCondition && kw / kx > LargeRatio;
        if (!(kx > LargeCondition))
        {
            return separated ? nearlySeparated
                : kw is null ? "There is no sign of collinearity."
                : "There is no sign of collinearity or of near-separation.";
        }

        return new CollinearityAdvice(frame, execution).Explain(vifs) + (separated ? " " + nearlySeparated : "");
    }

    private string Explain(double[] vifs)
    {
        IEnumerable<int> predictors = Enumerable.Range(0, terms.Predictors.Count);
        string[] causes =
        [
            .. predictors.Where(HasRareReference).Take(MostCausesNamed).Select(RareReference),
            .. predictors
                .Where(IsFar)
                .GroupBy(p => terms.Predictors[p].Variable.Columns[0])
                .Select(uses => uses.MinBy(p => terms.Predictors[p].Variable.Label.Length))
                .OrderByDescending(p => Math.Abs(Mean(p)) / deviations[ColumnOf(p)])
                .Take(MostCausesNamed)
                .Select(Far),
        ];
        Term[] inflated = [.. terms.Terms.Where(term => IsInflated(term, vifs))];
        if (
            inflated.Where(term => !IsInflatedByCoding(term)).Select(term => term.Label).ToArray() is
            { Length: > 0 } real
        )
        {
            return $"{Collinear}: predictions hold, but the coefficients of {Show.List(real.Select(Show.Quoted))} are "
                + "poorly told apart. Drop some of those terms, or use a ridge (FitOptions.Penalty, "
                + "with Penalty.Alpha 0) "
                + "or principal components (FitOptions.Components).";
        }

        string finding =
            inflated.Length == 0
                ? "kx is above 30, but no term is nearly determined by the others."
                : "kx is above 30 and some VIFs are high, which the way the terms are coded can explain.";
        return string.Join(' ', [finding, .. causes, "Predictions are not affected."]);
    }

    /// <summary>Whether a column's VIF is large, beyond what a factor's own other levels account for.</summary>
    private bool IsInflated(Term term, double[] vifs)
    {
        bool againstReference = term.Parts is [{ Contrast: true }];
        return Enumerable
            .Range(0, term.Columns)
            .Any(k =>
                vifs[term.FirstColumn + k] > LargeVif * (againstReference ? OwnVif(term.Parts[0].Predictor, k + 1) : 1)
            );
    }

    /// <summary>
    /// A product with a column far from zero, or with nearly all of a factor, is nearly its other part.
    /// </summary>
    private bool IsInflatedByCoding(Term term)
    {
        bool IsOffCentre(TermPart part) => IsFar(part.Predictor) || HasRareReference(part.Predictor);
        bool Shares(Term other) =>
            other.Parts.Any(theirs =>
                term.Parts.Any(own =>
                    terms
                        .Predictors[own.Predictor]
                        .Variable.Columns.Intersect(terms.Predictors[theirs.Predictor].Variable.Columns)
                        .Any()
                )
            );
        if (!terms.HasIntercept && terms.Terms.Any(other => other.Parts.Any(part => IsFar(part.Predictor))))
        {
            // Without an intercept, VIF is not centred.
            return term.Group >= 0 || term.Parts.Any(IsOffCentre);
        }

        return terms.Terms.Any(other =>
            other != term && Shares(other) && other.Parts.Concat(term.Parts).Any(IsOffCentre)
        );
    }

    private int ColumnOf(int predictor) => mainEffects.Terms[predictor].FirstColumn;

    /// <summary>A number's mean, or the share of a factor's level.</summary>
    private double Mean(int predictor, int level = 0) => means[ColumnOf(predictor) + level];

    /// <summary>A level's VIF in a model of its factor alone.</summary>
    private double OwnVif(int factor, int level) =>
        (1 - Mean(factor, level)) * (Mean(factor, level) + Mean(factor)) / Mean(factor);

    private bool IsFar(int p) =>
        terms.Predictors[p] is { Levels: null, Variable.Width: 1 }
        && deviations[ColumnOf(p)] is > 0 and double deviation
        && Math.Abs(Mean(p)) > FarFromZero * deviation;

    private bool HasRareReference(int p) =>
        terms.Predictors[p].Levels is { Count: > 1 } levels
        && Enumerable.Range(1, levels.Count - 1).Max(level => Mean(p, level)) > LargeVif * Mean(p);

    private string RareReference(int p)
    {
        (Variable variable, Levels? levels) = terms.Predictors[p];
        return $"The reference level {Show.Quoted(levels!.NameOf(0))} of {Show.Quoted(variable.Label)} is rare "
            + $"({Numbers.Significant(100 * Mean(p), 2)}% of the data), and each other level is measured against it, "
            + "which inflates their VIFs and standard errors. Judge the factor by its GVIF and its Wald test, "
            + "and merge that level or make a common one the reference, with relevel().";
    }

    private string Far(int p)
    {
        string text = Show.Printable(terms.Predictors[p].Variable.Syntax.Text);
        double step = Math.Pow(10, Math.Floor(Math.Log10(deviations[ColumnOf(p)])));
        string centre = Numbers.Significant(Math.Round(Math.Abs(Mean(p)) / step) * step, 15);
        return $"{Show.Quoted(terms.Predictors[p].Variable.Label)} lies far from zero for its spread, which blurs the "
            + "intercept and any power or interaction that holds it. If those matter, centre it, as in "
            + $"I({text} {(Mean(p) < 0 ? '+' : '-')} {centre}).";
    }
}
