namespace VectorEngine.Regression.Terms;

/// <summary>Decides whether a column's dates have the day or the month first, and refuses what is no date.</summary>
internal sealed class DateSpelling(string name, bool mayBeTime) : Question
{
    // In the order of DateOrder.
    private static readonly string[] Names = ["none", "day-first", "month-first"];

    /// <param name="mayBeTime">Whether a time alone will do.</param>
    /// <param name="earlier">For rows that come in batches: by column, what those before these showed.</param>
    public static Study<DateOrder> Of(string column, bool mayBeTime, Dictionary<string, Finding>? earlier) =>
        new(new DateSpelling(column, mayBeTime), found =>
        {
            if (earlier?.TryAdd(column, found) == false)
            {
                earlier[column].Merge(found);
            }

            return new(Decide(column, (earlier?[column] ?? found).Examples));
        });

    /// <summary>Whether a column of just these texts can be read as dates, however its rows come in batches.</summary>
    public static bool CanRead(IReadOnlyList<string> texts)
    {
        HashSet<DateSign> signs =
        [
            .. texts.Select(text => DateText.SignOf(text)).Where(sign => sign != DateSign.Nothing),
        ];

        // A first batch of ISO dates settles that there is no order.
        return signs.Count == 0
            || (
                !signs.Contains(DateSign.NoDate)
                && signs.Contains(DateSign.DayFirst) != signs.Contains(DateSign.MonthFirst)
                && !texts.Any(DateText.IsIso)
            );
    }

    public static string NameOf(DateOrder order) => Names[(int)order];

    public static DateOrder Named(string? name) =>
        Array.IndexOf(Names, name) is >= 0 and int order ? (DateOrder)order : throw new InputException(Lesson.NotValid);

    public static string Example(string text, string place) => $"{Show.Quoted(text)} in {place}";

    public static InputException NoDate(string column, string example) =>
        new(
            $"Column {Show.Quoted(column)} has {example}, which is not a date that can be read. "
                + "Dates need a year of four digits, as in 2024-01-31 or 2024-01-31T13:45:00."
        );

    public override Finding Answer(Partition partition, Execution execution)
    {
        Column column = partition.Table[name];
        var found = new Finding();
        DateSign[] signs = [DateSign.Nothing, .. column.Levels.Select(text => DateText.SignOf(text, mayBeTime))];
        bool isClear =
            column.Facts.HoldsTimes || (column.Kind == ColumnKind.Text && signs.All(sign => sign == DateSign.Nothing));
        foreach (
            (long start, int count, Scratch scratch) in Scratch.Blocks(
                isClear ? 0 : column.Length,
                execution.Cancellation
            )
        )
        {
            ReadOnlySpan<int> codes = column.Kind == ColumnKind.Text ? column.Codes(start, count, scratch).Span : [];
            ReadOnlySpan<double> numbers = codes.IsEmpty ? column.Numbers(start, count, scratch).Span : [];
            for (int i = 0; i < count; i++)
            {
                DateSign sign = codes.IsEmpty ? SignOf(numbers[i]) : signs[codes[i] + 1];
                if (sign != DateSign.Nothing && !found.Examples.ContainsKey((int)sign))
                {
                    found.Examples[(int)sign] = Example(
                        column.GetText(start + i)!,
                        partition.Table.Origins.Describe(start + i)
                    );
                }
            }
        }

        return found;
    }

    private static DateSign SignOf(double number) =>
        double.IsNaN(number) || !double.IsNaN(DateText.OfDigits(number)) ? DateSign.Nothing : DateSign.NoDate;

    private static DateOrder Decide(string column, Dictionary<int, string> examples)
    {
        string? Seen(DateSign sign) => examples.GetValueOrDefault((int)sign);
        return (Seen(DateSign.NoDate), Seen(DateSign.DayFirst), Seen(DateSign.MonthFirst), Seen(DateSign.Either)) switch
        {
            ({ } other, _, _, _) => throw NoDate(column, other),
            (_, { } day, { } month, _) => throw new InputException(
                $"Column {Show.Quoted(column)} has dates with the day first, like {day}, "
                    + $"and with the month first, like {month}. Write them all like 2024-01-31."
            ),
            (_, not null, _, _) => DateOrder.DayFirst,
            (_, _, not null, _) => DateOrder.MonthFirst,
            (_, _, _, { } either) => throw new InputException(
                $"Column {Show.Quoted(column)} has {either}, and no date that shows whether the day or the month comes "
                    + "first. Write its dates like 2024-01-31."
            ),
            _ => DateOrder.None,
        };
    }
}
