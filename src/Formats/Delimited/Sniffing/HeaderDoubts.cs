namespace VectorEngine.Formats.Delimited.Sniffing;

/// <summary>Tells a first row of data from a header.</summary>
internal static class HeaderDoubts
{
    public const string Advice = "If no line names the columns, say so (CsvOptions.HasHeader = false).";

    // Two counting numbers are as likely to be a row of zeros and ones as the names that pandas gives.
    private const int LeastCountedNames = 3;

    private const int FirstYear = 1900,
        LastYear = 2100;

    /// <summary>
    /// Whether numbers head all the columns of numbers, unless they count up or are years. Where no column holds
    /// numbers, whether most names come again in their own columns.
    /// </summary>
    public static bool LooksLikeData(string[] header, Func<int, IEnumerable<string>> cellsBelow)
    {
        List<double> numbers = [];
        int repeated = 0;
        for (int j = 0; j < header.Length; j++)
        {
            IEnumerable<string> below = cellsBelow(j);
            if (CellText.IsBlank(header[j]))
            {
                continue;
            }

            if (new Amount(header[j]).Parse(out double value, out _) != Marks.None)
            {
                numbers.Add(value);
            }
            else if (below.Contains(header[j]))
            {
                repeated++;
            }
            else if (below.FirstOrDefault(cell => !CellText.IsBlank(cell)) is { } first && Amount.IsNumber(first))
            {
                return false;
            }
        }

        return numbers.Count > 0 ? !AreLabels(numbers) : 2 * repeated > header.Length;
    }

    private static bool AreLabels(List<double> numbers)
    {
        bool counted = numbers.Count >= LeastCountedNames;
        bool years = numbers.Count > 1;
        for (int i = 0; i < numbers.Count; i++)
        {
            counted &= numbers[i] == numbers[0] + i;
            years &= double.IsInteger(numbers[i]) && numbers[i] is >= FirstYear and <= LastYear;
        }

        return counted || years;
    }
}
