using System.Text;

namespace VectorEngine.Formats;

/// <summary>Delimited text as a source: cut into chunks on one thread, parsed on all, and checked in order.</summary>
internal sealed class CsvSource : DataSource
{
    private const int HeadBytes = 1 << 18;

    // A column that turns from numbers to words gets this many more chunks to show that it is really text.
    private const int ChunksToDecide = 256;

    private readonly ByteSource bytes;
    private readonly CsvOptions options;
    private Opened? opened;
    private Sniffed? sniffed;

    public CsvSource(ByteSource bytes, CsvOptions options)
    {
        (this.bytes, this.options) = (bytes, options);
        if (options.Separator is not (null or '\t' or (>= ' ' and <= '~' and not ('"' or '#'))) || options.DecimalMark is not (null or '.' or ',') || options.SkipLines < 0 || options.SkipFooterLines < 0)
        {
            throw new InputException("The separator must be a tab or an ASCII character other than \" and #, the decimal mark '.' or ',', and the lines to skip not negative.");
        }
    }

    /// <summary>Overrides the size of a chunk. Tests make it tiny, to reach every boundary.</summary>
    internal static int? ForcedChunkBytes { get; set; }

    internal override ColumnNames Names => field ??= Peek();

    public override string ToString() => bytes.Name;

    internal override IEnumerable<Table> Read(ReadRequest request)
    {
        using Opened file = Interlocked.Exchange(ref opened, null) ?? Open();
        bool isMarkGiven = options.DecimalMark is not null;
        CsvColumn[] columns = [.. request.Columns.Select(c => new CsvColumn(c, request, file.Dialect, isMarkGiven))];
        ColumnWatch[] watches = Array.ConvertAll(columns, column => Watch(column, request, file));

        // A chunk should give each column enough rows to repay its bookkeeping.
        var chunker = new Chunker(file.Body, file.Dialect.Separator, ForcedChunkBytes ?? Math.Clamp(columns.Length << 13, 1 << 20, 1 << 22));
        int threads = request.MemoryBudget is null ? request.Execution.Threads : Math.Min(request.Execution.Threads, columns.Length > 128 ? 2 : 8);
        using var pipeline = new Pipeline<Chunk, ParsedChunk>(bytes.Length is > 0 and < 1 << 17 && ForcedChunkBytes is null ? 1 : threads, chunker.Next, new ChunkParser(file.Dialect, columns, request.KeepEmptyRows).Parse);
        (long line, long row, int undecided) = (file.FirstLine, 0, 0);
        while (undecided < ChunksToDecide && Next(pipeline, line) is { } chunk)
        {
            using (chunk)
            {
                request.Execution.Cancellation.ThrowIfCancellationRequested();
                file.CheckEncoding(chunk.Utf8Line, chunk.LegacyLine, line);
                for (int j = 0; j < watches.Length; j++)
                {
                    watches[j].See(chunk.Readers[j], chunk.Columns[j], chunk, line);
                }

                var origins = new RowOrigins();
                chunk.Jumps.ForEach(jump => origins.Mark(jump.Row, bytes.Name, row + jump.Row, line + jump.Line));
                (line, row) = (line + chunk.Lines, row + chunk.Rows);
                undecided += Array.Exists(watches, watch => watch.HasStrayWords) && ForcedChunkBytes is null ? 1 : 0;
                if (chunk.Rows > 0 && !Array.Exists(watches, watch => watch.IsMixed))
                {
                    yield return Batch(watches, chunk.Columns, file.Dialect.Doubt, chunk.Rows, origins);
                }
            }

            request.Progress?.Invoke(bytes.Length > 0 ? Math.Min(1, (double)file.Raw.Position / bytes.Length) : 0);
        }

        if (Array.Find(watches, watch => watch.HasStrayWords) is { } stray)
        {
            throw stray.StrayWord;
        }

        if (watches.Where(watch => watch.IsMixed).Select(watch => watch.Name).ToArray() is { Length: > 0 } text)
        {
            throw bytes.IsFile ? new RereadException(text) : new RereadException(text).AsError();
        }

        // A footer shows only after its rows have gone, so an empty batch carries the warning.
        Encoding encoding = file.IsGuessed ? TextBytes.Windows1252 : TextBytes.Utf8Text;
        string? footer = Footer.Warning(encoding.GetString(chunker.Tail), line, file.Dialect, bytes.Name);
        if (row == 0 || footer is not null)
        {
            yield return Batch(watches, Array.ConvertAll(watches, watch => watch.Empty()), footer ?? file.Dialect.Doubt, 0, new());
        }
    }

    private static Table Batch(ColumnWatch[] watches, Column[] values, string? doubt, int rows, RowOrigins origins) =>
        new(watches.Select((watch, j) => (watch.Name, values[j].Move(watch.Facts(doubt)))))
        {
            RowCount = rows,
            Origins = origins,
        };

    private ColumnNames Peek()
    {
        Opened file = opened ?? Open();
        using Opened? closed = bytes.IsFile ? file : null;
        opened = bytes.IsFile ? null : file;
        return file.Dialect.Names;
    }

    private ColumnWatch Watch(CsvColumn column, ReadRequest request, Opened file)
    {
        var watch = new ColumnWatch(column, ColumnHistory.Of(column.Request, request), bytes.Name);
        watch.SeeGuessed(file.IsGuessed ? [column.Header] : []);
        return watch;
    }

