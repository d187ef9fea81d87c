namespace VectorEngine.Solver.Methods;

/// <summary>An intercept and the first principal components of a design's standardised columns.</summary>
internal sealed class Components : DerivedDesign
{
    // An eigenvector is good to about the rounding of the matrix over its gap, so a smaller one leaves too few digits.
    private const double LeastGap = 1e-8;

    // A component with less than this share of the whole variance is rounding.
    private const double LeastVariance = 1e-12;

    private readonly double[][] loadings,
        slots;

    private Components(Design inner, double[][] loadings, double explained)
        : base(
            inner,
            new Layout([], loadings.Length + 1, [.. Enumerable.Range(0, loadings.Length + 1)], hasIntercept: true)
        ) =>
        (this.loadings, slots, Explained) = (
            loadings,
            Array.ConvertAll(loadings, loading => inner.Layout.ToSlots(loading)),
            explained
        );

    /// <summary>The share of the standardised columns' variance that the components hold.</summary>
    public double Explained { get; }

    /// <summary>
    /// If the last component is tied with the next: the nearest counts on either side that cut no tie.
    /// </summary>
    public (int Below, int Above)? Tie { get; private init; }

    /// <summary>As many components as are wanted, or as the design, which has an intercept, holds.</summary>
    /// <returns>Null if the design is not finite.</returns>
    public static Components? Find(Design design, int wanted, Execution execution)
    {
        if (Moments.Find(design, execution) is not var (working, means, deviations, trials))
        {
            return null;
        }

        int[] varying = [.. Enumerable.Range(1, design.Columns - 1).Where(j => deviations[j] > 0)];
        if (varying.Length == 0)
        {
            return new Components(working, [], 0);
        }

        Matrix gram = NormalEquations.Of(working, execution).Gram.ToDense();
        double Correlation(int j, int k) =>
            ((gram.Symmetric(j, k) / trials) - (means[j] * means[k])) / (deviations[j] * deviations[k]);
        var correlations = Matrix.Of(varying.Length, (j, k) => Correlation(varying[j], varying[k]));

        var eigen = SymmetricEigen.Of(correlations, execution.Cancellation);
        double[] values = [.. eigen.Values.TakeWhile(value => value > LeastVariance * varying.Length)];
        int[] chosen = [.. Enumerable.Range(0, Math.Min(wanted, values.Length))];
        double[] Loading(int component)
        {
            double[] loading = new double[design.Columns],
                axis = eigen.Vector(component);
            execution.Cancellation.ThrowIfCancellationRequested();
            for (int j = 0; j < varying.Length; j++)
            {
                loading[varying[j]] = axis[j] / deviations[varying[j]];
            }

            loading[0] = -Kernel.SumProd(loading, means);
            return loading;
        }

        double last = values[chosen[^1]],
            gap = LeastGap * values[0];
        (int below, int above) = (
            values.Count(value => value > last + gap),
            values.Count(value => value >= last - gap)
        );
        return new Components(working, Array.ConvertAll(chosen, Loading), chosen.Sum(c => values[c]) / varying.Length)
        {
            Tie = above > chosen.Length ? (below, above) : null,
        };
    }

    /// <summary>Restates a fit on the components for the original columns.</summary>
    public Solution Restate(Solution solution, Design original)
    {
        double[]? direction = solution.Separation is null
            ? null
            : CoefficientsFor(original, solution.Separation.Direction);
        return solution with
        {
            Parameters = CoefficientsFor(original, solution.Parameters),
            Covariance = solution.Covariance is CovarianceRoot { Vectors: var root }
                ? new CovarianceRoot(CoefficientsFor(original, root, root[0].Length))
                : null,
            Separation = direction is null ? null : solution.Separation! with { Direction = direction },
            Unidentified = direction is null ? null : Array.ConvertAll(direction, _ => true),
            Unseen = null,
            Basis = null,
            Information = null,
        };
    }

    public override double[][] InnerCoefficients(double[][] rows, int length)
    {
        double[][] inner = [rows[0], .. Enumerable.Range(1, Inner.Columns - 1).Select(_ => new double[length])];
        for (int c = 0; c < loadings.Length; c++)
        {
            for (int j = 0; j < inner.Length; j++)
            {
                Kernel.AddScaled(rows[c + 1], loadings[c][j], inner[j]);
            }
        }

        return inner;
    }

    protected override void Change(Block block)
    {
        ReadOnlySpan<Memory<double>> scores = block.Vectors(slots.Length);
        for (int c = 0; c < slots.Length; c++)
        {
            block.MvMul(slots[c], scores[c].Span);
        }

        for (int c = 0; c < slots.Length; c++)
        {
            block.Dense[c + 1] = scores[c];
        }
    }
}
