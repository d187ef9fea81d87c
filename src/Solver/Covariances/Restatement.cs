namespace VectorEngine.Solver.Covariances;

/// <summary>Turns a fit's working parameters, and their covariance, into those of the design that it was given.</summary>
/// <param name="working">The design that was fitted.</param>
/// <param name="original">The one that it was made from.</param>
internal sealed class Restatement(ResponseModel model, Design working, Design original)
{
    public ResponseModel Model => model;

    public Design Working => working;

    public int Parameters => (model.Equations * original.Columns) + model.ReportedExtras;

    /// <summary>For each working parameter, the restated one that it stands for.</summary>
    public int[] Places
    {
        get
        {
            int[] origins = working.OriginsIn(original),
                all = Vectors.Indices(model.Parameters(original.Columns));
            return Array.ConvertAll(model.ForEquations(all, own => Array.ConvertAll(origins, j => own[j])), i =>
                model.ReportedAs(i, original.Columns)
            );
        }
    }

    /// <summary>The model's own parameters for the original's columns.</summary>
    public double[] ForOriginal(double[] beta) =>
        model.ForEquations(beta, own => working.CoefficientsFor(original, own));

    /// <summary>The parameters as a result has them.</summary>
    public double[] Of(double[] beta) => model.ReportedExtras == 0 ? ForOriginal(beta) : Vectors.Map(beta, Of);

    /// <summary>The same, where each parameter is a vector. The vectors are reused.</summary>
    public double[][] Of(double[][] rows, int length) =>
        model.Report(model.ForEquations(rows, own => working.CoefficientsFor(original, own, length)));

    /// <summary>The covariance of the restated parameters.</summary>
    /// <param name="factor">That of the working information at the estimate.</param>
    /// <param name="inverseRoot">Its inverse root, which is used up.</param>
    /// <param name="beta">The working estimate.</param>
    /// <param name="meat">The sandwich's, for robust errors.</param>
    public ICovariance Covariance(
        IFactor factor,
        double[][] inverseRoot,
        double[] beta,
        IMeat? meat,
        Execution execution
    )
    {
        int length = inverseRoot.Length == 0 ? 0 : inverseRoot[0].Length;
        if (factor.HasWholeInverse)
        {
            return new CovarianceRoot(
                Of(meat is null ? inverseRoot : Sandwich.Root(meat, inverseRoot, execution), length)
            );
        }

        int[] columns = Vectors.Inverse(Places, Parameters);
        if (meat is not null)
        {
            return SparseSandwich.Of(factor, meat, columns, WithoutRows(), execution);
        }

        (IGram, double[]) Unmixed()
        {
            Design plain = working.WithoutMixing();
            double[] own = model.ForEquations(ForOriginal(beta), b => plain.CoefficientsFrom(original, b));
            return plain == working
                ? (factor.Gram, beta)
                : (model.InformationOf(plain, execution).Evaluate(own, withCurvature: true).Curvature!.Hessian, own);
        }

        double[] errors =
        [
            .. Of(inverseRoot, length)
                .Select(
                    (vector, i) => columns[i] < 0 || factor.HasVariance(columns[i]) ? Vectors.Norm(vector) : double.NaN
                ),
        ];
        return new SparseCovariance(errors, new(Unmixed), columns)
        {
            Operator = new SparseOperator(factor, null, WithoutRows()),
        };
    }

    /// <summary>The combination of the working parameters that a restated one is.</summary>
    public double[] Contrast(int parameter) => ToWorking(Vectors.Axis(Parameters, parameter));

    /// <summary>The same for any combination of the restated ones.</summary>
    public double[] ToWorking(double[] weights) =>
        model.ForEquations(model.Unreport(weights), own => working.GradientFrom(original, own));

    /// <summary>The same maps, for a result to keep without keeping the data alive.</summary>
    private Restatement WithoutRows()
    {
        var standIn = new NoRows(original.Layout);
        Design Copy(Design design) =>
            design == original ? standIn : ((DerivedDesign)design).Over(Copy(((DerivedDesign)design).Inner));
        return new(model, Copy(working), standIn);
    }

    private sealed class NoRows(Layout layout) : Design(layout, 0)
    {
        public override IExecutor Executor => throw new InvalidOperationException("The rows are gone.");

        public override void Fill(Block block) => throw new InvalidOperationException("The rows are gone.");
    }
}
