namespace VectorEngine.Solver.Likelihoods.Classes;

/// <summary>One way in which a row's class beats a rival: the parameters' moves that widen the gap.</summary>
/// <param name="Raised">The equation whose predictor widens it, or −1.</param>
/// <param name="Lowered">The one whose predictor narrows it, or −1.</param>
/// <param name="Extra">Which of a result's extra parameters counts too, if it has any.</param>
/// <param name="ExtraSign">1 if that widens it, and −1 if it narrows it.</param>
/// <param name="Exists">False for a class that has fewer rivals than others.</param>
[Travels]
internal sealed record Rivalry(int Raised, int Lowered, int Extra = 0, int ExtraSign = 0, bool Exists = true);

/// <summary>A model of several classes, by what a block adds to its likelihood, and what the sums then mean.</summary>
internal abstract class ClassModel(int classes) : ResponseModel(classes)
{
    // Every reply starts with these totals.
    protected const int LogLikelihood = 0,
        Information = 1,
        ResidualMass = 2,
        Head = 3;

    /// <summary>How many matrices XᵀWX a pass with curvature builds.</summary>
    protected abstract int Grams { get; }

    public sealed override IObjective LikelihoodOf(Design design, Execution execution, RowSample sample = default) =>
        new Likelihood(this, design, execution, sample);

    /// <summary>
    /// What a row of one class must beat, with as many for every class. The estimate is finite exactly when no
    /// direction widens some of these gaps and narrows none.
    /// </summary>
    public abstract Rivalry[] RivalriesOf(int own);

    /// <summary>The separation that counting levels finds, if there is any and the model can tell.</summary>
    public virtual AbsentClasses? CountLevels(Design design, Execution execution) => null;

    /// <inheritdoc cref="IObjective.CurvatureCost"/>
    protected abstract double CurvatureCost(Layout layout);

    /// <summary>The reply for no rows.</summary>
    protected abstract Sums Empty(Layout layout, bool withCurvature);

    protected abstract void Add(Block x, double[][] beta, Sums sums, bool withCurvature);

    protected abstract Point Read(Layout layout, double[] beta, Sums sums, bool withCurvature);

    private sealed class Likelihood(ClassModel model, Design design, Execution execution, RowSample sample) : IObjective
    {
        public double CurvatureCost => model.CurvatureCost(design.Layout);

        public Point Evaluate(double[] beta, bool withCurvature)
        {
            using Sums sums = design.Run(
                new ClassNewtonPass(model, model.Spread(design.Layout, beta), withCurvature) { Sample = sample },
                execution
            );
            return model.Read(design.Layout, beta, sums, withCurvature);
        }
    }

    private sealed class ClassNewtonPass(ClassModel model, double[][] beta, bool withCurvature) : Pass<Sums>
    {
        public override double Grams => withCurvature ? model.Grams : 0;

        public override Sums Start(Layout layout) => model.Empty(layout, withCurvature);

        public override void Add(Block block, Sums reply) => model.Add(block, beta, reply, withCurvature);
    }
}
