using System.Collections;

namespace VectorEngine.Regression.Estimating;

/// <summary>A fit's coefficients, each made from a few arrays when it is read. It holds nothing of the data.</summary>
internal sealed class CoefficientList(ParameterNames names, double[] values, Inference inference)
    : IReadOnlyList<Coefficient>
{
    // A caller may read a coefficient in a loop, so they are kept, unless they would take many megabytes.
    private const int MostKept = 20_000;

    private Coefficient?[]? kept;

    public int Count => names.ShownCount;

    public Inference Inference => inference;

    public double[]? LeastSquares { get; init; }

    public ProfileTest?[]? Profiles { get; init; }

    /// <summary>The coefficients with no finite estimate.</summary>
    public IReadOnlyList<Coefficient> Divergent => new ComputedList<Coefficient>(Open.Length, k => Of(Open[k]));

    /// <summary>The names of those, each once.</summary>
    public IReadOnlyList<string> DivergentTerms
    {
        get
        {
            int[] firsts = names.Equations == 1 ? Open : [.. Open.DistinctBy(names.Column)];
            return new ComputedList<string>(firsts.Length, k => names.Term(firsts[k]));
        }
    }

    /// <summary>The separating direction's entry for each coefficient.</summary>
    public IReadOnlyList<double>? Direction =>
        inference.Direction is { } direction
            ? new ComputedList<double>(Count, k => direction[names.FirstShown + k] + 0.0)
            : null;

    public bool HasAnyEstimate => Count > Open.Length + (names.Equations * inference.Aliased.Length);

    private int[] Open => field ??= Array.FindAll(inference.Unidentified, i => i >= names.FirstShown && !IsAliased(i));

    public Coefficient this[int index] =>
        (uint)index >= Count ? throw new ArgumentOutOfRangeException(nameof(index))
        : Count > MostKept ? Of(names.FirstShown + index)
        : (kept ??= new Coefficient?[Count])[index] ??= Of(names.FirstShown + index);

    /// <summary>The same, with a VIF for each of the design's columns, or 0.</summary>
    public CoefficientList WithVifs(double[] vifs) =>
        new(names, values, inference with { Vifs = vifs }) { LeastSquares = LeastSquares, Profiles = Profiles };

    public bool IsAliased(int parameter) => AliasOf(parameter) >= 0;

    public IEnumerator<Coefficient> GetEnumerator() => Enumerable.Range(0, Count).Select(k => this[k]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private static double? Given(double[]? numbers, int i) =>
        i >= 0 && numbers?[i] is not (null or 0) ? numbers[i] : null;

    private int AliasOf(int parameter) =>
        inference.Aliased.Length == 0 ? -1 : Array.BinarySearch(inference.Aliased, names.Column(parameter));

    private Coefficient Of(int i)
    {
        (string term, string? level, int column) = (names.Term(i), names.Level(i), names.Column(i));
        if (AliasOf(i) is >= 0 and int alias)
        {
            return new()
            {
                Term = term,
                Level = level,
                Aliased = true,
                Relation = inference.Relations[alias],
            };
        }

        double? vif = Given(inference.Vifs, column);
        if (Array.BinarySearch(inference.Unidentified, i) >= 0)
        {
            return new()
            {
                Term = term,
                Level = level,
                Divergence = Math.Sign(inference.Direction![i]),
                Vif = vif,
                Profile = Profiles?[i],
            };
        }

        double value = values[i] + 0.0;
        double? error = Given(inference.StdErrors, i),
            z = Distributions.Finite(value / error);
        double? OddsRatio(double? log) =>
            names.Family.HasOddsRatios && column >= 0 && log is double x ? Distributions.Finite(Math.Exp(x)) : null;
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
            Vif = vif,
            LeastSquares = LeastSquares?[i],
            Profile = Profiles?[i],
        };
    }
}
