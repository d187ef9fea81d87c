using static VectorEngine.Columnar.InputException;

namespace VectorEngine.Regression.Results;

/// <summary>The likelihood-ratio test of one fit against a larger one.</summary>
internal static class NestedFits
{
    // Two sums over the same rows agree to this share, in whatever order they were taken.
    private const double Rounding = 1e-9;

    public static ChiSquareTest Test(LogisticFit smaller, LogisticFit larger)
    {
        RequireMaximum(smaller, "smaller");
        RequireMaximum(larger, "larger");
        Require(
            smaller.Kind == larger.Kind,
            $"A {Family.Of(smaller.Kind).Name} model cannot be nested in a {Family.Of(larger.Kind).Name} model."
        );
        RequireSameRows(smaller, larger);
        if (Outside(smaller.Model.Plan.Terms, larger.Model.Plan.Terms) is { } stray)
        {
            throw new InputException(
                $"The fits are not nested: the smaller has {Show.Quoted(stray)}, and the larger does not."
                    + (
                        Outside(larger.Model.Plan.Terms, smaller.Model.Plan.Terms) is null
                            ? " Give the smaller first."
                            : ""
                    )
            );
        }

        int df = RankOf(larger) - RankOf(smaller);
        Require(df > 0, "The larger fit has no more parameters than the smaller, so there is nothing to test.");
        double rise = larger.LogLikelihood - smaller.LogLikelihood;
        Require(
            rise >= -Rounding * (1 + Math.Abs(smaller.LogLikelihood)),
            "The larger fit has the lower likelihood, so the two are not nested, or not on the same rows."
        );
        return Distributions.Test(2 * rise, df)!;
    }

    private static int RankOf(LogisticFit fit) => fit.Coefficients.Count(c => !c.Aliased);

    private static void RequireMaximum(LogisticFit fit, string which)
    {
        string? fault = fit switch
        {
            { Status: FitStatus.NotConverged } => "did not converge",
            { Firth: true } => "uses Firth's method",
            { Penalty: not null } => "has a penalty",
            { Components: not null } => "is on principal components",
            { Kind: ModelKind.LinearProbability } =>
                "is a linear-probability model, whose maximum may be on a boundary",
            _ => null,
        };
        Require(fault is null, $"A likelihood-ratio test compares ordinary maxima, but the {which} fit {fault}.");
    }

    private static void RequireSameRows(LogisticFit smaller, LogisticFit larger)
    {
        (Roles one, Roles other) = (smaller.Model.Plan.Roles, larger.Model.Plan.Roles);
        static bool Same(Variable? a, Variable? b) =>
            string.Equals(a?.Label, b?.Label, StringComparison.OrdinalIgnoreCase);
        static bool Close(double a, double b) => Math.Abs(a - b) <= Rounding * Math.Max(Math.Abs(a), Math.Abs(b));
        string? role =
            !Same(one.Response, other.Response) ? "response"
            : !Same(one.Trials, other.Trials) ? "trials"
            : !Same(one.Weights, other.Weights) || WeightTypeOf(smaller) != WeightTypeOf(larger) ? "weights"
            : !Same(one.Offset, other.Offset) ? "offset"
            : !smaller.Classes.SequenceEqual(larger.Classes) ? "classes"
            : null;
        Require(role is null, $"The fits cannot be compared: they differ in their {role}.");
        Require(
            smaller.Rows == larger.Rows,
            $"The fits are not on the same rows: one has {Show.Count(smaller.Rows)} and the other "
                + $"{Show.Count(larger.Rows)}."
                + (smaller.RowsDropped + larger.RowsDropped > 0 ? " Leave out the rows with missing values first." : "")
        );

        // Version 1 of the model file may have no counts.
        bool agree =
            Close(smaller.Observations, larger.Observations)
            && (smaller.ClassCounts ?? []).Zip(larger.ClassCounts ?? []).All(pair => Close(pair.First, pair.Second))
            && (smaller.Sample is null || larger.Sample is null || smaller.Sample.AgreesWith(larger.Sample));
        Require(
            agree,
            "The fits are not on the same rows: they have as many, but with other values or in another order."
        );
    }

    private static WeightType WeightTypeOf(LogisticFit fit) => fit.WeightType ?? WeightType.Frequency;

    /// <summary>
    /// A term of one model that another's terms do not span, as far as their formulas show; else null.
    /// </summary>
    private static string? Outside(ModelTerms inner, ModelTerms outer)
    {
        static Predictor[] Of(Term term, ModelTerms model) =>
            Array.ConvertAll(term.Parts, part => model.Predictors[part.Predictor]);
        Predictor[][] wider = [.. outer.Terms.Select(term => Of(term, outer))];
        bool IsSpanned(Predictor[] term) => Array.Exists(wider, other => Spans(other, term));
        return inner.HasIntercept && !outer.HasIntercept && !IsSpanned([])
            ? ModelTerms.InterceptName
            : inner.Terms.FirstOrDefault(term => !IsSpanned(Of(term, inner)))?.Label;
    }

    /// <summary>A product spans another if it has each of its variables, and only factors besides.</summary>
    private static bool Spans(Predictor[] outer, Predictor[] inner) =>
        Array.TrueForAll(inner, part => Array.Exists(outer, other => Spans(other, part)))
        && Array.TrueForAll(outer, other =>
            other.Levels is not null || Array.Exists(inner, part => Spans(other, part))
        );

    /// <summary>A factor with a level for each value of a column spans any function of that column.</summary>
    private static bool Spans(Predictor outer, Predictor inner) =>
        (
            outer.Variable.Syntax.Text.Equals(inner.Variable.Syntax.Text, StringComparison.OrdinalIgnoreCase)
            && (inner.Levels is null || outer.Levels is not null)
        )
        || (
            outer.TakesText
            && inner.Variable.Columns is [var column]
            && column.Equals(outer.Variable.Columns[0], StringComparison.OrdinalIgnoreCase)
        );
}
