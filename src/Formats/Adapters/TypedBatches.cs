using Apache.Arrow.Types;

namespace VectorEngine.Formats.Adapters;

/// <summary>
/// A source's batches, with one type for each column, for a reader that must name the types before the rows.
/// </summary>
internal sealed class TypedBatches : IDisposable
{
    // A column with no value yet is waited for while fewer cells than this are held, which take up to 130 MB.
    private const long MostCellsAhead = 1 << 24;

    private readonly IEnumerator<Table> batches;
    private readonly Queue<Table> ahead = [];

    public TypedBatches(DataSource source, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(source);
        Names = source.ColumnNames;
        WrittenType[] types = [.. Names.Select(_ => new WrittenType())];
        batches = source.ReadBatches(Names, cancellation).GetEnumerator();
        try
        {
            for (
                long cells = 0;
                cells < MostCellsAhead && !(cells > 0 && types.All(type => type.HasValues)) && batches.MoveNext();
                cells += types.Length * batches.Current.RowCount
            )
            {
                ahead.Enqueue(batches.Current);
                types.Zip(batches.Current.Columns).ToList().ForEach(column => column.First.Note(column.Second));
            }
        }
        catch
        {
            Dispose();
            throw;
        }

        Types = Array.ConvertAll(types, type => type.Type);
        HasRows = ahead.Any(batch => batch.RowCount > 0);
    }

    public IReadOnlyList<string> Names { get; }

    public IArrowType[] Types { get; }

    public bool HasRows { get; }

    /// <summary>Null before the first and after the last.</summary>
    public Table? Current { get; private set; }

    /// <summary>Moves to the next batch that has rows, once it is known that the types hold all its values.</summary>
    public bool MoveNext()
    {
        do
        {
            Current?.Dispose();
            Current = null;
            Current =
                ahead.TryDequeue(out Table? held) ? held
                : batches.MoveNext() ? batches.Current
                : null;
        } while (Current is { RowCount: 0 });

        for (int j = 0; Current is not null && j < Types.Length; j++)
        {
            Check(Current, j);
        }

        return Current is not null;
    }

    public void Dispose()
    {
        Current?.Dispose();
        Current = null;
        while (ahead.TryDequeue(out Table? batch))
        {
            batch.Dispose();
        }

        batches.Dispose();
    }

    private static bool Holds(IArrowType type, Column column, long row)
    {
        double value = column.Kind == ColumnKind.Text ? double.NaN : column[row];
        bool isExact = Math.Abs(value) < Amendments.LeastInexact,
            isInteger = column.Kind == ColumnKind.Number && column.GetInteger(row) is not null;
        return type switch
        {
            BooleanType => column.Kind == ColumnKind.Boolean,
            _ when column.Kind != ColumnKind.Number => false,
            DoubleType => isExact || !isInteger,
            Int32Type => double.IsInteger(value) && value is >= int.MinValue and <= int.MaxValue,
            Int64Type => double.IsInteger(value) && (isExact || (isInteger && value < long.MaxValue)),
            _ => double.IsInteger(value) && value >= 0 && (isExact || isInteger),
        };
    }

    private void Check(Table batch, int j)
    {
        Column column = batch.Columns[j];
        bool isAlike = Types[j] is StringType || WrittenType.Of(column).TypeId == Types[j].TypeId;
        for (long row = 0; !isAlike && row < batch.RowCount; row++)
        {
            if (column.GetText(row) is { } text && !Holds(Types[j], column, row))
            {
                throw new InputException(
                    $"Column {Show.Quoted(Names[j])} is {Show.Quoted(text)} in {batch.Origins.Describe(row)}, "
                        + "but its first rows gave it the type "
                        + $"{Types[j].Name}. Give the column one type in its source."
                );
            }
        }
    }
}
