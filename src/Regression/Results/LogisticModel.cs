namespace VectorEngine.Regression;

/// <summary>A fitted model: all that scoring needs. It is immutable, and safe to share between threads.</summary>
/// <remarks>
/// Columns and levels match by name, whatever their order. A row with a missing value or an unseen level is left
/// unscored, and counted in the summary that is returned. A column that is absent is an <see cref="InputException"/>.
/// </remarks>
public sealed class LogisticModel
{
    internal LogisticModel(ScoringPlan plan, LogisticFit fit) => (Plan, Fit) = (plan, fit with { Model = this });

    /// <summary>The fit that made the model.</summary>
    [field: NonSerialized]
    public LogisticFit Fit { get; }

    /// <summary>The response's values in order. With two, the second is the event.</summary>
    public IReadOnlyList<string> Classes => Plan.Classes;

    internal ScoringPlan Plan { get; }

    /// <summary>The columns that scoring reads.</summary>
    internal IReadOnlyList<string> Inputs => Plan.Inputs.Names;

    /// <summary>Reads a model file.</summary>
    /// <exception cref="InputException">The file is absent, cut short, edited, or from a newer release.</exception>
    public static LogisticModel Load(string path) => ModelFile.Load(path);

    /// <inheritdoc cref="Load(string)"/>
    public static LogisticModel Load(Stream stream) => ModelFile.Load(stream, "the stream");

    /// <inheritdoc cref="Load(string)"/>
    public static Task<LogisticModel> LoadAsync(string path, CancellationToken cancellation = default) =>
        OwnThread.Run(() => Load(path), cancellation);

    /// <summary>Reads a model file, with only the stream's asynchronous methods.</summary>
    /// <exception cref="InputException">The file is cut short, edited, or from a newer release.</exception>
    public static Task<LogisticModel> LoadAsync(Stream stream, CancellationToken cancellation = default) =>
        OwnThread.Run(() => Load(new AwaitedStream(stream, cancellation)), cancellation);

    /// <inheritdoc cref="Save(string)"/>
    public Task SaveAsync(string path, CancellationToken cancellation = default) =>
        OwnThread.Run(() => AtomicFile.Write(OutputFile.Of(path), Save, cancellation), cancellation);

    /// <summary>Writes a model file's bytes, with only the stream's asynchronous methods.</summary>
    public Task SaveAsync(Stream stream, CancellationToken cancellation = default) =>
        OwnThread.Run(() => Save(new AwaitedStream(stream, cancellation)), cancellation);

    /// <summary>Writes a model file, whole or not at all.</summary>
    public void Save(string path) => AtomicFile.Write(path, Save);

    /// <summary>Writes a model file's bytes.</summary>
    public void Save(Stream stream) => ModelFile.Save(this, stream);

    /// <summary>
    /// Writes each row's probability of the event, or NaN. With more than two classes, each row gets one for each
    /// class, side by side.
    /// </summary>
    /// <exception cref="ArgumentException">The span has the wrong length.</exception>
    public ScoreSummary Score(
        Table data,
        Span<double> probabilities,
        ScoreOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        using var scorer = new BatchScorer(Plan, data, options, cancellation);
        return scorer.Probabilities(probabilities);
    }

    /// <summary>
    /// Writes each row's linear predictor, or NaN. With an equation for each class after the first, each row gets them
    /// all, side by side.
    /// </summary>
    /// <exception cref="ArgumentException">The span has the wrong length.</exception>
    public ScoreSummary LinearPredictor(
        Table data,
        Span<double> predictors,
        ScoreOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        using var scorer = new BatchScorer(Plan, data, options, cancellation);
        return scorer.Predictors(predictors);
    }

    /// <summary>
    /// Writes each row's position in <see cref="Classes"/>, or −1. With two classes the threshold decides; with more,
    /// the most probable wins.
    /// </summary>
    /// <exception cref="ArgumentException">The span has the wrong length.</exception>
    public ScoreSummary Classify(
        Table data,
        Span<int> classes,
        ScoreOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        using var scorer = new BatchScorer(Plan, data, options, cancellation);
        return scorer.Classes(classes);
    }

    /// <summary>
    /// The scores of a source's rows, as a source that computes them a batch at a time while it is read or written.
    /// </summary>
    public ScoredSource Score(DataSource data, ScoreOptions? options = null) =>
        new(Plan, data, options ?? new(), Fit.RequireCovariance);

    /// <summary>Makes a scorer for single rows that come in these columns; by default, the model's own.</summary>
    /// <exception cref="InputException">A column that the model needs is in neither list.</exception>
    public RowScorer ForRows(
        IReadOnlyList<string>? numberColumns = null,
        IReadOnlyList<string>? textColumns = null,
        ScoreOptions? options = null
    ) => new(Plan, numberColumns, textColumns, options ?? new());

    /// <summary>Makes a scorer for your own type. That takes milliseconds, so keep it.</summary>
    /// <exception cref="InputException">
    /// The type has no member for a column, or one of a type that does not suit it.
    /// </exception>
    public RecordScorer<T> ForRecords<[DynamicallyAccessedMembers(RecordMember.Needed)] T>(
        ScoreOptions? options = null
    ) => new(Plan, options ?? new());

    /// <summary>
    /// One SELECT of a table's columns and the scores, which are NULL for a row that cannot be scored.
    /// </summary>
    /// <param name="dialect">The database.</param>
    /// <param name="table">The table's name, with a dot after any schema's. <c>\.</c> is a dot inside a name.</param>
    /// <param name="options">The threshold, and whether an unseen level counts as the reference.</param>
    /// <exception cref="InputException">A term or an option cannot be expressed.</exception>
    public string ToSql(SqlDialect dialect, string table, ScoreOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(table);
        return SqlQuery.Of(Plan, dialect, table, options ?? new());
    }

    /// <summary>An ONNX model in float64, with an input for each column and an output for each score.</summary>
    /// <param name="options">The threshold, and whether an unseen level counts as the reference.</param>
    /// <exception cref="InputException">A term or an option cannot be expressed.</exception>
    public byte[] ToOnnx(ScoreOptions? options = null) => OnnxExport.Of(Plan, options ?? new());

    /// <summary>
    /// Measures how well the model predicts a table's response, using the columns of weights and trials that it was
    /// fitted with.
    /// </summary>
    public Evaluation Evaluate(
        Table data,
        ScoreOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellation = default
    ) => Evaluate(DataSource.From(data), options, progress, cancellation);

    /// <summary>
    /// The same for a source, read a batch at a time. The exact AUC keeps 8 to 32 bytes for each row.
    /// </summary>
    public Evaluation Evaluate(
        DataSource data,
        ScoreOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellation = default
    ) => new Evaluator(Plan, options ?? new(), cancellation).Run(data, progress);

    /// <summary>The same model with another account of its fit.</summary>
    internal LogisticModel With(LogisticFit fit) => new(Plan, fit);
}
