using System.Collections.ObjectModel;

namespace VectorEngine.Regression;

/// <summary>What happened to the rows that were scored.</summary>
public sealed record ScoreSummary
{
    /// <summary>All the rows.</summary>
    public long Rows { get; init; }

    /// <summary>Those that have no score.</summary>
    public long RowsUnscored { get; init; }

    /// <summary>Those to which a linear-probability model gives a probability outside [0, 1].</summary>
    public long RowsOutOfRange { get; init; }

    /// <summary>
    /// For each column that had missing values, how many; a derived term counts where it is not defined.
    /// </summary>
    public IReadOnlyDictionary<string, long> MissingByColumn { get; init; } = ReadOnlyDictionary<string, long>.Empty;

    /// <summary>For each factor that had unseen levels, in how many rows.</summary>
    public IReadOnlyDictionary<string, long> UnseenByColumn { get; init; } = ReadOnlyDictionary<string, long>.Empty;

    /// <summary>The same in words, which name the levels.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}
