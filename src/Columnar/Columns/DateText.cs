namespace VectorEngine.Columnar.Columns;

/// <summary>How to read a date like 03/04/2024.</summary>
internal enum DateOrder
{
    /// <summary>Not at all: only spellings that leave no doubt are dates.</summary>
    None,
    DayFirst,
    MonthFirst,
}

/// <summary>What a text shows about the order of its column's dates.</summary>
internal enum DateSign
{
    Nothing,
    NoDate,
    DayFirst,
    MonthFirst,
    Either,
}

internal enum DatePart
{
    /// <summary>Since 1970-01-01, with a fraction.</summary>
    Days,

    /// <summary>The same, rounded down.</summary>
    Date,
    Year,
    Month,
    Weekday,
    Hour,
}

/// <summary>
/// Dates and times of the years 1 to 9999, as microseconds since 1970; NaN for what is none. A time with a zone is
/// taken in UTC, as Parquet and databases store it, and any other as it is written. Reading allocates nothing.
/// </summary>
internal static class DateText
{
    private const long Second = 1_000_000,
        Hour = 3600 * Second,
        Day = 24 * Hour;

    private const int DayNumberOf1970 = 719_162,
        LastDayNumber = 3_652_058;

    private static readonly string[] Months = DateTimeFormatInfo.InvariantInfo.MonthNames[..12];

    /// <summary>Whether it is a whole date in the form 2024-01-31, perhaps with a time.</summary>
    public static bool IsIso(string text) =>
        text is [_, _, _, _, '-', _, _, '-', _, _, ..] && !double.IsNaN(Parse(text, DateOrder.None));

    /// <summary>Whether it looks like a date, even one that cannot be read for its time or its year of two digits.</summary>
    public static bool LooksLikeDate(string text)
    {
        int time = text.IndexOf(':', StringComparison.Ordinal) is > 0 and int colon
            ? text.AsSpan(0, colon).LastIndexOfAny('T', ' ')
            : -1;
        bool Starts(DateOrder order)
        {
            ReadOnlySpan<char> date = time > 0 ? text.AsSpan(0, time) : text;
            return !double.IsNaN(TakeDate(ref date, order, mayBeShort: true)) && date.IsEmpty;
        }

        return Starts(DateOrder.DayFirst) || Starts(DateOrder.MonthFirst) || SignOf(text) != DateSign.NoDate;
    }

    public static DateSign SignOf(string text, bool mayBeTime = false)
    {
        bool Reads(DateOrder order) => Read(text, order, mayBeTime) is not null;
        return Reads(DateOrder.None) ? DateSign.Nothing
            : Reads(DateOrder.DayFirst) ? (Reads(DateOrder.MonthFirst) ? DateSign.Either : DateSign.DayFirst)
            : Reads(DateOrder.MonthFirst) ? DateSign.MonthFirst
            : DateSign.NoDate;
    }

    /// <inheritdoc cref="Read"/>
    public static double Parse(ReadOnlySpan<char> text, DateOrder order, bool mayBeTime = false) =>
        Read(text, order, mayBeTime)?.InUtc ?? double.NaN;

    /// <param name="text">A date, perhaps with a time.</param>
    /// <param name="order">For a date with its year last and its month as a number.</param>
    /// <param name="mayBeTime">Whether a time of day alone will do.</param>
    [MethodImpl(Compile.Hot)]
    public static Stamp? Read(ReadOnlySpan<char> text, DateOrder order, bool mayBeTime = false)
    {
        text = text.Trim();
        if (text is [_, ':', ..] or [_, _, ':', ..])
        {
            return mayBeTime ? TimeOf(text, 0) : null;
        }

        double date = TakeDate(ref text, order, mayBeShort: false);
        return double.IsNaN(date) ? null
            : text.IsEmpty ? new((long)date, null)
            : text[0] is 'T' or ' ' or ',' or ':' ? TimeOf(text[1..].TrimStart(), (long)date)
            : null;
    }

