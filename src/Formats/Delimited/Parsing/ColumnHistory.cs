namespace VectorEngine.Formats.Delimited.Parsing;

/// <summary>How a column's numbers have been written so far, in all the files that are read as one source.</summary>
[Travels]
internal sealed class ColumnHistory(string name)
{
    private const string Remedy = "To keep them apart, read the column as text (CsvOptions.TextColumns).";

    private Dictionary<long, string>? spellings;
    private string? firstUnit,
        firstNumber;

    /// <summary>A warning for whoever makes the numbers a factor.</summary>
    public string? SpellingWarning { get; private set; }

    public static ColumnHistory Of(ColumnRequest column, ReadRequest request)
    {
        request.Notes.TryAdd(column.Name, new ColumnHistory(Show.Quoted(column.Source)));
        return (ColumnHistory)request.Notes[column.Name];
    }

    /// <param name="unit">A currency or percent sign, or empty for none.</param>
    /// <param name="number">A cell that carries it, and where that is.</param>
    public void SeeUnit(string unit, string number)
    {
        firstNumber ??= number;
        if ((firstUnit ??= unit) != unit)
        {
            throw new InputException(
                $"Column {name} holds {firstNumber}, but {number}. Its numbers must all have the same currency or "
                    + "percent sign, or none. If the column is a factor, name it in CsvOptions.TextColumns."
            );
        }
    }

    /// <summary>Takes in the history of later files, which were read apart.</summary>
    public void Merge(ColumnHistory later)
    {
        if (later.firstUnit is { } unit)
        {
            SeeUnit(unit, later.firstNumber!);
        }

        SeeSpellings(
            (later.spellings ?? []).ToDictionary(each => each.Value, each => BitConverter.Int64BitsToDouble(each.Key))
        );
        SpellingWarning ??= later.SpellingWarning;
    }

    public void SeeLongId(string id) =>
        SpellingWarning ??=
            $"Column {name} holds {id}, which has more digits than a number keeps, so ids that are "
            + $"close together cannot be told from each other. {Remedy}";

    public void SeeSpellings(Dictionary<string, double> values)
    {
        spellings ??= [];
        foreach ((string spelling, double value) in values)
        {
            if (SpellingWarning is not null || spellings.Count > Limits.Levels)
            {
                return;
            }

            long bits = BitConverter.DoubleToInt64Bits(value + 0.0);
            if (!spellings.TryAdd(bits, spelling) && spellings[bits] != spelling)
            {
                SpellingWarning =
                    $"Column {name} holds {Show.Quoted(spellings[bits])} and {Show.Quoted(spelling)}, "
                    + $"which are the same number and so became one level. {Remedy}";
            }
        }
    }
}
