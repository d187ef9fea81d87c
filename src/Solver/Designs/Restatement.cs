namespace VectorEngine.Solver;

/// <summary>
/// Turns a fit's working parameters, and their covariance, into those of the design that it was given.
/// </summary>
/// <param name="working">The design that was fitted.</param>
/// <param name="original">The one that it was made from.</param>
/// <param name="equations">How many sets of coefficients there are.</param>
/// <param name="thresholds">
/// How many cuts an ordinal model has. The working intercept stands for the first, and the others follow it.
/// </param>
internal sealed class Restatement(Design working, Design original, int equations = 1, int thresholds = 0)
{
    public int Parameters => (equations * original.Columns) + thresholds;

    public double[] Of(double[] beta) => Vectors.Map(beta, Of);

    /// <summary>The same, where each parameter is a vector. The vectors are reused.</summary>
    public double[][] Of(double[][] rows, int length)
    {
        if (thresholds == 0)
        {
            return Each(rows, working.Columns, equation => working.CoefficientsFor(original, equation, length));
        }

        double[][] beta = working.CoefficientsFor(original, rows[..working.Columns], length);
        return
        [
            new double[length],
            .. beta[1..],
            .. rows[working.Columns..].Prepend(new double[length]).Select(cut => Vectors.Plus(cut, -1, beta[0])),
        ];
    }

    /// <summary>The covariance of the restated parameters.</summary>
    /// <param name="factor">That of the working Hessian at the estimate.</param>
    /// <param name="inverseRoot">Its inverse root, which is used up.</param>
    /// <param name="beta">The working estimate.</param>
    /// <param name="meat">The sandwich's, for robust errors.</param>
    /// <param name="likelihoodOf">The same likelihood, for other columns.</param>
    /// <param name="execution">The threads and the cancellation token.</param>
    public ICovariance Covariance(
        IFactor factor,
        double[][] inverseRoot,
        double[] beta,
        IMeat? meat,
        Func<Design, IObjective> likelihoodOf,
        Execution execution
    )
    {
        int length = inverseRoot.Length == 0 ? 0 : inverseRoot[0].Length;
        if (factor is not ISparseFactor sparse)
        {
            return new RootCovariance(
                Of(meat is null ? inverseRoot : Sandwich.Root(meat, inverseRoot, execution), length)
            );
        }

        int[] origins = working.OriginsIn(original);
        IEnumerable<int> later = Enumerable.Range(original.Columns + 1, Math.Max(0, thresholds - 1));
        int[] columns = Vectors.Inverse(
            [
                .. Enumerable.Range(0, equations).SelectMany(e => origins.Select(j => (e * original.Columns) + j)),
                .. later,
            ],
            Parameters
        );
        if (thresholds > 0)
        {
            (columns[0], columns[original.Columns]) = (-1, 0);
        }

        if (meat is not null)
        {
            return SparseSandwich.Of(sparse, meat, columns, WithoutRows(), execution);
        }

        (SparseGram, double[]) Unmixed()
        {
            Design plain = working.WithoutMixing();
            double[] own = Each(beta, working.Columns, b =>
                plain.CoefficientsFrom(original, working.CoefficientsFor(original, b))
            );
            return plain == working
                ? (sparse.Gram, beta)
                : ((SparseGram)likelihoodOf(plain).Evaluate(own, withCurvature: true).Curvature!.Hessian, own);
        }

        double[] errors =
        [
            .. Of(inverseRoot, length)
                .Select(
                    (vector, i) => columns[i] < 0 || sparse.HasVariance(columns[i]) ? Vectors.Norm(vector) : double.NaN
                ),
        ];
        return new SparseCovariance(errors, new(Unmixed), columns)
        {
            Operator = new SparseOperator(sparse, null, WithoutRows()),
        };
    }

    /// <summary>The combination of the working parameters that a restated one is.</summary>
    public double[] Contrast(int parameter) => ToWorking(Vectors.Axis(Parameters, parameter));

    /// <summary>The same for any combination of the restated ones.</summary>
    public double[] ToWorking(double[] weights)
    {
        if (thresholds > 0)
        {
            double cuts = Kernel.Sum(weights.AsSpan(original.Columns));
            weights = [-cuts, .. weights[1..original.Columns], .. weights[(original.Columns + 1)..]];
        }

        return Each(weights, original.Columns, equation => working.GradientFrom(original, equation));
    }

    /// <summary>The same maps, for a result to keep without keeping the data alive.</summary>
    private Restatement WithoutRows()
    {
        var standIn = new NoRows(original.Layout);
        Design Copy(Design design) =>
            design == original ? standIn : ((DerivedDesign)design).Over(Copy(((DerivedDesign)design).Inner));
        return new(Copy(working), standIn, equations, thresholds);
    }

    /// <summary>Maps each equation's values, and leaves those that follow them.</summary>
    private T[] Each<T>(T[] values, int columns, Func<T[], T[]> map) =>
        [
            .. Enumerable.Range(0, equations).SelectMany(e => map(values[(e * columns)..((e + 1) * columns)])),
            .. values[(equations * columns)..],
        ];

    private sealed class NoRows(Layout layout) : Design(layout, 0)
    {
        public override IExecutor Executor => throw new InvalidOperationException("The rows are gone.");

        public override void Fill(Block block) => throw new InvalidOperationException("The rows are gone.");
    }
}