    private ParsedChunk? Next(Pipeline<Chunk, ParsedChunk> pipeline, long line)
    {
        try
        {
            return pipeline.Next();
        }
        catch (LineException error)
        {
            throw error.At(line, bytes.Name);
        }
        catch (DecoderFallbackException)
        {
            throw Undecodable();
        }
    }

    private InputException Undecodable() => new($"{bytes.Name} is cut short, or holds bytes that are not text in its encoding. Name the right one with CsvOptions.Encoding.");

    private Opened Open()
    {
        Stream raw = bytes.Open();
        try
        {
            (Stream text, bool isUtf8) = TextBytes.Open(raw, bytes.Name, options.Encoding);
            if (options.SkipFooterLines > 0)
            {
                text = new FooterlessStream(text, options.SkipFooterLines, options.Separator, bytes.Name);
            }

            return new Opened(raw, text, isUtf8, bytes.Name, options, DialectOf);
        }
        catch (Exception error)
        {
            raw.Dispose();
            throw error is DecoderFallbackException ? Undecodable() : error is InputException ? error : new IOException($"Cannot read {bytes.Name}: {error.Message}", error);
        }
    }

    /// <summary>A file is opened for its names and again for each read, but judged again only if it has changed.</summary>
    private Dialect DialectOf(string head, bool isGuessed) =>
        (sniffed = sniffed is { } last && last.Head == head ? last : new(head, new Dialect(head, bytes.Name, options, isGuessed))).Dialect;

    private sealed record Sniffed(string Head, Dialect Dialect);

    /// <summary>The file with its header read.</summary>
    private sealed class Opened : IDisposable
    {
        private readonly string name;
        private long? utf8Line, legacyLine;

        public Opened(Stream raw, Stream text, bool isUtf8, string name, CsvOptions options, Func<string, bool, Dialect> dialectOf)
        {
            (Raw, this.name, utf8Line) = (raw, name, isUtf8 ? 0 : null);
            (byte[] head, int whole) = ReadHead(text, 40 + (options.SkipLines ?? 0));
            (int valid, int invalid) = TextBytes.FirstBeyondAscii(head.AsSpan(0, whole));
            CheckEncoding(valid < 0 ? -1 : TextBytes.CountLines(head.AsSpan(0, valid)), invalid < 0 ? -1 : TextBytes.CountLines(head.AsSpan(0, invalid)), 1);
            Encoding encoding = invalid < 0 ? TextBytes.Utf8Text : TextBytes.Windows1252;
            string decoded = encoding.GetString(head, 0, whole);
            Dialect = dialectOf(decoded, IsGuessed);
            int bodyStart = encoding.GetByteCount(decoded.AsSpan(0, Dialect.BodyStart));
            (Body, FirstLine) = (new JoinedStream(head.AsMemory(bodyStart), text, default), 1 + TextBytes.CountLines(head.AsSpan(0, bodyStart)));
        }

        public Stream Raw { get; }

        public Stream Body { get; }

        public Dialect Dialect { get; }

        public long FirstLine { get; }

        /// <summary>Whether any text so far has been taken for Windows-1252.</summary>
        public bool IsGuessed => legacyLine is not null;

        /// <summary>Text that is not UTF-8 is read as Windows-1252, but only if none of it is UTF-8.</summary>
        public void CheckEncoding(int utf8, int legacy, long firstLine)
        {
            (utf8Line, legacyLine) = (utf8Line ?? (utf8 < 0 ? null : firstLine + utf8), legacyLine ?? (legacy < 0 ? null : firstLine + legacy));
            if (utf8Line is not null && legacyLine is not null)
            {
                string though = utf8Line == 0 ? ", though the file is said to be" : utf8Line == legacyLine ? " or Windows-1252" : $", though line {utf8Line} is";
                throw new InputException($"Line {legacyLine} of {name} is not UTF-8{though}. Correct it, or name the file's encoding (CsvOptions.Encoding).");
            }
        }

        public void Dispose() => Body.Dispose();

        /// <summary>Enough of the start to judge by, and the length of its whole lines.</summary>
        private (byte[] Head, int Whole) ReadHead(Stream text, int lines)
        {
            byte[] head = [];
            for (int size = HeadBytes; ; size *= 4)
            {
                int had = head.Length;
                Array.Resize(ref head, size);
                int length = had + text.ReadAtLeast(head.AsSpan(had), size - had, throwOnEndOfStream: false);
                if (head.AsSpan(0, length).IndexOf((byte)0) is >= 0 and int zero)
                {
                    throw Chunker.ZeroByte(head, zero).At(1, name);
                }

                if (length < size)
                {
                    return (head[..length], head.AsSpan(0, length).TrimEnd((byte)0x1A).Length);
                }

                int whole = head.AsSpan(..^1).LastIndexOfAny((byte)'\n', (byte)'\r') is >= 0 and int end ? end + (head.AsSpan(end).StartsWith("\r\n"u8) ? 2 : 1) : 0;
                if (size >= Limits.LineBytes || TextBytes.CountLines(head) > lines)
                {
                    return whole > 0 ? (head, whole) : throw new InputException($"The first line of {name} is longer than {Limits.LineBytes >> 20} MB, which is the limit.");
                }
            }
        }
    }
}
