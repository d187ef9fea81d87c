using CommunityToolkit.HighPerformance;

namespace VectorEngine.Columnar;

// Tables from matrices whose rows lie one after another.
public sealed partial class Table
{
    /// <summary>
    /// Copies a matrix that is stored row after row into a table that the caller disposes. NaN is a missing value.
    /// </summary>
    /// <param name="values">A whole number of rows.</param>
    /// <param name="columnNames">One for each value in a row.</param>
    /// <exception cref="InputException">The values do not fill their rows, or two names are the same.</exception>
    public static Table FromRows(ReadOnlySpan<double> values, IReadOnlyList<string> columnNames) =>
        Turn(values, null, columnNames);

    /// <inheritdoc cref="FromRows(ReadOnlySpan{double}, IReadOnlyList{string})"/>
    public static Table FromRows(ReadOnlySpan<float> values, IReadOnlyList<string> columnNames) =>
        Turn(values, null, columnNames);

    /// <inheritdoc cref="FromRows(ReadOnlySpan{double}, IReadOnlyList{string})"/>
    public static Table FromRows(double[,] values, IReadOnlyList<string> columnNames) =>
        Turn<double>(
            (values ?? throw new ArgumentNullException(nameof(values))).AsSpan(),
            values.GetLength(1),
            columnNames
        );

    /// <inheritdoc cref="FromRows(ReadOnlySpan{double}, IReadOnlyList{string})"/>
    public static Table FromRows(float[,] values, IReadOnlyList<string> columnNames) =>
        Turn<float>(
            (values ?? throw new ArgumentNullException(nameof(values))).AsSpan(),
            values.GetLength(1),
            columnNames
        );

    private static Table Turn<T>(ReadOnlySpan<T> values, int? given, IReadOnlyList<string> columnNames)
        where T : unmanaged, INumber<T>
    {
        // So many rows stay in the cache while each of their columns is copied.
        const int TileRows = 256;
        ArgumentNullException.ThrowIfNull(columnNames);
        int width = new ColumnNames(columnNames).Count;
        InputException.Require(
            width > 0 && width == (given ?? width) && values.Length % width == 0,
            $"There are {Show.Count(width, "name")} for "
                + (
                    given is int columns
                        ? $"a matrix of {Show.Count(columns, "column")}."
                        : $"{Show.Count(values.Length, "value")}, which make no whole rows."
                )
        );
        int rows = values.Length / width;
        Lease<T>[] leases = [.. columnNames.Select(_ => ColumnPool.Shared.Rent<T>(rows))];
        for (int top = 0, count; top < rows; top += count)
        {
            count = Math.Min(TileRows, rows - top);
            for (int j = 0; j < width; j++)
            {
                Span<T> column = leases[j].Span.Slice(top, count);
                for (int i = 0; i < column.Length; i++)
                {
                    column[i] = values[((top + i) * width) + j];
                }
            }
        }

        return new(columnNames.Zip(leases, (name, lease) => (name, Column.Of(ColumnKind.Number, lease))));
    }
}