    /// <summary>For a number like 20240131.</summary>
    public static double OfDigits(double number) =>
        number is >= 1e7 and < 1e8 && double.IsInteger(number)
            ? DateOf((int)number / 10_000, (int)number / 100 % 100, (int)number % 100)
            : double.NaN;

    [MethodImpl(Compile.Hot)]
    public static double PartOf(double microseconds, DatePart part)
    {
        if (!(microseconds >= -DayNumberOf1970 * Day && microseconds <= (LastDayNumber + 1L - DayNumberOf1970) * Day))
        {
            return double.NaN;
        }

        // The end of 9999, which often stands for "never", is rounded up in a float64.
        long sinceYearOne = Math.Min((long)microseconds + (DayNumberOf1970 * Day), ((LastDayNumber + 1L) * Day) - 1);
        int day = (int)(sinceYearOne / Day);
        return part switch
        {
            DatePart.Days => microseconds / Day,
            DatePart.Date => day - DayNumberOf1970,
            DatePart.Year => DateOnly.FromDayNumber(day).Year,
            DatePart.Month => DateOnly.FromDayNumber(day).Month,
            DatePart.Weekday => (day % 7) + 1,
            _ => sinceYearOne / Hour % 24,
        };
    }

    public static string SpellDate(double days) =>
        DateOnly.FromDayNumber((int)days + DayNumberOf1970).ToString("O", CultureInfo.InvariantCulture);

    public static string Spell(double microseconds)
    {
        if (double.IsNaN(PartOf(microseconds, DatePart.Date)))
        {
            return "a time outside the years 1 to 9999";
        }

        long ticks = Math.Min(10 * ((long)microseconds + (DayNumberOf1970 * Day)), DateTime.MaxValue.Ticks);
        string format = ticks % TimeSpan.TicksPerDay == 0 ? "yyyy-MM-dd" : "yyyy-MM-ddTHH:mm:ss.FFFFFF";
        return new DateTime(ticks).ToString(format, CultureInfo.InvariantCulture);
    }

    /// <summary>A column's value in a row as text, with a time spelt out.</summary>
    public static string? TextAt(Column column, long row) =>
        column.Facts.HoldsTimes && column[row] is not double.NaN and double time ? Spell(time) : column.GetText(row);

    private static double TakeDate(ref ReadOnlySpan<char> text, DateOrder order, bool mayBeShort)
    {
        bool hasSlash = mayBeShort && text.Contains('/');
        Field a = TakeField(ref text);
        if (a.Digits == 8)
        {
            return OfDigits(a.Value);
        }

        // Two fields are a month, which starts on its first day.
        Field b = TakeField(ref text),
            c = text.IsEmpty ? new(1, 1) : TakeField(ref text);

        // 1.2.10 is likelier to be a version than a date.
        if (mayBeShort && a.IsDay && c.Digits == 2 && (hasSlash || b.IsName || a.Digits + b.Digits == 4))
        {
            c = new(2000 + c.Value, 4);
        }

        return a.IsYear && c.IsDay && (b.IsDay || b.IsName) ? DateOf(a.Value, b.Value, c.Value)
            : a.IsName && b.IsYear && c.IsDay ? DateOf(b.Value, a.Value, c.Value)
            : !c.IsYear ? double.NaN
            : a.IsDay && (b.IsName || (b.IsDay && (order == DateOrder.DayFirst || a.Value == b.Value)))
                ? DateOf(c.Value, b.Value, a.Value)
            : b.IsDay && (a.IsName || (a.IsDay && order == DateOrder.MonthFirst)) ? DateOf(c.Value, a.Value, b.Value)
            : double.NaN;
    }

