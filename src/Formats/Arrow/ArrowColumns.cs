using System.Globalization;
using System.Numerics;
using System.Text;
using Apache.Arrow;
using Apache.Arrow.Types;
using CommunityToolkit.HighPerformance;
using Column = VectorEngine.Columnar.Column;

namespace VectorEngine.Formats;

/// <summary>Turns Arrow arrays into columns: in place where they are numbers without nulls, else as a copy.</summary>
internal static class ArrowColumns
{
    /// <param name="array">The values.</param>
    /// <param name="request">What they are wanted as.</param>
    /// <param name="owned">Whether the array is handed over, to be disposed when it is no longer needed.</param>
    public static Column From(IArrowArray array, ColumnRequest request, bool owned)
    {
        IDisposable? owner = owned ? array : null;
        bool verbatim = request.As == ReadAs.Verbatim;
        Column? numbers = array.Data.DataType.TypeId switch
        {
            ArrowTypeId.Double => Numbers<double>(array, owner),
            ArrowTypeId.Float => Numbers<float>(array, owner),
            ArrowTypeId.HalfFloat => Numbers<Half>(array, owner),
            ArrowTypeId.Int8 => Numbers<sbyte>(array, owner),
            ArrowTypeId.Int16 => Numbers<short>(array, owner),
            ArrowTypeId.Int32 => Numbers<int>(array, owner),
            ArrowTypeId.Int64 => Numbers<long>(array, owner),
            ArrowTypeId.UInt8 => Numbers<byte>(array, owner),
            ArrowTypeId.UInt16 => Numbers<ushort>(array, owner),
            ArrowTypeId.UInt32 => Numbers<uint>(array, owner),
            ArrowTypeId.UInt64 => Numbers<ulong>(array, owner),
            _ => null,
        };
        if (numbers is not null)
        {
            return numbers;
        }

        using (owner)
        {
            int? scale = array.Data.DataType switch { Decimal32Type t => t.Scale, Decimal64Type t => t.Scale, Decimal128Type t => t.Scale, Decimal256Type t => t.Scale, _ => null };
            return array switch
            {
                NullArray => Filled(ColumnKind.Number, array.Length, _ => double.NaN),
                BooleanArray flags => Filled<sbyte>(ColumnKind.Boolean, array.Length, i => flags.GetValue(i) switch { true => 1, false => 0, null => -1 }, missing: -1),
                DictionaryArray dictionary => Decoded(dictionary, request),
                _ when scale is int digits && !verbatim => Filled(ColumnKind.Number, array.Length, i => array.IsNull(i) ? double.NaN : ToDouble(Unscaled(array, i), digits)),
                _ => Text(array.Length, TextOf(array, request.Source), verbatim),
            };
        }
    }

    private static Column Numbers<T>(IArrowArray array, IDisposable? owner)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        ReadOnlyMemory<T> values = array.Data.Buffers[1].Memory.Cast<byte, T>().Slice(array.Offset, array.Length);
        if (array.NullCount == 0)
        {
            return new Column(ColumnKind.Number, [new MemorySegment<T>(values, null, owner ?? array.Data.Retain())]);
        }

