namespace VectorEngine.Solver.Covariances;

/// <summary>The slopes of each row's log-likelihood at the estimate, as plain data.</summary>
/// <param name="Beta">The estimate, from <see cref="ResponseModel.Spread"/>.</param>
[Travels]
internal sealed record RowScores(ResponseModel Model, double[][] Beta)
{
    public int Equations => Model.Equations;

    public int Extras => Model.Extras;

    /// <summary>The slope in each linear predictor, and then in each extra parameter.</summary>
    public ReadOnlySpan<Memory<double>> Of(Block block) => Model.Scores(block, Beta);
}
