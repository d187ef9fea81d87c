using System.Numerics;
using Apache.Arrow;
using Apache.Arrow.Ipc;
using ParquetSharp;
using ParquetSharp.Arrow;
using Column = VectorEngine.Columnar.Column;

namespace VectorEngine.Formats;

/// <summary>Reads one column of one row group, a batch at a time.</summary>
internal abstract class ParquetCursor(ColumnRequest request) : IDisposable
{
    /// <summary>Floating-point values are decoded straight into pooled memory, which is quicker than the way through Arrow.</summary>
    public static ParquetCursor Open(FileReader reader, int group, int leaf, ColumnRequest request)
    {
        ParquetFileReader file = reader.ParquetReader;
        ColumnDescriptor column = file.FileMetaData.Schema.Column(leaf);
        switch (column.MaxRepetitionLevel == 0 ? column.PhysicalType : PhysicalType.Undefined)
        {
            case PhysicalType.Double:
                return new Floats<double>(file, group, leaf, request);
            case PhysicalType.Float:
                return new Floats<float>(file, group, leaf, request);
            default:
                file.Dispose();
                return new ThroughArrow(reader.GetRecordBatchReader([group], [leaf]), request);
        }
    }

    public abstract Column Next(int rows, Arena arena);

    public abstract void Dispose();

    protected ColumnRequest Request => request;

    protected InvalidDataException TooFew() => new($"Column {Show.Quoted(request.Source)} has too few values.");

    private sealed class ThroughArrow(IArrowArrayStream stream, ColumnRequest request) : ParquetCursor(request)
    {
        public override Column Next(int rows, Arena arena)
        {
            // The native reader has finished before it returns, so there is nothing to wait for.
            RecordBatch? batch = stream.ReadNextRecordBatchAsync().AsTask().GetAwaiter().GetResult();
            return batch?.Length == rows ? ArrowColumns.From(batch.Column(0), Request, owned: true) : throw TooFew();
        }

        public override void Dispose() => stream.Dispose();
    }

    private sealed class Floats<T> : ParquetCursor
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // Few enough values that their levels stay in cache.
        private const int Run = 1 << 13;

        private readonly ParquetFileReader file;
        private readonly RowGroupReader group;
        private readonly ColumnReader<T> reader;

        public Floats(ParquetFileReader file, int group, int leaf, ColumnRequest request)
            : base(request)
        {
            (this.file, this.group) = (file, file.RowGroup(group));
            reader = (ColumnReader<T>)this.group.Column(leaf);
        }

        public override Column Next(int rows, Arena arena)
        {
            Lease<T> values = arena.Rent<T>(rows);
            try
            {
                Span<short> levels = stackalloc short[Run];
                for (int done = 0, read; done < rows; done += read)
                {
                    Span<T> target = values.Span[done..];
                    read = (int)reader.ReadBatch(Math.Min(Run, rows - done), levels, default, target, out long present);
                    Spread(read > 0 ? target[..read] : throw TooFew(), (int)present, levels);
                }

                return Column.Of(ColumnKind.Number, values);
            }
            catch
            {
                values.Dispose();
                throw;
            }
        }

        public override void Dispose()
        {
            reader.Dispose();
            group.Dispose();
            file.Dispose();
        }

        /// <summary>The values that are present come packed at the start. This moves them to their rows, with NaN between.</summary>
        private static void Spread(Span<T> values, int present, ReadOnlySpan<short> levels)
        {
            for (int i = values.Length - 1; i >= present; i--)
            {
                values[i] = levels[i] == 0 ? T.NaN : values[--present];
            }
        }
    }
}
