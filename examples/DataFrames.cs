using Microsoft.Data.Analysis;
using VectorEngine.Columnar;

namespace VectorEngine.Examples;

/// <summary>A DataFrame as a table. As an ML.NET view it would give 0 for a null, so its columns are read directly.</summary>
public static class DataFrames
{
    public static Table ToTable(this DataFrame frame) => new(frame.Columns.Select(column => (column.Name, Of(column))));

    private static Column Of(DataFrameColumn column) =>
        column.DataType == typeof(string)
            ? Column.From([.. column.Cast<string?>()])
            : Column.From([.. column.Cast<IConvertible?>().Select(value => value?.ToDouble(null) ?? double.NaN)]);
}
