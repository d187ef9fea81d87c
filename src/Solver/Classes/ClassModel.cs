namespace VectorEngine.Solver;

/// <summary>
/// The terms of a likelihood of several classes, as plain data: what a block adds, and what the sums then mean.
/// </summary>
/// <param name="layout">The working design's.</param>
/// <param name="classes">How many classes there are.</param>
internal abstract class ClassModel(Layout layout, int classes)
{
    // Every reply starts with these totals.
    protected const int LogLikelihood = 0,
        Information = 1,
        ResidualMass = 2,
        Head = 3;

    /// <inheritdoc cref="IObjective.CurvatureCost"/>
    public abstract double CurvatureCost { get; }

    /// <summary>How many matrices XᵀWX a pass with curvature builds.</summary>
    public abstract int Grams { get; }

    /// <summary>How many linear predictors a row has.</summary>
    public abstract int Equations { get; }

    protected Layout Layout => layout;

    protected int Classes => classes;

    /// <summary>Each equation's coefficients over the slots, and then any other parameters.</summary>
    public abstract double[][] Spread(double[] beta);

    /// <summary>The reply for no rows.</summary>
    public abstract Sums Start(bool withCurvature);

    public abstract void Add(Block x, double[][] beta, Sums sums, bool withCurvature);

    public abstract Point Read(double[] beta, Sums sums, bool withCurvature);

    /// <summary>
    /// For each equation, the slope of each row's log-likelihood in its predictor; then in each threshold.
    /// </summary>
    public abstract ReadOnlySpan<Memory<double>> Scores(Block x, double[][] beta);
}

/// <summary>A model's log-likelihood over all of a design's rows, or over one block in so many.</summary>
internal sealed class ClassLikelihood(Design design, ClassModel model, Execution execution, int stride = 1) : IObjective
{
    public double CurvatureCost => model.CurvatureCost;

    public Point Evaluate(double[] beta, bool withCurvature)
    {
        using Sums sums = design.Run(
            new NewtonPass(model, model.Spread(beta), withCurvature) { Sample = new RowSample(stride) },
            execution
        );
        return model.Read(beta, sums, withCurvature);
    }

    /// <summary>The sandwich's M, in the same form and order as the Hessian.</summary>
    public IMeat Meat(double[] beta, SolverOptions options)
    {
        Layout layout = design.Layout;
        int equations = model.Equations,
            thresholds = beta.Length - (equations * layout.Columns);
        if (options.Clusters is { } clusters)
        {
            return ClusteredMeat.Of(design, new ClassScores(model, model.Spread(beta), thresholds), clusters, options);
        }

        var pass = new MeatPass(model, model.Spread(beta), thresholds);
        using Sums sums = design.Run(pass, execution);
        double[] Border(int k) =>
            [
                .. layout.ToColumns(pass.OfThreshold(layout, sums, k)),
                .. pass.OfThreshold(layout, sums, k).Slice(layout.SlotCount, k + 1),
            ];
        return new RowMeat(
            layout.Form.ReadBlocks(
                layout,
                equations,
                (e, f) => MeatPass.OfPair(layout, sums, e, f),
                [.. Enumerable.Range(0, thresholds).Select(Border)]
            )
        );
    }

    /// <summary>
    /// A matrix for each pair of equations. A model with thresholds has one equation, and a column for each threshold.
    /// </summary>
    private sealed class MeatPass(ClassModel model, double[][] beta, int thresholds) : Pass<Sums>
    {
        public override double Grams => Pairs;

        private int Pairs => model.Equations * (model.Equations + 1) / 2;

        public static Span<double> OfPair(Layout layout, Sums sums, int e, int f) =>
            sums.Totals.Slice(((f * (f + 1) / 2) + e) * layout.GramLength, layout.GramLength);

        public Span<double> OfThreshold(Layout layout, Sums sums, int k) =>
            sums.Totals[((Pairs * layout.GramLength) + (k * (layout.SlotCount + thresholds)))..];

        public override Sums Start(Layout layout) =>
            new(checked((Pairs * layout.GramLength) + (thresholds * (layout.SlotCount + thresholds))));

        public override void Add(Block block, Sums reply)
        {
            ReadOnlySpan<Memory<double>> scores = model.Scores(block, beta);
            Span<double> product = block.Vector();
            for (int f = 0; f < scores.Length; f++)
            {
                for (int e = 0; e <= f; e++)
                {
                    Kernel.VvMul(scores[e].Span, scores[f].Span, product);
                    if (f < model.Equations)
                    {
                        block.SumProd2(product, OfPair(block.Layout, reply, e, f));
                    }
                    else if (e == 0)
                    {
                        block.SumProd(product, OfThreshold(block.Layout, reply, f - 1));
                    }
                    else
                    {
                        OfThreshold(block.Layout, reply, f - 1)[block.Layout.SlotCount + e - 1] += Kernel.Sum(product);
                    }
                }
            }
        }
    }

    private sealed class NewtonPass(ClassModel model, double[][] beta, bool withCurvature) : Pass<Sums>
    {
        public override double Grams => withCurvature ? model.Grams : 0;

        public override Sums Start(Layout layout) => model.Start(withCurvature);

        public override void Add(Block block, Sums reply) => model.Add(block, beta, reply, withCurvature);
    }
}
