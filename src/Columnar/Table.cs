namespace VectorEngine.Columnar;

/// <summary>Named columns of one length. The table owns them: disposing it disposes them.</summary>
public sealed class Table : IDisposable
{
    private readonly Column[] columns;

    /// <summary>Makes a table of these columns, in this order.</summary>
    /// <exception cref="InputException">Two columns have the same name, or different lengths.</exception>
    public Table(params IEnumerable<(string Name, Column Column)> columns)
    {
        (string Name, Column Column)[] all = [.. columns];
        string[] names = new string[all.Length];
        this.columns = new Column[all.Length];
        for (int i = 0; i < all.Length; i++)
        {
            (names[i], this.columns[i]) = all[i];
            ArgumentNullException.ThrowIfNull(names[i], nameof(columns));
            ArgumentNullException.ThrowIfNull(this.columns[i], nameof(columns));
            RowCount = all[0].Column.Length;
            if (all[i].Column.Length != RowCount)
            {
                throw new InputException(
                    $"Column {Show.Quoted(names[i])} has {Show.Count(all[i].Column.Length, "row")}, but {Show.Quoted(names[0])} has {Show.Count(RowCount)}.");
            }
        }

        Names = new ColumnNames(names.AsReadOnly());
    }

    /// <summary>The number of rows.</summary>
    public long RowCount { get; internal init; }

    /// <summary>The columns' names, in order.</summary>
    public IReadOnlyList<string> ColumnNames => Names.All;

    internal ColumnNames Names { get; }

    internal IReadOnlyList<Column> Columns => columns;

    internal RowOrigins Origins { get; init; } = new();

    /// <summary>The file that holds the columns that did not fit in memory.</summary>
    internal SpillFile? Spill { get; init; }

    /// <summary>The column with this name. Another letter case will do if only one column matches.</summary>
    /// <exception cref="InputException">There is no such column; the message suggests the nearest name.</exception>
    public Column this[string name] => columns[Names.Require(name)];

    /// <summary>Disposes every column.</summary>
    public void Dispose()
    {
        Array.ForEach(columns, column => column.Dispose());
        Spill?.Dispose();
    }
}
