namespace VectorEngine.Columnar.Expressions;

/// <summary>
/// A column that a plan reads. Numbers come as they are, and a text comes as its number among the plan's texts.
/// </summary>
/// <param name="name">The column's name, or null if it was given as a <see cref="Column"/>.</param>
/// <param name="given">The plan's share of that column.</param>
internal sealed class ExprInput(string? name, Column? given)
{
    // What a text is that nothing is compared with.
    private const double Unlisted = -1;

    private Column column = null!;
    private long firstRow;
    private IReadOnlyList<string>? mappedLevels;
    private double[] numbersOfCodes = [];
    private bool hasLongs;

    public string? Name => name;

    public Column? Given => given;

    public bool MustBeNumber { get; set; }

    /// <summary>A text that it is compared with, so that it must be text too.</summary>
    public string? ComparedText { get; set; }

    /// <summary>Whether its texts must be told from each other, and so are all added to the plan's.</summary>
    public bool ListsTexts { get; set; }

    /// <summary>
    /// How a format without types should read it. As a factor, a long id or a stray word stays itself.
    /// </summary>
    public ReadAs As =>
        MustBeNumber ? ReadAs.Infer
        : ComparedText is not null ? ReadAs.Text
        : ListsTexts ? ReadAs.Factor
        : ReadAs.Infer;

    /// <summary>What it holds; null until it has had a value.</summary>
    public ColumnKind? Kind { get; private set; }

    public ColumnFacts? Facts { get; private set; }

    /// <summary>Whether any of it was stored as 64-bit integers.</summary>
    public bool HadLongs { get; private set; }

    public override string ToString() => name is null ? "a column" : $"column {Show.Quoted(name)}";

    /// <summary>Turns to the next batch, which starts at this row of the column.</summary>
    public void Bind(Column batch, long start, LevelDictionary texts)
    {
        batch.ThrowIfDisposed();
        (column, firstRow, hasLongs) = (batch, start, false);
        foreach (Segment segment in batch.Segments)
        {
            hasLongs |= segment.Type == typeof(long);
        }

        HadLongs |= hasLongs;

        // A batch with no values says nothing of the column's type.
        if (batch.Kind == Kind || !batch.IsAllMissing())
        {
            Check(batch.Kind);
            (Kind, Facts) = (batch.Kind, Facts?.Merge(batch.Facts) ?? batch.Facts);
        }

        if (
            batch.Kind == ColumnKind.Text
            && (batch.Levels != mappedLevels || batch.Levels.Count + 1 != numbersOfCodes.Length)
        )
        {
            double NumberOf(string text) =>
                ListsTexts ? texts.Add(text)
                : texts.TryFind(text, out int code) ? code
                : Unlisted;
            (mappedLevels, numbersOfCodes) = (batch.Levels, [double.NaN, .. batch.Levels.Select(NumberOf)]);
        }
    }

    [MethodImpl(Compile.Hot)]
    public ReadOnlyMemory<double> Read(long start, int count, Scratch scratch)
    {
        if (column.Kind != ColumnKind.Text)
        {
            return column.Numbers(firstRow + start, count, scratch);
        }

        ReadOnlySpan<int> codes = column.Codes(firstRow + start, count, scratch).Span;
        Memory<double> block = scratch.Doubles(count);
        Span<double> numbers = block.Span;
        double[] map = numbersOfCodes;
        for (int i = 0; i < codes.Length; i++)
        {
            numbers[i] = map[codes[i] + 1];
        }

        return block;
    }

    /// <summary>What float64 rounded off each long integer of a block; empty if the batch has none.</summary>
    public ReadOnlyMemory<double> Remainders(ReadOnlySpan<double> numbers, long start, Scratch scratch)
    {
        Memory<double> block = hasLongs ? scratch.Doubles(numbers.Length) : default;
        Span<double> remainders = block.Span;
        for (int i = 0; i < remainders.Length; i++)
        {
            bool isRounded = Math.Abs(numbers[i]) >= Amendments.LeastInexact;
            remainders[i] = isRounded ? column.GetInteger(firstRow + start + i) - (long)numbers[i] ?? 0 : 0;
        }

        return block;
    }

    private void Check(ColumnKind kind)
    {
        bool isText = kind == ColumnKind.Text;
        if (isText && MustBeNumber)
        {
            throw new InputException($"The expression needs numbers, but {this} holds text.");
        }

        if (!isText && ComparedText is not null)
        {
            throw new InputException(
                $"The expression compares {this} with the text {Show.Quoted(ComparedText)}, but it holds no text. "
                    + "Compare it with a number."
            );
        }

        if (Kind is not null && isText != (Kind == ColumnKind.Text))
        {
            throw new InputException(
                $"Some rows of {this} hold text, and others numbers. If it is a factor, "
                    + "name it in CsvOptions.TextColumns."
            );
        }
    }
}
