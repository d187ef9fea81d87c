using Microsoft.ML;
using Microsoft.ML.Data;
using VectorEngine.Columnar;

namespace VectorEngine.Examples;

/// <summary>A source of one's own: any ML.NET view, a batch at a time.</summary>
public sealed class DataViewSource(IDataView view) : BatchSource(view.Schema.Where(column => !column.IsHidden).Select(column => column.Name))
{
    private const int BatchRows = 8192;

    /// <inheritdoc/>
    protected override IEnumerable<Table> Read(IReadOnlyList<string> columns, CancellationToken cancellation)
    {
        DataViewSchema.Column[] wanted = [.. columns.Select(name => view.Schema[name])];
        using DataViewRowCursor cursor = view.GetRowCursor(wanted);
        (Action<int> Take, Func<int, Column> Make)[] buffers = [.. wanted.Select(column => BufferFor(cursor, column))];
        int rows = BatchRows;
        while (rows == BatchRows)
        {
            for (rows = 0; rows < BatchRows && cursor.MoveNext(); rows++)
            {
                Array.ForEach(buffers, buffer => buffer.Take(rows));
            }

            using var batch = new Table(columns.Zip(buffers, (name, buffer) => (name, buffer.Make(rows))));
            yield return batch;
        }
    }

    private static (Action<int> Take, Func<int, Column> Make) BufferFor(DataViewRow cursor, DataViewSchema.Column column)
    {
        (Action<int>, Func<int, Column>) Of<T>(Func<Memory<T>, Column> make)
        {
            (ValueGetter<T> get, T[] values) = (cursor.GetGetter<T>(column), new T[BatchRows]);
            return (row => get(ref values[row]), rows => make(values.AsMemory(0, rows)));
        }

        return Type.GetTypeCode(column.Type.RawType) switch
        {
            TypeCode.Single => Of<float>(values => Column.Wrap(values)),
            TypeCode.Double => Of<double>(values => Column.Wrap(values)),
            TypeCode.Int32 => Of<int>(values => Column.Wrap(values)),
            TypeCode.Int64 => Of<long>(values => Column.Wrap(values)),
            TypeCode.Boolean => Of<bool>(values => Column.Wrap(values)),
            _ when column.Type is TextDataViewType => Of<ReadOnlyMemory<char>>(values => Column.From([.. values.ToArray().Select(text => text.IsEmpty ? null : text.ToString())])),
            _ => throw new InputException($"Column '{column.Name}' is of the type {column.Type}, which is neither a number nor text."),
        };
    }
}
