namespace VectorEngine.Regression;

/// <summary>What some rows add to an evaluation.</summary>
internal sealed class EvaluationTally(int classes) : ISummary<EvaluationTally>
{
    public ScoreTally Scores { get; } = new();

    public Ranking ByScore { get; } = new();

    /// <summary>By the value of a model's only column, for the report's curve.</summary>
    public Ranking ByValue { get; } = new();

    /// <summary>A row for each observed class, and a column for each predicted one.</summary>
    public double[] Confusion { get; } = new double[classes * classes];

    public long Rows { get; set; }

    /// <summary>Rows that have a score, but no response, weight or trials.</summary>
    public long Unlabelled { get; set; }

    public double Loss { get; set; }

    public double SquaredError { get; set; }

    public double Expected { get; set; }

    public void Clear()
    {
        Scores.Clear();
        ByScore.Clear();
        ByValue.Clear();
        Array.Clear(Confusion);
        (Rows, Unlabelled, Loss, SquaredError, Expected) = (0, 0, 0, 0, 0);
    }

    public void Merge(EvaluationTally later)
    {
        Scores.Merge(later.Scores);
        ByScore.Merge(later.ByScore);
        ByValue.Merge(later.ByValue);
        Kernel.VvAdd(Confusion, later.Confusion, Confusion);
        (Rows, Unlabelled, Loss, SquaredError, Expected) = (
            Rows + later.Rows,
            Unlabelled + later.Unlabelled,
            Loss + later.Loss,
            SquaredError + later.SquaredError,
            Expected + later.Expected
        );
    }
}
