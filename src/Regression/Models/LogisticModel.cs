using System.Diagnostics.CodeAnalysis;

namespace VectorEngine.Regression;

/// <summary>A fitted model: all that scoring needs. It is immutable, and safe to share between threads.</summary>
/// <remarks>
/// Columns and levels match by name, whatever their order. A row with a missing value or an unseen level is left
/// unscored, and counted in the summary that is returned. A column that is absent is an <see cref="InputException"/>.
/// </remarks>
public sealed class LogisticModel
{
    internal LogisticModel(
        Roles roles,
        Levels classes,
        ModelTerms terms,
        Equations equations,
        IReadOnlyDictionary<string, MissingWords> missingWords,
        LogisticFit fit
    )
    {
        Roles = roles;
        ClassLevels = classes;
        Terms = terms;
        Equations = equations;
        MissingWords = missingWords;
        Fit = fit with { Model = this };
    }

    /// <summary>The fit that made the model.</summary>
    [field: NonSerialized]
    public LogisticFit Fit { get; }

    /// <summary>The response's values in order. With two, the second is the event.</summary>
    public IReadOnlyList<string> Classes => ClassLevels.Names;

    internal Roles Roles { get; }

    internal Levels ClassLevels { get; }

    internal ModelTerms Terms { get; }

    internal Equations Equations { get; }

    /// <summary>For each column that was read with words of the user's for a missing value, those words.</summary>
    internal IReadOnlyDictionary<string, MissingWords> MissingWords { get; }

    internal ParameterNames ParameterNames => new(Equations.Family, ClassLevels, Terms);

    internal ModelInputs Inputs => field ??= new ModelInputs(Terms, Roles, ClassLevels, MissingWords);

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
        using var scorer = new BatchScorer(this, data, options, cancellation);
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
        using var scorer = new BatchScorer(this, data, options, cancellation);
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
        using var scorer = new BatchScorer(this, data, options, cancellation);
        return scorer.Classes(classes);
    }

    /// <summary>
    /// The scores of a source's rows, as a source that computes them a batch at a time while it is read or written.
    /// </summary>
    public ScoredSource Score(DataSource data, ScoreOptions? options = null) => new(this, data, options ?? new());

    /// <summary>Makes a scorer for single rows that come in these columns; by default, the model's own.</summary>
    /// <exception cref="InputException">A column that the model needs is in neither list.</exception>
    public RowScorer ForRows(
        IReadOnlyList<string>? numberColumns = null,
        IReadOnlyList<string>? textColumns = null,
        ScoreOptions? options = null
    ) => new(this, numberColumns, textColumns, options ?? new());

    /// <summary>Makes a scorer for your own type. That takes milliseconds, so keep it.</summary>
    /// <exception cref="InputException">
    /// The type has no member for a column, or one of a type that does not suit it.
    /// </exception>
    public RecordScorer<T> ForRecords<[DynamicallyAccessedMembers(RecordMember.Needed)] T>(
        ScoreOptions? options = null
    ) => new(this, options ?? new());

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
        return SqlQuery.Of(this, dialect, table, options ?? new());
    }

    /// <summary>An ONNX model in float64, with an input for each column and an output for each score.</summary>
    /// <param name="options">The threshold, and whether an unseen level counts as the reference.</param>
    /// <exception cref="InputException">A term or an option cannot be expressed.</exception>
    public byte[] ToOnnx(ScoreOptions? options = null) => OnnxExport.Of(this, options ?? new());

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
    ) => new Evaluator(this, options ?? new(), cancellation).Run(data, progress);

    /// <summary>The same model with another account of its fit.</summary>
    internal LogisticModel With(LogisticFit fit) => new(Roles, ClassLevels, Terms, Equations, MissingWords, fit);

    internal static LogisticFit Attach(LogisticFit fit, Frame frame, Solution solution)
    {
        var missingWords = frame
            .Facts.Where(column => column.Value.MissingWords is not null && frame.Reads(column.Key))
            .ToDictionary(column => column.Key, column => column.Value.MissingWords!);
        return new LogisticModel(
            frame.Roles,
            frame.Classes,
            frame.Terms,
            Equations.Of(frame, solution),
            missingWords,
            fit
        ).Fit;
    }
}