        using (owner)
        {
            // An integer type marks a null with a value that does not occur.
            bool whole = T.CreateTruncating(0.5) == T.Zero;
            T hole = whole ? T.MaxValue : T.CreateTruncating(double.NaN);
            for (int tries = 0; whole && values.Span.Contains(hole); hole--)
            {
                if (++tries == 100)
                {
                    return Filled(ColumnKind.Number, array.Length, i => array.IsNull(i) ? double.NaN : double.CreateTruncating(values.Span[i]));
                }
            }

            Lease<T> copy = ColumnPool.Shared.Rent<T>(array.Length);
            Span<T> target = copy.Span;
            ReadOnlySpan<byte> valid = array.Data.Buffers[0].Span;
            values.Span.CopyTo(target);
            for (int i = 0, offset = array.Offset; i < target.Length; i++)
            {
                target[i] = BitUtility.GetBit(valid, offset + i) ? target[i] : hole;
            }

            return Column.Of(ColumnKind.Number, copy, whole ? hole : (T?)null);
        }
    }

    private static Column Filled<T>(ColumnKind kind, int length, Func<int, T> value, T? missing = null, IReadOnlyList<string>? levels = null)
        where T : unmanaged, INumber<T>
    {
        Lease<T> lease = ColumnPool.Shared.Rent<T>(length);
        try
        {
            Span<T> target = lease.Span;
            for (int i = 0; i < length; i++)
            {
                target[i] = value(i);
            }

            return Column.Of(kind, lease, missing, levels);
        }
        catch
        {
            lease.Dispose();
            throw;
        }
    }

    /// <summary>As in a CSV file, an empty text is a missing value.</summary>
    private static Column Text(int length, Func<int, string?> text, bool verbatim)
    {
        var levels = new LevelDictionary();
        return Filled(ColumnKind.Text, length, i => levels.Add(text(i) is var cell && (verbatim || cell != "") ? cell : null), levels: levels.Levels);
    }

    private static Column Decoded(DictionaryArray array, ColumnRequest request)
    {
        using Column entries = From(array.Dictionary, request, owned: false), indices = From(array.Indices, request, owned: false);
        double[] places = new double[array.Length];
        indices.CopyTo(0, places);
        if (entries.Kind != ColumnKind.Text)
        {
            return entries.Length > 0 && entries.GetInteger(0) is not null && entries.Kind == ColumnKind.Number
                ? Filled<long>(ColumnKind.Number, places.Length, i => (double.IsNaN(places[i]) ? null : entries.GetInteger((long)places[i])) ?? long.MinValue, missing: long.MinValue)
                : Filled(ColumnKind.Number, places.Length, i => double.IsNaN(places[i]) ? double.NaN : entries[(long)places[i]]);
        }

        // Only the entries that are used become levels.
        var levels = new LevelDictionary();
        int?[] codes = new int?[entries.Length];
        return Filled(ColumnKind.Text, places.Length, i => double.IsNaN(places[i]) ? -1 : codes[(int)places[i]] ??= levels.Add(entries.GetText((long)places[i])), levels: levels.Levels);
    }

    private static Func<int, string?> TextOf(IArrowArray array, string column) => array switch
    {
        // Not GetString, which can read outside the buffers of a damaged file.
        StringArray a => i => a.IsNull(i) ? null : Encoding.UTF8.GetString(a.GetBytes(i)),
        LargeStringArray a => i => a.IsNull(i) ? null : Encoding.UTF8.GetString(a.GetBytes(i)),
        StringViewArray a => i => a.IsNull(i) ? null : Encoding.UTF8.GetString(a.GetBytes(i)),
        Date32Array a => i => Values.Text(a.GetDateOnly(i)),
        Date64Array a => i => Values.Text(a.GetDateOnly(i)),
        Time32Array a => i => Values.Text(a.GetTime(i)),
        Time64Array a => i => Values.Text(a.GetTime(i)),
        TimestampArray a => i => Values.Text(((TimestampType)a.Data.DataType).IsTimeZoneAware ? a.GetTimestamp(i) : (object?)a.GetTimestamp(i)?.DateTime),
        Decimal32Array a => i => Values.Text(a.GetDecimal(i)),
        Decimal64Array a => i => Values.Text(a.GetDecimal(i)),
        Decimal128Array a => a.GetString,
        Decimal256Array a => a.GetString,
        GuidArray a => i => Values.Text(a.GetGuid(i)),
        Apache.Arrow.Arrays.FixedSizeBinaryArray a => i => a.IsNull(i) ? null : a.GetBytes(i) is { Length: 16 } id ? new Guid(id, bigEndian: true).ToString() : Convert.ToHexStringLower(a.GetBytes(i)),
        BinaryArray a => i => a.IsNull(i) ? null : Values.Text(a.GetBytes(i).ToArray()),
        _ => throw new InputException($"Column {Show.Quoted(column)} has the type {array.Data.DataType.Name}, which holds neither numbers nor text. Leave it out."),
    };

    private static BigInteger Unscaled(IArrowArray array, int index)
    {
        int width = ((FixedSizeBinaryType)array.Data.DataType).ByteWidth;
        return new BigInteger(array.Data.Buffers[1].Span.Slice((array.Offset + index) * width, width));
    }

    /// <summary>The nearest float64, as parsing the decimal's text would give. A division of two exact values rounds just once.</summary>
    private static double ToDouble(BigInteger unscaled, int scale) =>
        unscaled.GetBitLength() <= 53 && scale is >= 0 and <= 22
            ? (double)unscaled / Math.Pow(10, scale)
            : double.Parse(string.Create(CultureInfo.InvariantCulture, $"{unscaled}e{-scale}"), CultureInfo.InvariantCulture);
}
