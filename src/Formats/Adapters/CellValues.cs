namespace VectorEngine.Formats.Adapters;

/// <summary>A cell as a value of the type that a program wants, if that type holds it.</summary>
internal static class CellValues
{
    /// <summary>A missing value is null, or NaN for a plain float or double.</summary>
    public static bool TryGet(Column column, long row, Type wanted, out object? value)
    {
        Type type = Nullable.GetUnderlyingType(wanted) ?? wanted;
        if (type == typeof(double) && column.Kind != ColumnKind.Text && column[row] is not double.NaN and double number)
        {
            value = number;
            return true;
        }

        // The text has all of a long id's or a decimal's digits.
        string? text = type == typeof(float) ? column.GetText(row) : Values.OfCell(column, row);
        if (text is null || (text == "" && type != typeof(string)))
        {
            value =
                wanted == typeof(double) ? double.NaN
                : wanted == typeof(float) ? float.NaN
                : (object?)null;
            return value is not null || !wanted.IsValueType || type != wanted;
        }

        value = Parse(text, type);
        return value is not null;
    }

    public static string Misfit(string name, Column column, long row, RowOrigins origins, string target) =>
        $"Column {Show.Quoted(name)} is {(column.GetText(row) is { } text ? Show.Quoted(text) : "missing")} in "
        + $"{origins.Describe(row)}, which {target} cannot hold.";

    private static object? Parse(string text, Type type)
    {
        object? As<T>()
            where T : IParsable<T> => T.TryParse(text, CultureInfo.InvariantCulture, out T? value) ? value : null;
        object? Number<T>()
            where T : INumber<T> =>
            T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out T? value) ? value : null;

        // Only ISO dates, since 01/02/2024 could be either of two days.
        bool isIso = text is [_, _, _, _, '-', ..];
        return Type.GetTypeCode(type) switch
        {
            _ when type.IsEnum => Enum.TryParse(type, text, ignoreCase: true, out object? member) ? member : null,
            TypeCode.String => text,
            TypeCode.Boolean => text is "0" or "1" ? text == "1" : As<bool>(),
            TypeCode.Char => As<char>(),
            TypeCode.SByte => Number<sbyte>(),
            TypeCode.Byte => Number<byte>(),
            TypeCode.Int16 => Number<short>(),
            TypeCode.UInt16 => Number<ushort>(),
            TypeCode.Int32 => Number<int>(),
            TypeCode.UInt32 => Number<uint>(),
            TypeCode.Int64 => Number<long>(),
            TypeCode.UInt64 => Number<ulong>(),
            TypeCode.Single => Number<float>(),
            TypeCode.Double => Number<double>(),
            TypeCode.Decimal => Number<decimal>(),
            TypeCode.DateTime => isIso
            && DateTime.TryParse(
                text,
                CultureInfo.InvariantCulture,
                DateTimeStyles.AdjustToUniversal,
                out DateTime time
            )
                ? time
                : null,
            _ when type == typeof(DateTimeOffset) => isIso
            && DateTimeOffset.TryParse(
                text,
                CultureInfo.InvariantCulture,
                DateTimeStyles.AssumeUniversal,
                out DateTimeOffset moment
            )
                ? moment
                : null,
            _ when type == typeof(DateOnly) => isIso ? As<DateOnly>() : null,
            _ when type == typeof(TimeOnly) => As<TimeOnly>(),
            _ when type == typeof(Guid) => As<Guid>(),
            _ => null,
        };
    }
}
