using Apache.Arrow;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;
using ParquetSharp;
using ParquetSharp.Arrow;
using Column = VectorEngine.Columnar.Column;
using Schema = Apache.Arrow.Schema;
using Table = VectorEngine.Columnar.Table;

namespace VectorEngine.Formats;

/// <summary>Writes batches as Parquet or as an Arrow file. The first batch settles the types; a missing value is a null.</summary>
internal static class ArrowSink
{
    public static void Write(IReadOnlyList<string> names, IEnumerable<Table> batches, Stream stream, bool parquet, CancellationToken cancellation)
    {
        using IEnumerator<Table> each = batches.GetEnumerator();
        bool any = each.MoveNext();
        var schema = new Schema(names.Select((name, j) => new Field(name, any ? TypeOf(each.Current.Columns[j]) : DoubleType.Default, nullable: true)), null);
        IEnumerable<RecordBatch> Records()
        {
            for (; any; any = each.MoveNext())
            {
                using Table batch = each.Current;
                using var record = new RecordBatch(schema, [.. batch.Columns.Select((column, j) => ToArray(column, schema.FieldsList[j], batch))], (int)batch.RowCount);
                yield return record;
            }
        }

        if (parquet)
        {
            WriteParquet(schema, Records(), stream);
            return;
        }

        using var writer = new ArrowFileWriter(stream, schema, leaveOpen: true);
        writer.WriteStart();
        foreach (RecordBatch record in Records())
        {
            writer.WriteRecordBatch(record);
        }

        writer.WriteEnd();
    }

    private static void WriteParquet(Schema schema, IEnumerable<RecordBatch> records, Stream stream)
    {
        try
        {
            using var builder = new WriterPropertiesBuilder();
            using WriterProperties properties = builder.Compression(Compression.Snappy).MaxRowGroupLength(1 << 18).Build();
            using var writer = new FileWriter(stream, schema, properties, leaveOpen: true);
            foreach (RecordBatch record in records)
            {
                writer.WriteBufferedRecordBatch(record);
            }

            writer.Close();
        }
        catch (ParquetException error)
        {
            // The native writer passes on a failure of the stream as text.
            throw new IOException($"Cannot write Parquet: {error.Message.Split('\n')[0]}", error);
        }
    }

    private static IArrowType TypeOf(Column column) => column.Kind switch
    {
        ColumnKind.Text => StringType.Default,
        ColumnKind.Boolean => BooleanType.Default,
        _ => Type.GetTypeCode(column.Segments.IsEmpty ? null : column.Segments[0].Type) switch
        {
            >= TypeCode.SByte and <= TypeCode.Int32 => Int32Type.Default,
            TypeCode.UInt32 or TypeCode.Int64 => Int64Type.Default,
            TypeCode.UInt64 => UInt64Type.Default,
            _ => DoubleType.Default,
        },
    };

    private static IArrowArray ToArray(Column column, Field field, Table batch)
    {
        IArrowType own = TypeOf(column);
        bool fits = own == field.DataType || field.DataType is StringType || (own is Int32Type && field.DataType is Int64Type or DoubleType) || column.IsAllMissing();
        if (!fits)
        {
            throw new InputException($"Column {Show.Quoted(field.Name)} holds {field.DataType.Name} at first, but {own.Name} from {batch.Origins.Describe(0)}, and a file's column has one type.");
        }

        TBuilder Each<TBuilder>(TBuilder builder, Action<TBuilder, long> append)
        {
            for (long i = 0; i < column.Length; i++)
            {
                append(builder, i);
            }

            return builder;
        }

        long? Whole(long i) => column.Kind == ColumnKind.Text ? null : column.GetInteger(i);
        return field.DataType switch
        {
            StringType => Each(new StringArray.Builder(), (b, i) => b.Append(column.GetText(i))).Build(),
            BooleanType => Each(new BooleanArray.Builder(), (b, i) => b.NullableAppend(Whole(i) is long flag ? flag != 0 : null)).Build(),
            Int32Type => Each(new Int32Array.Builder(), (b, i) => b.Append((int?)Whole(i))).Build(),
            Int64Type => Each(new Int64Array.Builder(), (b, i) => b.Append(Whole(i))).Build(),
            UInt64Type => Each(new UInt64Array.Builder(), (b, i) => b.Append((ulong?)Whole(i))).Build(),
            _ => Each(new DoubleArray.Builder(), (b, i) => b.Append(column.Kind == ColumnKind.Text || double.IsNaN(column[i]) ? null : column[i])).Build(),
        };
    }
}
