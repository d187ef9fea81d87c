namespace VectorEngine.Solver;

/// <summary>The terms of a likelihood of several classes, as plain data: what a block adds, and what the sums then mean.</summary>
/// <param name="layout">The working design's.</param>
/// <param name="classes">How many classes there are.</param>
internal abstract class ClassModel(Layout layout, int classes)
{
    // Every reply starts with these totals.
    protected const int LogLikelihood = 0, Information = 1, ResidualMass = 2, Head = 3;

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

    /// <summary>For each equation, the slope of each row's log-likelihood in its predictor; then in each threshold.</summary>
    public abstract ReadOnlySpan<Memory<double>> Scores(Block x, double[][] beta);
}

/// <summary>A model's log-likelihood over all of a design's rows, or over one block in so many.</summary>
internal sealed class ClassLikelihood(Design design, ClassModel model, Execution execution, int stride = 1) : IObjective
{
    public double CurvatureCost => model.CurvatureCost;

    public Point Evaluate(double[] beta, bool withCurvature)
    {
        using Sums sums = design.Run(new NewtonPass(model, model.Spread(beta), withCurvature) { Sample = new RowSample(stride) }, execution);
        return model.Read(beta, sums, withCurvature);
    }

    /// <summary>The root of the sandwich covariance, given that of A⁻¹.</summary>
    public double[][] RobustRoot(double[] beta, double[][] inverseRoot) =>
        Sandwich.Root(Sandwich.Meat(new ScoreRows(design, model, beta), execution), inverseRoot, execution);

    private sealed class NewtonPass(ClassModel model, double[][] beta, bool withCurvature) : Pass<Sums>
    {
        public override double Grams => withCurvature ? model.Grams : 0;

        public override Sums Start(Layout layout) => model.Start(withCurvature);

        public override void Add(Block block, Sums reply) => model.Add(block, beta, reply, withCurvature);
    }
}
