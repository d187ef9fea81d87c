using static VectorEngine.Columnar.InputException;

namespace VectorEngine.Regression.Results;

/// <summary>
/// A large model's fit without its lists over the coefficients, which follow from the model and its
/// <see cref="Inference"/>. Written out, they would make the file ten times as long.
/// </summary>
internal static class BriefFit
{
    /// <summary>What to store in place of those lists; null for a model that version 1 can hold.</summary>
    public static Inference? InferenceOf(LogisticModel model) =>
        model.Plan.Terms.Layout.Columns * (long)model.Plan.Equations.Count > Limits.DesignColumns
            ? (model.Fit.Coefficients as CoefficientList)?.Inference
            : null;

    public static LogisticFit Shorten(LogisticFit fit) =>
        fit with
        {
            Coefficients = [],
            Separation = fit.Separation is { } verdict ? verdict with { Terms = [], Direction = null } : null,
        };

    public static LogisticFit Restore(
        LogisticFit fit,
        Inference inference,
        ParameterNames names,
        double[] parameters,
        int columns
    )
    {
        static bool IsVector(double[]? values, int length) =>
            values is null || (values.Length == length && Array.TrueForAll(values, double.IsFinite));
        static bool ArePlaces(int[] places, int length) =>
            !places.ContainsAnyExceptInRange(0, length - 1)
            && places.Skip(1).Zip(places).All(pair => pair.First > pair.Second);
        Require(
            IsVector(inference.StdErrors, parameters.Length)
                && IsVector(inference.Direction, parameters.Length)
                && IsVector(inference.Vifs, columns)
                && ArePlaces(inference.Aliased, columns)
                && inference.Relations.Count == inference.Aliased.Length
                && !inference.Relations.Contains(null)
                && ArePlaces(inference.Unidentified, inference.Direction?.Length ?? 0),
            "the fit's statistics are not complete."
        );
        var coefficients = new CoefficientList(names, parameters, inference);
        return fit with
        {
            Coefficients = coefficients,
            Separation = fit.Separation is { } verdict
                ? verdict with
                {
                    Terms = coefficients.DivergentTerms,
                    Direction = coefficients.Direction,
                }
                : null,
        };
    }
}
