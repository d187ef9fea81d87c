using System.IO.Compression;
using System.Runtime.CompilerServices;

namespace VectorEngine.Formats;

/// <summary>The formats that can be written.</summary>
public enum FileFormat
{
    /// <summary>Comma-separated UTF-8. Text that a spreadsheet would take for a formula gets a leading apostrophe.</summary>
    Csv,

    /// <summary>The same with tabs.</summary>
    Tsv,

    /// <summary>Apache Parquet.</summary>
    Parquet,

    /// <summary>The Arrow IPC file format.</summary>
    Arrow,
}

/// <summary>Files of CSV, TSV, Parquet or Arrow as sources and sinks. A file's contents, not its name, say how it is read.</summary>
public static class DataFiles
{
    private static readonly string[] Extensions = [".csv", ".tsv", ".tab", ".txt", ".gz", ".parquet", ".pq", ".arrow", ".arrows", ".feather", ".ipc"];

    /// <summary>A file, or all the data files in a folder and below it in order of their names, as one source.</summary>
    /// <exception cref="InputException">There is no such file, or the folder holds none.</exception>
    public static DataSource Open(string path, CsvOptions? options = null)
    {
        options ??= new();
        if (!Directory.Exists(path))
        {
            return options.ApplyTo(Open(ByteSource.Of(path), options));
        }

        // Writers keep their bookkeeping under names that start with a dot or an underscore.
        string[] files =
        [
            .. Directory.EnumerateFiles(path, "*", SearchOption.AllDirectories)
                .Where(file => Extensions.Contains(Path.GetExtension(file), StringComparer.OrdinalIgnoreCase))
                .Where(file => !Path.GetRelativePath(path, file).Split(Path.DirectorySeparatorChar).Any(part => part[0] is '.' or '_'))
                .Order(StringComparer.Ordinal),
        ];
        return files.Length > 0
            ? options.ApplyTo(DataSource.Concat(files.Select(file => Open(ByteSource.Of(file), options))))
            : throw new InputException($"The folder {path} holds no data files ({string.Join(", ", Extensions)}).");
    }

    /// <summary>A stream of CSV, TSV or Arrow as a source that can be read once. The stream stays the caller's.</summary>
    /// <param name="stream">The bytes.</param>
    /// <param name="name">What messages call it.</param>
    /// <param name="options">For delimited text.</param>
    public static DataSource Open(Stream stream, string name = "the stream", CsvOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return (options ??= new()).ApplyTo(Open(ByteSource.Of(stream, name), options));
    }

    /// <summary>Writes a source to a file, whole or not at all. The extension gives the format: .parquet, .arrow, .tsv, or else CSV; .gz compresses text.</summary>
    /// <exception cref="InputException">The source is not well formed, or the file's folder does not exist.</exception>
    public static void Write(DataSource source, string path, IProgress<WorkProgress>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(path);
        bool gzip = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);
        FileFormat format = Path.GetExtension(gzip ? path[..^3] : path).ToUpperInvariant() switch
        {
            ".PARQUET" or ".PQ" => FileFormat.Parquet,
            ".ARROW" or ".FEATHER" or ".IPC" => FileFormat.Arrow,
            ".TSV" or ".TAB" => FileFormat.Tsv,
            _ => FileFormat.Csv,
        };
        AtomicFile.Write(path, stream =>
        {
            using Stream? compressed = gzip ? new GZipStream(stream, CompressionLevel.Fastest, leaveOpen: true) : null;
            Write(source, compressed ?? stream, format, progress, cancellation);

            // An interrupt also ends the program that feeds a pipe, so what looked like the end of the data may not be.
            cancellation.ThrowIfCancellationRequested();
        });
    }

    /// <summary>Writes a source to a stream, a batch at a time. The stream stays open.</summary>
    /// <exception cref="InputException">The source is not well formed.</exception>
    public static void Write(DataSource source, Stream stream, FileFormat format, IProgress<WorkProgress>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(stream);
        try
        {
            IEnumerable<Table> batches = source.Read(source.RequestFor(null, Execution.Of(null, cancellation)) with { Progress = share => progress?.Report(new("Writing", share)) });
            if (format is FileFormat.Csv or FileFormat.Tsv)
            {
                CsvSink.Write(source.ColumnNames, batches, stream, format == FileFormat.Csv ? ',' : '\t', source.HasRawText, cancellation);
            }
            else
            {
                ArrowSink.Write(source.ColumnNames, batches, stream, parquet: format == FileFormat.Parquet, cancellation);
            }
        }
        catch (RereadException again)
        {
            throw again.AsError();
        }
    }

    private static DataSource Open(ByteSource bytes, CsvOptions? options) => bytes.Head.Span switch
    {
        [(byte)'P', (byte)'A', (byte)'R', (byte)'1', < 0x20, ..] or [(byte)'P', (byte)'A', (byte)'R', (byte)'1'] => OpenParquet(bytes),
        [(byte)'A', (byte)'R', (byte)'R', (byte)'O', (byte)'W', (byte)'1', 0, ..] or [0xFF, 0xFF, 0xFF, 0xFF, ..] => OpenArrow(bytes),
        _ => new CsvSource(bytes, options ?? new()),
    };

    // Apart, so that a run on CSV never loads these libraries.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static ParquetSource OpenParquet(ByteSource bytes) => new(bytes);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static ArrowFileSource OpenArrow(ByteSource bytes) => new(bytes);
}
