namespace VectorEngine.Formats.Delimited.Parsing;

/// <summary>
/// Follows one column through a file's chunks, in order, and decides what a mixture of numbers and words is.
/// </summary>
internal sealed class ColumnWatch(CsvColumn column, ColumnHistory history, string file)
{
    private long numbers,
        words;
    private int distinctNumbers,
        distinctWords;
    private ColumnKind? kind;
    private string? firstWord,
        firstPoint,
        firstComma,
        garbled;
    private bool isWordNearEnd;

    public string Name => column.Request.Name;

    /// <summary>Whether its chunks differ in kind, so that they cannot be used as they were read.</summary>
    public bool IsMixed { get; private set; }

    /// <summary>
    /// Most cells are numbers; or there are many different numbers and only a word or two, like "-" for a missing
    /// value.
    /// </summary>
    public bool HasStrayWords =>
        column.Request.As == ReadAs.Infer
        && words > 0
        && (numbers >= words || (distinctNumbers >= 10 && distinctWords <= 2));

    public InputException StrayWord =>
        new(
            $"Column {Quoted} holds {firstWord}, which is not a number. "
                + "Correct it, or if it means a missing value, name it in CsvOptions.MissingWords."
                + (
                    column.Request.As == ReadAs.Number
                        ? ""
                        : " If the column is a factor, write factor() around it or name it in CsvOptions.TextColumns."
                )
                + (isWordNearEnd ? $" {Footer.Advice}" : "")
        );

    private string Quoted => Show.Quoted(column.Request.Source);

    /// <summary>What is known of the column so far.</summary>
    /// <param name="doubt">A warning about the file's layout, if there is one.</param>
    public ColumnFacts Facts(string? doubt) =>
        new()
        {
            MissingWords = column.Request.MissingWords,
            ReadingWarning = garbled is null || doubt is null ? garbled ?? doubt : $"{garbled} {doubt}",
            SpellingWarning = history.SpellingWarning,
        };

    /// <summary>A column of its kind with no rows.</summary>
    public Column Empty() =>
        (kind ?? (column.IsText ? ColumnKind.Text : ColumnKind.Number)) switch
        {
            ColumnKind.Text => Column.Of<int>(ColumnKind.Text, Array.Empty<int>()),
            ColumnKind.Boolean => Column.Of<sbyte>(ColumnKind.Boolean, Array.Empty<sbyte>()),
            _ => Column.Of<double>(ColumnKind.Number, Array.Empty<double>()),
        };

    /// <summary>Takes note of text that was decoded by a guess.</summary>
    public void SeeGuessed(IEnumerable<string> texts)
    {
        if (garbled is null && texts.FirstOrDefault(Garbling.IsLikely) is { } text)
        {
            garbled = Garbling.Warning(file, Show.Quoted(text));
        }
    }

    public void See(CellReader reader, Column values, ParsedChunk chunk, long firstLine)
    {
        string? Describe(Sighting? cell) =>
            cell is null ? null : $"{Show.Quoted(cell.Text)} in line {firstLine + cell.Line} of {file}";
        isWordNearEnd |= firstWord is null && reader.FirstWord is { } word && chunk.IsNearEnd(word.Line);
        (firstWord, firstPoint, firstComma) = (
            firstWord ?? Describe(reader.FirstWord),
            firstPoint ?? Describe(reader.FirstPoint),
            firstComma ?? Describe(reader.FirstComma)
        );
        if (reader.FirstAmbiguous is not null)
        {
            throw new InputException(
                $"Column {Quoted} holds {Describe(reader.FirstAmbiguous)}, which could be a decimal or a number of "
                    + "thousands. Give the decimal mark (CsvOptions.DecimalMark)."
            );
        }

        if (firstPoint is not null && firstComma is not null)
        {
            throw new InputException(
                $"Column {Quoted} has a decimal point in {firstPoint}, but a decimal comma in {firstComma}. "
                    + "Correct one, or give the decimal mark (CsvOptions.DecimalMark)."
            );
        }

        foreach ((string unit, Sighting cell) in reader.Units)
        {
            history.SeeUnit(unit, Describe(cell)!);
        }

        if (reader.FirstLongId is not null)
        {
            history.SeeLongId(Describe(reader.FirstLongId)!);
        }

        if (reader.Spellings is not null)
        {
            history.SeeSpellings(reader.Spellings);
        }

        if (chunk.LegacyLine >= 0)
        {
            SeeGuessed(values.Levels);
        }

        (numbers, words) = (numbers + reader.Counts.Numbers, words + reader.Counts.Words);
        (distinctNumbers, distinctWords) = (
            Math.Max(distinctNumbers, reader.Counts.DistinctNumbers),
            Math.Max(distinctWords, reader.Counts.DistinctWords)
        );
        IsMixed |= reader.HasValues && (kind ??= values.Kind) != values.Kind && !column.IsText;
        if (column.Request.As == ReadAs.Number && words > 0 && (IsMixed || values.Kind == ColumnKind.Text))
        {
            throw StrayWord;
        }

        // Amounts in a form that is not read would otherwise pass for a factor with a level for each amount.
        if (column.Request.As == ReadAs.Infer && reader.Counts.DistinctWords >= 10 && values.Levels.All(IsNearlyNumber))
        {
            throw new InputException(
                $"Column {Quoted} holds {firstWord}, which is a number with a unit or a sign that cannot be read. "
                    + "Save the column as plain numbers, or name it in CsvOptions.TextColumns if it is a factor."
            );
        }
    }

    private static bool IsNearlyNumber(string level) =>
        Words.IsMissingNumber(level) || CellText.IsNumber(level.AsSpan().Trim("%$€£¥()- \u00A0"));
}