    /// <summary>A number or a month's name, after any separators.</summary>
    private static Field TakeField(ref ReadOnlySpan<char> text)
    {
        while (text is ['-' or '/' or '.' or ',' or ' ', _, ..])
        {
            text = text[1..];
        }

        if (TakeDigits(ref text) is { Digits: > 0 } number)
        {
            return number;
        }

        int length = 0;
        while (length < text.Length && char.IsAsciiLetter(text[length]))
        {
            length++;
        }

        for (int month = 0; length >= 3 && month < Months.Length; month++)
        {
            if (Months[month].AsSpan().StartsWith(text[..length], StringComparison.OrdinalIgnoreCase))
            {
                text = text[length..];
                return new(month + 1, 0);
            }
        }

        return default;
    }

    /// <summary>Up to nine digits.</summary>
    private static Field TakeDigits(ref ReadOnlySpan<char> text)
    {
        int value = 0,
            digits = 0;
        while (digits < Math.Min(text.Length, 9) && char.IsAsciiDigit(text[digits]))
        {
            value = (10 * value) + text[digits++] - '0';
        }

        text = text[digits..];
        return new(value, digits);
    }

    private static bool Take(ref ReadOnlySpan<char> text, string word)
    {
        bool found = text.StartsWith(word, StringComparison.OrdinalIgnoreCase);
        text = found ? text[word.Length..] : text;
        return found;
    }

    private static double DateOf(int year, int month, int day) =>
        year is >= 1 and <= 9999 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? (new DateOnly(year, month, day).DayNumber - DayNumberOf1970) * Day
            : double.NaN;

    private static Stamp? TimeOf(ReadOnlySpan<char> text, long date)
    {
        Field hours = TakeDigits(ref text),
            minutes = Take(ref text, ":") ? TakeDigits(ref text) : default,
            seconds = Take(ref text, ":") ? TakeDigits(ref text) : new(0, 2),
            fraction = Take(ref text, ".") || Take(ref text, ",") ? TakeDigits(ref text) : default;
        text = text.TrimStart();
        int hour = hours.Value;
        if (!text.IsEmpty && Take(ref text, "PM") is var isLate && (isLate || Take(ref text, "AM")))
        {
            hour = hour is >= 1 and <= 12 ? (hour % 12) + (isLate ? 12 : 0) : 99;
        }

        long time = (hour * Hour) + (((minutes.Value * 60L) + seconds.Value) * Second);
        int nanoseconds = fraction.Digits == 0 ? 0 : fraction.Value * (int)Math.Pow(10, 9 - fraction.Digits);
        time += nanoseconds / 1000;
        text = text.TrimStart();
        long? offset = text.IsEmpty ? null : ZoneOf(text);
        return
            hours.IsDay
            && minutes is { Digits: 2, Value: < 60 }
            && seconds is { Digits: 2, Value: <= 60 }
            && time <= Day
            && (text.IsEmpty || offset is not null)
            ? new(date + time, offset)
            : null;
    }

    private static long? ZoneOf(ReadOnlySpan<char> text)
    {
        if ((Take(ref text, "Z") || Take(ref text, "UTC") || Take(ref text, "GMT")) && text.IsEmpty)
        {
            return 0;
        }

        int sign =
            Take(ref text, "+") ? 1
            : Take(ref text, "-") ? -1
            : 0;
        Field first = TakeDigits(ref text);
        (int hours, int minutes) =
            first.Digits == 4
                ? Math.DivRem(first.Value, 100)
                : (first.IsDay ? first.Value : 99, Take(ref text, ":") ? TakeDigits(ref text).Value : 0);
        return sign != 0 && hours < 24 && minutes < 60 && text.IsEmpty
            ? sign * ((hours * Hour) + (minutes * 60 * Second))
            : null;
    }

    /// <summary>A month's name has a value and no digits.</summary>
    private readonly record struct Field(int Value, int Digits)
    {
        public bool IsYear => Digits == 4;

        public bool IsDay => Digits is 1 or 2;

        public bool IsName => Digits == 0 && Value > 0;
    }
}
