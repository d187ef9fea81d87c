namespace VectorEngine.Regression.Frames;

/// <summary>What a look at some rows found out before a fit.</summary>
/// <param name="columnNames">The columns, and any variables, that are checked for missing values.</param>
/// <param name="factors">For each variable and then the response, an empty set of values if it is a factor.</param>
internal sealed class ScanSummary(string[] columnNames, FactorValues?[] factors) : ISummary<ScanSummary>, IReusable
{
    public string[] ColumnNames => columnNames;

    public long[] MissingByColumn { get; } = new long[columnNames.Length];

    /// <summary>For each variable and then the response, its values; null if it is not a factor.</summary>
    public FactorValues?[] Factors => factors;

    public FactorValues? Response => factors[^1];

    public ColumnKind ResponseKind { get; set; }

    /// <summary>What the first partition's readers knew of each column that is used.</summary>
    public Dictionary<string, ColumnFacts> Facts { get; set; } = [];

    /// <summary>The rows that were looked at.</summary>
    public long AllRows { get; set; }

    /// <summary>Those that take part.</summary>
    public long Rows { get; set; }

    public long Dropped { get; set; }

    /// <summary>Σ weight.</summary>
    public double Observations { get; set; }

    /// <summary>Σ weight · trials.</summary>
    public double Trials { get; set; }

    /// <summary>Σ weight · events, for a response of numbers.</summary>
    public double Events { get; set; }

    /// <summary>Σ weight · log(trials choose events).</summary>
    public double LogBinomial { get; set; }

    /// <summary>The log-likelihood, without that constant, of a model that fits each row exactly.</summary>
    public double Saturated { get; set; }

    public bool HasFractionalWeights { get; set; }

    /// <summary>
    /// Whether the response lay between 0 and 1, or if it is known to be a share, gave no whole events.
    /// </summary>
    public bool HasFractionalEvents { get; set; }

    /// <summary>How many values each column lacks, if it lacks any.</summary>
    public Dictionary<string, long> MissingByName() =>
        columnNames.Zip(MissingByColumn).Where(column => column.Second > 0).ToDictionary();

    /// <summary>A derived variable has none.</summary>
    public ColumnFacts FactsOf(Variable variable) => variable.IsColumn ? Facts[variable.Columns[0]] : ColumnFacts.None;

    /// <param name="logLikelihood">Without the binomial constant.</param>
    public double DevianceAt(double logLikelihood) => Math.Max(0, 2 * (Saturated - logLikelihood));

    /// <summary>
    /// Makes the totals those of weights that add up to the rows, and returns the factor; null if there is none.
    /// </summary>
    public double? ScaleWeightsToRows()
    {
        double scale = Rows / Observations;
        if (scale is not (> 0 and < double.PositiveInfinity))
        {
            return null;
        }

        Observations = Rows;
        Trials *= scale;
        Events *= scale;
        LogBinomial *= scale;
        Saturated *= scale;
        return scale;
    }

    /// <summary>Makes the totals those of a random share with so many trials, in so many rows.</summary>
    public void Narrow(double trials, long rows)
    {
        double share = trials / Trials;
        (Rows, Trials, Observations, Events) = (rows, trials, share * Observations, share * Events);
    }

    public ScanSummary Copy()
    {
        var copy = new ScanSummary(columnNames, Array.ConvertAll(factors, f => f?.Empty()))
        {
            ResponseKind = ResponseKind,
            Facts = Facts,
        };
        copy.Merge(this);
        return copy;
    }

    public void Clear()
    {
        HasFractionalWeights = HasFractionalEvents = false;
        Array.Clear(MissingByColumn);
        Array.ForEach(factors, values => values?.Clear());
        AllRows = Rows = Dropped = 0;
        Observations = Trials = Events = LogBinomial = Saturated = 0;
    }

    public void Merge(ScanSummary later)
    {
        for (int c = 0; c < MissingByColumn.Length; c++)
        {
            MissingByColumn[c] += later.MissingByColumn[c];
        }

        for (int f = 0; f < factors.Length; f++)
        {
            factors[f]?.Merge(later.Factors[f]!);
        }

        AllRows += later.AllRows;
        HasFractionalWeights |= later.HasFractionalWeights;
        HasFractionalEvents |= later.HasFractionalEvents;
        Rows += later.Rows;
        Dropped += later.Dropped;
        Observations += later.Observations;
        Trials += later.Trials;
        Events += later.Events;
        LogBinomial += later.LogBinomial;
        Saturated += later.Saturated;
    }
}
