namespace VectorEngine.Solver.Covariances;

/// <summary>Works from the sparse matrix and its factor as operators, and from the determinants of its parts.</summary>
internal sealed class SparseCollinearity : Collinearity
{
    private readonly Basis basis;
    private readonly IFactor factor;
    private readonly Execution execution;
    private readonly double[] lengths,
        spreads,
        errors;
    private IGram? unmixed;

    public SparseCollinearity(Basis basis, IFactor factor, Execution execution)
    {
        this.basis = basis;
        this.factor = factor;
        this.execution = execution;

        // A design that has a basis is finite.
        Moments moments = Moments.Find(basis.Original, execution)!;
        (double[] means, double[] deviations) = moments.For(basis.Original);
        lengths =
        [
            .. means.Zip(deviations, (mean, deviation) => Math.Sqrt(moments.Trials) * double.Hypot(mean, deviation)),
        ];
        spreads = basis.Original.Layout.HasIntercept ? Vectors.Times(deviations, Math.Sqrt(moments.Trials)) : lengths;
        foreach (Alias alias in basis.Aliases)
        {
            lengths[alias.Column] = 0;
        }

        errors = basis.Working.StdErrorsFor(basis.Original, factor.InverseRoot(execution));
    }

    public override double DesignCondition() => InformationCondition(basis.Working, factor);

    public override double InformationCondition(Design working, IFactor factor)
    {
        Design original = basis.Original;
        double[] Scaled(double[] x, int power) =>
            [
                .. x.Select(
                    (value, j) =>
                        lengths[j] == 0 ? 0
                        : power > 0 ? value * lengths[j]
                        : value / lengths[j]
                ),
            ];
        double[] Forward(double[] x) =>
            Scaled(
                working.GradientFor(original, factor.Gram.Times(working.CoefficientsFrom(original, Scaled(x, -1)))),
                -1
            );
        double[] Inverse(double[] x) =>
            Scaled(working.CoefficientsFor(original, factor.Solve(working.GradientFrom(original, Scaled(x, 1)))), 1);

        double[] start = Vectors.Generic(original.Columns, 1),
            tops = new double[2];
        execution.For(2, k =>
            tops[k] = Lanczos.LargestEigenvalue(k == 0 ? Forward : Inverse, start, execution.Cancellation)
        );
        return Math.Sqrt(tops[0]) * Math.Sqrt(tops[1]);
    }

    public override double Inflation(int column) =>
        factor.HasVariance(Array.BinarySearch(basis.Kept, column))
            ? Math.Pow(spreads[column] * errors[column], 2)
            : double.NaN;

    /// <summary>
    /// det R[term] · det R[others] / det R, where each correlation matrix's determinant is that of a part of XᵀX.
    /// </summary>
    public override double LogInflation(int[] columns)
    {
        if (double.IsNaN(factor.LogDeterminant))
        {
            return double.NaN;
        }

        Design plain = basis.Working.WithoutMixing();
        unmixed ??= plain == basis.Working ? factor.Gram : NormalEquations.Of(plain, execution).Gram;
        double LogDeterminant(IEnumerable<int> some) => unmixed.Select([.. some]).Factor(0, execution).LogDeterminant;
        int[] own = Array.ConvertAll(columns, j => Array.BinarySearch(basis.Kept, j)),
            intercept = plain.Layout.HasIntercept ? [0] : [];
        double whole = plain == basis.Working ? factor.LogDeterminant : LogDeterminant(Vectors.Indices(unmixed.Size));
        double constant = intercept.Sum(j => Math.Log(unmixed.Diagonal()[j]));
        return LogDeterminant([.. intercept, .. own])
            + LogDeterminant(Vectors.Indices(unmixed.Size).Except(own))
            - whole
            - constant;
    }
}
