namespace VectorEngine.Formats;

/// <summary>Follows one column through a file's chunks, in order, and decides what a mixture of numbers and words is.</summary>
internal sealed class ColumnWatch(CsvColumn column, string file)
{
    private long numbers, words;
    private int distinctNumbers, distinctWords;
    private ColumnKind? kind;
    private string? firstWord, firstPoint, firstComma;

    public string Name => column.Request.Name;

    /// <summary>Whether its chunks differ in kind, so that they cannot be used as they were read.</summary>
    public bool IsMixed { get; private set; }

    /// <summary>Most cells are numbers; or there are many different numbers and only a word or two, like "?" for a missing value.</summary>
    public bool HasStrayWords => column.Request.As == ReadAs.Infer && words > 0 && (numbers >= words || (distinctNumbers >= 10 && distinctWords <= 2));

    public InputException StrayWord => new(
        $"Column {Quoted} holds {firstWord}, which is not a number. Correct it, or leave the cell empty if the value is missing."
        + (column.Request.As == ReadAs.Number ? "" : " If the column is a factor, write factor() around it or name it in CsvOptions.TextColumns."));

    private string Quoted => Show.Quoted(column.Request.Source);

    public void See(CellReader reader, Column values, long firstLine)
    {
        string? Describe(Sighting? cell) => cell is null ? null : $"{Show.Quoted(cell.Text)} in line {firstLine + cell.Line} of {file}";
        (firstWord, firstPoint, firstComma) = (firstWord ?? Describe(reader.FirstWord), firstPoint ?? Describe(reader.FirstPoint), firstComma ?? Describe(reader.FirstComma));
        if (reader.FirstAmbiguous is not null)
        {
            throw new InputException($"Column {Quoted} holds {Describe(reader.FirstAmbiguous)}, which could be a decimal or a number of thousands. Give the decimal mark (CsvOptions.DecimalMark).");
        }

        if (firstPoint is not null && firstComma is not null)
        {
            throw new InputException($"Column {Quoted} has a decimal point in {firstPoint}, but a decimal comma in {firstComma}. Correct one, or give the decimal mark (CsvOptions.DecimalMark).");
        }

        (numbers, words) = (numbers + reader.Counts.Numbers, words + reader.Counts.Words);
        (distinctNumbers, distinctWords) = (Math.Max(distinctNumbers, reader.Counts.DistinctNumbers), Math.Max(distinctWords, reader.Counts.DistinctWords));
        IsMixed |= reader.Counts.Numbers + reader.Counts.Words > 0 && (kind ??= values.Kind) != values.Kind && column.Request.As is not (ReadAs.Text or ReadAs.Verbatim);
        if (column.Request.As == ReadAs.Number && words > 0 && (IsMixed || values.Kind == ColumnKind.Text))
        {
            throw StrayWord;
        }

        // Amounts with a unit would otherwise pass for a factor with a level for each amount.
        if (column.Request.As == ReadAs.Infer && reader.Counts.DistinctWords >= 10 && values.Levels.All(level => Cells.IsNumber(level.AsSpan().Trim("%$€£¥() \u00A0"))))
        {
            throw new InputException($"Column {Quoted} holds {firstWord}, which is a number with a unit. Save the column as plain numbers, or name it in CsvOptions.TextColumns if it is a factor.");
        }
    }
}
