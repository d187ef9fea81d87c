namespace VectorEngine.Columnar.Columns;

/// <summary>
/// The rows that one read dropped because its condition was not defined there, although no value was missing. It is
/// equal only to itself, so that views of the same rows count once and other reads add up.
/// </summary>
/// <param name="condition">What messages call it.</param>
/// <param name="first">The place of the first.</param>
[Travels]
internal sealed class UndefinedRows(string condition, long count, string first)
{
    private string Condition => condition;

    private long Count => count;

    private string First => first;

    /// <summary>One for each condition.</summary>
    public static IEnumerable<string> Warnings(IEnumerable<UndefinedRows> reads) =>
        reads
            .GroupBy(read => read.Condition)
            .Select(same =>
                $"Dropped {Show.Count(same.Sum(read => read.Count), "row")} where the {same.Key} is not defined, "
                + $"although no value is missing. The first is {same.First().First}."
            );
}
