namespace VectorEngine.Regression;

/// <summary>Scores your own objects one at a time, with no allocation, from any number of threads.</summary>
/// <typeparam name="T">
/// A class, record or struct with a public property or field for each of the model's columns.
/// </typeparam>
/// <remarks>
/// A member is for the column that its <c>ColumnAttribute</c> names, or else that has its name. Letter case and
/// punctuation are ignored if need be, so <c>LoanAmount</c> serves for <c>loan_amount</c>. Null, NaN and the empty text
/// are missing values. A record that cannot be scored gives NaN, and <see cref="WhyUnscored"/> says why.
/// </remarks>
public sealed class RecordScorer<[DynamicallyAccessedMembers(RecordMember.Needed)] T>
{
    private readonly Action<T, double[], string?[]> copy;
    private readonly RowScorer rows;
    private readonly Func<T, double>? plainSum;
    private readonly double threshold;
    private readonly int numbers,
        texts;

    internal RecordScorer(ScoringPlan plan, ScoreOptions options)
    {
        var binding = new RecordBinding<T>(plan);
        (copy, numbers, texts) = (binding.Copy, binding.NumberColumns.Count, binding.TextColumns.Count);
        rows = new RowScorer(plan, binding.NumberColumns, binding.TextColumns, options, binding.Times);
        (plainSum, threshold) = (rows.Plain is { } kernel ? binding.SumOf(kernel) : null, options.Threshold);
        Terms = [.. RowTerms.PartsOf(plan)];
    }

    /// <summary>What <see cref="Contributions"/> are of: any intercept, each term, and any offset.</summary>
    public IReadOnlyList<string> Terms { get; }

    /// <inheritdoc cref="RowScorer.Score"/>
    public double Score(T record) => Plain(record) is var p && !double.IsNaN(p) ? p : ScoreAny(record);

    /// <inheritdoc cref="RowScorer.ScoreClasses"/>
    public void ScoreClasses(T record, Span<double> probabilities)
    {
        RowBuffer row = Read(record);
        rows.ScoreClasses(row.Numbers.AsSpan(0, numbers), new(row.Texts, 0, texts), probabilities);
        row.Release(0);
    }

    /// <inheritdoc cref="RowScorer.Classify"/>
    public int Classify(T record)
    {
        if (Plain(record) is var p && !double.IsNaN(p))
        {
            return p >= threshold ? 1 : 0;
        }

        RowBuffer row = Read(record);
        return row.Release(rows.Classify(row.Numbers.AsSpan(0, numbers), new(row.Texts, 0, texts)));
    }

    /// <summary>
    /// Writes what each of the <see cref="Terms"/> adds to the linear predictor; with several equations, all of one and
    /// then the next. A term that leaves the record unscored gives NaN. On separated data they add up to the finite
    /// part.
    /// </summary>
    /// <exception cref="ArgumentException">The span has the wrong length.</exception>
    public void Contributions(T record, Span<double> contributions)
    {
        RowBuffer row = Read(record);
        rows.Terms.Contribute(row.Numbers.AsSpan(0, numbers), new(row.Texts, 0, texts), contributions);
        row.Release(0);
    }

    /// <summary>Why the record has no score, in a sentence that names the column; null if it has one.</summary>
    public string? WhyUnscored(T record)
    {
        RowBuffer row = Read(record);
        return row.Release(rows.Terms.WhyUnscored(row.Numbers[..numbers], row.Texts[..texts]));
    }

    /// <summary>NaN unless the model is one dot product, and this record's is ordinary.</summary>
    private double Plain(T record) =>
        plainSum is null || record is null ? double.NaN : rows.Plain!.Logit(plainSum(record));

    private double ScoreAny(T record)
    {
        RowBuffer row = Read(record);
        return row.Release(rows.Score(row.Numbers.AsSpan(0, numbers), new(row.Texts, 0, texts)));
    }

    private RowBuffer Read(T record)
    {
        if (record is null)
        {
            throw new ArgumentNullException(nameof(record));
        }

        var row = RowBuffer.Take(numbers, texts);
        copy(record, row.Numbers, row.Texts);
        return row;
    }
}
