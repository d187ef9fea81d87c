namespace VectorEngine.Regression;

/// <summary>What a look at some rows found out before a fit.</summary>
/// <param name="columns">How many columns are checked for missing values.</param>
/// <param name="factors">How many factors there are, the response included.</param>
internal sealed class ScanSummary(int columns, int factors) : ISummary<ScanSummary>
{
    public long[] MissingByColumn { get; } = new long[columns];

    /// <summary>For each factor, the values met: a text column's codes, or numbers.</summary>
    public HashSet<double>[] Seen { get; } = Array.ConvertAll(new bool[factors], _ => new HashSet<double>());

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

    /// <summary>Makes the totals those of weights this many times as large.</summary>
    public void ScaleWeights(double scale)
    {
        Observations *= scale;
        Trials *= scale;
        Events *= scale;
        LogBinomial *= scale;
        Saturated *= scale;
    }

    public void Clear()
    {
        HasFractionalWeights = false;
        Array.Clear(MissingByColumn);
        Array.ForEach(Seen, seen => seen.Clear());
        Rows = Dropped = 0;
        Observations = Trials = Events = LogBinomial = Saturated = 0;
    }

    public void Merge(ScanSummary later)
    {
        for (int c = 0; c < MissingByColumn.Length; c++)
        {
            MissingByColumn[c] += later.MissingByColumn[c];
        }

        // One past the limit is enough to be refused.
        for (int f = 0; f < Seen.Length; f++)
        {
            Seen[f].UnionWith(Seen[f].Count > Limits.Levels ? [] : later.Seen[f]);
        }

        HasFractionalWeights |= later.HasFractionalWeights;
        Rows += later.Rows;
        Dropped += later.Dropped;
        Observations += later.Observations;
        Trials += later.Trials;
        Events += later.Events;
        LogBinomial += later.LogBinomial;
        Saturated += later.Saturated;
    }
}
