using Apache.Arrow;
using Apache.Arrow.Types;

namespace VectorEngine.Formats.Arrow;

/// <summary>Turns rows of a column into an Arrow array of a type that holds them. A missing value is a null.</summary>
internal static class ArrowArrays
{
    public static Schema SchemaOf(IEnumerable<string> names, IEnumerable<IArrowType> types) =>
        new(names.Zip(types, (name, type) => new Field(name, type, nullable: true)), null);

    public static IArrowArray From(Column column, long start, int count, IArrowType type) =>
        type switch
        {
            StringType => Texts(column, start, count),
            BooleanType => Flags(NumbersOf(column, start, count)),
            Int32Type => Numbers<int>(column, start, count, type),
            Int64Type => Numbers<long>(column, start, count, type),
            UInt64Type => Numbers<ulong>(column, start, count, type),
            _ => Numbers<double>(column, start, count, type),
        };

    /// <summary>Text goes into another type only where it is all missing.</summary>
    private static double[] NumbersOf(Column column, long start, int count)
    {
        double[] numbers = new double[count];
        if (column.Kind == ColumnKind.Text)
        {
            numbers.AsSpan().Fill(double.NaN);
        }
        else
        {
            column.CopyTo(start, numbers);
        }

        return numbers;
    }

    private static IArrowArray Numbers<T>(Column column, long start, int count, IArrowType type)
        where T : unmanaged, INumber<T>
    {
        double[] numbers = NumbersOf(column, start, count);
        ArrowBuffer.Builder<T> values = new ArrowBuffer.Builder<T>(count).Resize(count);
        var valid = new ArrowBuffer.BitmapBuilder(count);
        Span<T> target = values.Span;
        for (int i = 0; i < count; i++)
        {
            double number = numbers[i];
            valid.Append(!double.IsNaN(number));
            target[i] =
                double.IsNaN(number) ? T.Zero
                : typeof(T) == typeof(double) || Math.Abs(number) < Amendments.LeastInexact ? T.CreateTruncating(number)
                : T.CreateTruncating(column.GetInteger(start + i)!.Value);
        }

        ArrowBuffer[] buffers = [valid.UnsetBitCount == 0 ? ArrowBuffer.Empty : valid.Build(), values.Build()];
        return ArrowArrayFactory.BuildArray(new ArrayData(type, count, valid.UnsetBitCount, 0, buffers));
    }

    private static BooleanArray Flags(double[] numbers)
    {
        var flags = new BooleanArray.Builder();
        foreach (double number in numbers)
        {
            flags.NullableAppend(double.IsNaN(number) ? null : number != 0);
        }

        return flags.Build();
    }

    private static StringArray Texts(Column column, long start, int count)
    {
        var texts = new StringArray.Builder();
        for (long row = start; row < start + count; row++)
        {
            texts.Append(Values.OfCell(column, row));
        }

        return texts.Build();
    }
}
