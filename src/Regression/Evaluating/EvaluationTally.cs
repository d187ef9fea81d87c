namespace VectorEngine.Regression.Evaluating;

/// <summary>What some rows add to an evaluation.</summary>
internal sealed class EvaluationTally(int classes, int bins) : ISummary<EvaluationTally>
{
    public ScoreTally Scores { get; } = new();

    public Ranking ByScore { get; } = new();

    /// <summary>By the value of a model's only column, for the report's curve.</summary>
    public Ranking ByValue { get; } = new();

    /// <summary>With sampling weights: by score again, with each weight squared.</summary>
    public Ranking BySquaredWeight { get; } = new();

    /// <summary>With sampling weights: the non-events and the events, unweighted.</summary>
    public double[] Sampled { get; } = new double[2];

    /// <summary>The scored observations in each of a baseline's bins, and then how many they are unweighted.</summary>
    public double[] Binned { get; } = new double[bins + 1];

    /// <summary>A row for each observed class, and a column for each predicted one.</summary>
    public double[] Confusion { get; } = new double[classes * classes];

    public long Rows { get; set; }

    /// <summary>Rows that have a score, but no response, weight or trials.</summary>
    public long Unlabelled { get; set; }

    public double Loss { get; set; }

    public double SquaredError { get; set; }

    public double Expected { get; set; }

    public void Merge(EvaluationTally later)
    {
        Scores.Merge(later.Scores);
        ByScore.Merge(later.ByScore);
        ByValue.Merge(later.ByValue);
        BySquaredWeight.Merge(later.BySquaredWeight);
        Kernel.VvAdd(Sampled, later.Sampled, Sampled);
        Kernel.VvAdd(Binned, later.Binned, Binned);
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
