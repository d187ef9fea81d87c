namespace VectorEngine.Regression;

/// <summary>Decides whether a column's dates have the day or the month first, and refuses what is no date.</summary>
internal sealed class DateSpelling(string name, bool mayBeTime) : Question
{
    private const int BlockRows = 2048;

    // In the order of DateOrder.
    private static readonly string[] Names = ["none", "day-first", "month-first"];

    /// <summary>What a value shows about the column.</summary>
    private enum Sign
    {
        Nothing,
        NoDate,
        DayFirst,
        MonthFirst,
        Either,
    }

    /// <param name="column">The dates.</param>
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
        Sign[] signs = [Sign.Nothing, .. column.Levels.Select(SignOf)];
        bool isClear =
            column.Facts.HoldsTimes || (column.Kind == ColumnKind.Text && signs.All(sign => sign == Sign.Nothing));
        using var scratch = new Scratch(BlockRows);
        for (long start = 0; !isClear && start < column.Length; start += BlockRows)
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            scratch.Reset();
            int count = (int)Math.Min(BlockRows, column.Length - start);
            ReadOnlySpan<int> codes = column.Kind == ColumnKind.Text ? column.Codes(start, count, scratch).Span : [];
            ReadOnlySpan<double> numbers = codes.IsEmpty ? column.Numbers(start, count, scratch).Span : [];
            for (int i = 0; i < count; i++)
            {
                Sign sign = codes.IsEmpty ? SignOf(numbers[i]) : signs[codes[i] + 1];
                if (sign != Sign.Nothing && !found.Examples.ContainsKey((int)sign))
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

    private static Sign SignOf(double number) =>
        double.IsNaN(number) || !double.IsNaN(DateText.OfDigits(number)) ? Sign.Nothing : Sign.NoDate;

    private static DateOrder Decide(string column, Dictionary<int, string> examples)
    {
        string? Seen(Sign sign) => examples.GetValueOrDefault((int)sign);
        return (Seen(Sign.NoDate), Seen(Sign.DayFirst), Seen(Sign.MonthFirst), Seen(Sign.Either)) switch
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

    private Sign SignOf(string text)
    {
        bool Reads(DateOrder order) => !double.IsNaN(DateText.Parse(text, order, mayBeTime));
        return Reads(DateOrder.None) ? Sign.Nothing
            : Reads(DateOrder.DayFirst) ? (Reads(DateOrder.MonthFirst) ? Sign.Either : Sign.DayFirst)
            : Reads(DateOrder.MonthFirst) ? Sign.MonthFirst
            : Sign.NoDate;
    }
}
