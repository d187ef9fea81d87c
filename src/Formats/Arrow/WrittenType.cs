using Apache.Arrow.Types;

namespace VectorEngine.Formats.Arrow;

/// <summary>Finds the one type in which a file holds all of a column's batches with no value changed.</summary>
internal sealed class WrittenType
{
    private const int Run = 1024;

    private IArrowType? ofFirstBatch;
    private Seen seen;

    [Flags]
    private enum Seen
    {
        Nothing = 0,
        Int32 = 1,
        Int64 = 2,
        UInt64 = 4,
        Double = 8,
        Boolean = 16,
        Text = 32,
        NegativeInteger = 64,
        InexactInteger = 128,
    }

    public bool HasValues => seen != Seen.Nothing;

    /// <summary>A batch with no values has a say only while there is no other.</summary>
    public IArrowType Type =>
        seen switch
        {
            Seen.Nothing => ofFirstBatch ?? DoubleType.Default,
            Seen.Boolean => BooleanType.Default,
            _ when Has(Seen.Text | Seen.Boolean) => StringType.Default,
            _ when Has(Seen.Double) => Has(Seen.InexactInteger) ? StringType.Default : DoubleType.Default,
            _ when Has(Seen.UInt64) && Has(Seen.NegativeInteger) => Has(Seen.InexactInteger)
                ? StringType.Default
                : Int64Type.Default,
            _ => Has(Seen.UInt64) ? UInt64Type.Default
            : Has(Seen.Int64) ? Int64Type.Default
            : Int32Type.Default,
        };

    /// <summary>The type for one batch alone.</summary>
    public static IArrowType Of(Column column)
    {
        var type = new WrittenType();
        type.Note(column);
        return type.Type;
    }

    public void Note(Column column)
    {
        Segment? first = column.Segments.IsEmpty ? null : column.Segments[0];
        ofFirstBatch ??= new WrittenType { seen = TypeOf(column, first) }.Type;
        if (column.Kind != ColumnKind.Number)
        {
            Seen own = TypeOf(column, null);
            seen |= Has(own) || column.IsAllMissing() ? Seen.Nothing : own;
            return;
        }

        foreach (Segment segment in column.Segments)
        {
            NoteNumbers(segment, TypeOf(column, segment));
        }
    }

    private static Seen TypeOf(Column column, Segment? segment) =>
        column.Kind switch
        {
            ColumnKind.Text => Seen.Text,
            ColumnKind.Boolean => Seen.Boolean,
            _ => System.Type.GetTypeCode(segment?.Type) switch
            {
                >= TypeCode.SByte and <= TypeCode.Int32 => Seen.Int32,
                TypeCode.UInt32 or TypeCode.Int64 => Seen.Int64,
                TypeCode.UInt64 => Seen.UInt64,
                _ => Seen.Double,
            },
        };

    private bool Has(Seen any) => (seen & any) != 0;

    private void NoteNumbers(Segment segment, Seen own)
    {
        Span<double> buffer = stackalloc double[Run];
        for (int start = 0; start < segment.Length && !(own == Seen.Double && Has(own)); start += Run)
        {
            Span<double> values = buffer[..Math.Min(Run, segment.Length - start)];
            segment.Read(start, values);
            foreach (double value in values)
            {
                seen |= double.IsNaN(value) ? Seen.Nothing : own;
                if (own != Seen.Double)
                {
                    seen |= value < 0 ? Seen.NegativeInteger : Seen.Nothing;
                    seen |= Math.Abs(value) >= Amendments.LeastInexact ? Seen.InexactInteger : Seen.Nothing;
                }
            }
        }
    }
}
