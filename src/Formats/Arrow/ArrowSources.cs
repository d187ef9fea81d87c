using Apache.Arrow;
using Apache.Arrow.Compression;
using Apache.Arrow.Ipc;
using Column = VectorEngine.Columnar.Column;
using Table = VectorEngine.Columnar.Table;

namespace VectorEngine.Formats;

/// <summary>What the sources of Arrow batches share.</summary>
internal abstract class ArrowSource(string name) : DataSource
{
    public override string ToString() => name;

    /// <summary>The index that pandas adds is no column, as in a CSV file.</summary>
    protected static ColumnNames NamesOf(Schema schema) => new([.. schema.FieldsList.Select(f => f.Name).Where(field => !field.StartsWith("__index_level_", StringComparison.Ordinal))]);

    protected int FieldOf(Schema schema, ColumnRequest request) => schema.GetFieldIndex(Names.All[Names.Require(request.Source)], StringComparer.Ordinal);

    /// <summary>Makes a batch of columns that are made one at a time, and loses none if one fails.</summary>
    protected Table Batch(ReadRequest request, long firstRow, int rows, Func<int, Column> column)
    {
        List<Column> columns = [];
        try
        {
            request.Execution.Cancellation.ThrowIfCancellationRequested();
            columns.AddRange(request.Columns.Select((_, j) => column(j)));
            if (columns.Exists(made => made.Length != rows))
            {
                throw new InputException($"In {name}, the batch that starts at row {firstRow + 1} is damaged: its columns do not have its {Show.Count(rows, "row")}.");
            }

            var origins = new RowOrigins();
            origins.Mark(0, name, firstRow, 0);
            return new Table(request.Columns.Select((c, j) => (c.Name, columns[j]))) { RowCount = rows, Origins = origins };
        }
        catch
        {
            columns.ForEach(made => made.Dispose());
            throw;
        }
    }

    /// <summary>The libraries report a damaged file with all kinds of exception.</summary>
    protected T Reading<T>(string format, long row, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not (InputException or OperationCanceledException or DllNotFoundException))
        {
            string cause = error.GetBaseException().Message.Split('\n')[0];
            throw new InputException($"Cannot read {name} as {format}{(row > 0 ? $" past row {row}" : "")}. It may be cut short or damaged: {Show.Printable(cause)}", error);
        }
    }
}

/// <summary>The caller's own record batches.</summary>
internal sealed class ArrowBatchSource(Schema schema, IEnumerable<RecordBatch> batches) : ArrowSource("the record batches")
{
    internal override ColumnNames Names { get; } = NamesOf(schema);

    internal override IEnumerable<Table> Read(ReadRequest request)
    {
        long row = 0;
        foreach (RecordBatch batch in batches)
        {
            yield return Batch(request, row, batch.Length, j => FieldOf(batch.Schema, request.Columns[j]) is >= 0 and int field
                ? ArrowColumns.From(batch.Column(field), request.Columns[j], owned: false)
                : throw new InputException($"The record batch that starts at row {row + 1} has no column {Show.Quoted(request.Columns[j].Source)}."));
            row += batch.Length;
        }
    }
}

/// <summary>Arrow IPC, in the file or the stream format.</summary>
internal sealed class ArrowFileSource(ByteSource bytes) : ArrowSource(bytes.Name)
{
    private const string Format = "Arrow";

    private (ArrowStreamReader Reader, Stream Stream)? opened;

    internal override ColumnNames Names => field ??= Reading(Format, 0, () =>
    {
        (ArrowStreamReader reader, Stream stream) = opened ?? Open();
        using ArrowStreamReader? closed = bytes.IsFile ? reader : null;
        opened = bytes.IsFile ? null : (reader, stream);
        return NamesOf(reader.Schema);
    });

    internal override IEnumerable<Table> Read(ReadRequest request)
    {
        _ = Names;
        (ArrowStreamReader reader, Stream stream) = opened ?? (bytes.IsFile ? Reading(Format, 0, Open) : throw bytes.ReadTwice());
        opened = null;
        using (reader)
        {
            for (long row = 0; Reading(Format, row, reader.ReadNextRecordBatch) is { } batch; row += batch.Length)
            {
                // All of a batch's columns share one buffer, so those that are wanted are copied out of it.
                yield return Reading(Format, row, () => Batch(request, row, batch.Length, j =>
                {
                    using Column column = ArrowColumns.From(batch.Column(FieldOf(batch.Schema, request.Columns[j])), request.Columns[j], owned: false);
                    return column.Copy();
                }));
                request.Progress?.Invoke(bytes.Length > 0 ? (double)stream.Position / bytes.Length : 0);
            }
        }
    }

    private (ArrowStreamReader, Stream) Open()
    {
        Stream stream = bytes.Open();
        var codecs = new CompressionCodecFactory();
        if (bytes.Head.Span[0] != 0xFF && !bytes.IsFile)
        {
            // After its magic number, the file format is the stream format.
            stream.ReadExactly(stackalloc byte[8]);
        }

        return (bytes.Head.Span[0] != 0xFF && bytes.IsFile ? new ArrowFileReader(stream, ManagedAllocator.Instance, codecs) : new ArrowStreamReader(stream, ManagedAllocator.Instance, codecs, leaveOpen: false), stream);
    }

    /// <summary>Plain arrays, which need no disposing: a dictionary is shared between batches, so a batch cannot safely be disposed.</summary>
    private sealed class ManagedAllocator : Apache.Arrow.Memory.MemoryAllocator
    {
        public static ManagedAllocator Instance { get; } = new();

        protected override System.Buffers.IMemoryOwner<byte> AllocateInternal(int length, out int bytesAllocated) => new Owner(new byte[bytesAllocated = length]);

        private sealed class Owner(byte[] array) : System.Buffers.IMemoryOwner<byte>
        {
            public Memory<byte> Memory => array;

            public void Dispose()
            {
            }
        }
    }
}
