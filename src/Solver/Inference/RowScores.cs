namespace VectorEngine.Solver;

/// <summary>The slopes of each row's log-likelihood at the estimate, as plain data.</summary>
/// <param name="equations">How many linear predictors a row has.</param>
/// <param name="thresholds">How many parameters follow the equations'.</param>
internal abstract class RowScores(int equations, int thresholds)
{
    public int Equations => equations;

    public int Thresholds => thresholds;

    /// <summary>The slope in each linear predictor, and then in each threshold.</summary>
    public abstract ReadOnlySpan<Memory<double>> Of(Block block);
}

internal sealed class BinomialScores(Link link, double[] beta) : RowScores(1, 0)
{
    public override ReadOnlySpan<Memory<double>> Of(Block block)
    {
        ReadOnlySpan<Memory<double>> r = block.Vectors(1);
        link.Terms(block.LinearPredictor(beta), block.Events.Span, block.Trials.Span, r[0].Span, []);
        return r;
    }
}

internal sealed class ClassScores(ClassModel model, double[][] beta, int thresholds)
    : RowScores(model.Equations, thresholds)
{
    public override ReadOnlySpan<Memory<double>> Of(Block block) => model.Scores(block, beta);
}
