namespace VectorEngine.Formats.Typed;

/// <summary>
/// Counts of days and of parts of a second since 1970 as ISO 8601 text, in any year and to the nanosecond.
/// </summary>
internal static class IsoText
{
    public const long SecondsPerDay = 86_400,
        NanosecondsPerSecond = 1_000_000_000;

    private const int DayNumberOf1970 = 719_162;

    // The Gregorian calendar repeats itself every 400 years.
    private const int CycleYears = 400,
        CycleDays = 146_097;

    // A sign, 12 digits of year, the rest of the date, a time to the nanosecond and a zone.
    private const int MostChars = 48;

    public static string Infinity(bool future) => future ? "infinity" : "-infinity";

    public static string Date(long days)
    {
        Span<char> text = stackalloc char[MostChars];
        return new string(text[..WriteDate(days, text)]);
    }

    /// <summary>A time of day, which may be 24:00:00.</summary>
    public static string Time(long count, long perSecond)
    {
        Span<char> text = stackalloc char[MostChars];
        return new string(text[..WriteTime(count, perSecond, text)]);
    }

    /// <summary>The moment that lies a count of parts of a second after the start of a day, or before it.</summary>
    public static string Timestamp(long days, long count, long perSecond, string zone)
    {
        (long moreDays, long rest) = DivideDown(count, SecondsPerDay * perSecond);
        Span<char> text = stackalloc char[MostChars];
        int length = WriteDate(days + moreDays, text);
        text[length++] = 'T';
        length += WriteTime(rest, perSecond, text[length..]);
        return string.Concat(text[..length], zone);
    }

    public static (long Quotient, long Remainder) DivideDown(long count, long divisor)
    {
        (long quotient, long rest) = Math.DivRem(count, divisor);
        return rest < 0 ? (quotient - 1, rest + divisor) : (quotient, rest);
    }

    private static int WriteDate(long days, Span<char> text)
    {
        (long cycles, long dayNumber) = DivideDown(days + DayNumberOf1970, CycleDays);
        (int yearInCycle, int month, int day) = DateOnly.FromDayNumber((int)dayNumber);
        (yearInCycle + (cycles * CycleYears)).TryFormat(text, out int length, "D4", CultureInfo.InvariantCulture);
        WritePair('-', month, text[length..]);
        WritePair('-', day, text[(length + 3)..]);
        return length + 6;
    }

    private static int WriteTime(long count, long perSecond, Span<char> text)
    {
        (long seconds, long parts) = Math.DivRem(count, perSecond);
        (text[0], text[1]) = ((char)('0' + (seconds / 36_000)), (char)('0' + (seconds / 3600 % 10)));
        WritePair(':', (int)(seconds / 60 % 60), text[2..]);
        WritePair(':', (int)(seconds % 60), text[5..]);
        if (parts == 0)
        {
            return 8;
        }

        text[8] = '.';
        long nanoseconds = parts * (NanosecondsPerSecond / perSecond);
        nanoseconds.TryFormat(text[9..], out int digits, "D9", CultureInfo.InvariantCulture);
        return text[..(9 + digits)].TrimEnd('0').Length;
    }

    private static void WritePair(char before, int value, Span<char> text) =>
        (text[0], text[1], text[2]) = (before, (char)('0' + (value / 10)), (char)('0' + (value % 10)));
}
