using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CommunityToolkit.HighPerformance.Buffers;

namespace VectorEngine.Formats;

/// <summary>One column to read from delimited text.</summary>
/// <param name="Request">What was asked for.</param>
/// <param name="Place">Its place in a record.</param>
/// <param name="Mark">The decimal mark to assume where a cell allows both; none to refuse a guess.</param>
/// <param name="IsMarkGiven">Whether the other mark is ruled out.</param>
/// <param name="StartsAsText">Whether it is known to hold words.</param>
internal sealed record CsvColumn(ColumnRequest Request, int Place, Marks Mark, bool IsMarkGiven, bool StartsAsText);

/// <summary>A cell worth naming in a message, with its line in the chunk.</summary>
internal sealed record Sighting(int Line, string Text);

/// <summary>Gathers one column's cells from one chunk: as numbers until it meets a word, or as text.</summary>
internal sealed class CellReader : IDisposable
{
    private readonly CsvColumn column;
    private readonly Lazy<StringPool> pool;
    private readonly Lease<double>? numbers;
    private readonly Lease<int>? codes;
    private readonly LevelDictionary? levels;
    private readonly List<bool> numeric = [];
    private readonly ArraySegment<double> values;
    private readonly char separator, mark;
    private readonly bool asText;
    private bool trustsMark;
    private int missing;

    public CellReader(CsvColumn column, bool asText, int capacity, char separator, Lazy<StringPool> pool)
    {
        (this.column, this.asText, this.separator, this.pool, Place) = (column, asText, separator, pool, column.Place);
        mark = column.Mark == Marks.Comma ? ',' : '.';
        if (asText)
        {
            (codes, levels) = (ColumnPool.Shared.Rent<int>(capacity), new());
        }
        else
        {
            numbers = ColumnPool.Shared.Rent<double>(capacity);
            MemoryMarshal.TryGetArray<double>(numbers.Memory, out values);
        }
    }

    public int Place { get; }

    /// <summary>Whether it read numbers and met a word, so that the chunk must be read again with it as text.</summary>
    public bool MetWord { get; private set; }

    public Sighting? FirstWord { get; private set; }

    public Sighting? FirstPoint { get; private set; }

    public Sighting? FirstComma { get; private set; }

    /// <summary>The first number that the file gives no way to read.</summary>
    public Sighting? FirstAmbiguous { get; private set; }

    /// <summary>After <see cref="Finish"/>: how many cells, and how many distinct ones, are numbers and are words.</summary>
    public (long Numbers, long Words, int DistinctNumbers, int DistinctWords) Counts { get; private set; }

    /// <summary>Takes a cell, which lies within its record.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(ReadOnlySpan<char> record, ReadOnlySpan<char> cell, int row, int line)
    {
        long before = Unsafe.ByteOffset(ref MemoryMarshal.GetReference(record), ref MemoryMarshal.GetReference(cell)) >> 1;
        if (!asText && before >= 0 && before + cell.Length <= record.Length && ShortDecimal.TryParse(record[..(int)(before + cell.Length)], cell.Length, trustsMark ? mark : '0', out double value))
        {
            values[row] = value;
        }
        else
        {
            AddAny(cell, row, line);
        }
    }

    public Column Finish(int rows)
    {
        if (!asText)
        {
            Counts = (rows - missing, 0, 0, 0);
            return new Column(ColumnKind.Number, [new MemorySegment<double>(numbers!).Truncate(rows)]);
        }

        long numberCells = 0;
        Span<int> found = codes!.Span[..rows];
        for (int i = numeric.Contains(true) ? 0 : rows; i < rows; i++)
        {
            numberCells += found[i] >= 0 && numeric[found[i]] ? 1 : 0;
        }

        int distinctNumbers = numeric.Count(isNumber => isNumber);
        Counts = (numberCells, rows - missing - numberCells, distinctNumbers, numeric.Count - distinctNumbers);
        if (column.Request.As is ReadAs.Text or ReadAs.Verbatim || levels!.Levels.Count == 0 || !levels.Levels.All(level => Words.TrueOrFalse(level) >= 0))
        {
            return new Column(ColumnKind.Text, [new MemorySegment<int>(codes).Truncate(rows)], levels!.Levels);
        }

        sbyte[] truths = [-1, .. levels.Levels.Select(level => (sbyte)Words.TrueOrFalse(level))];
        Lease<sbyte> flags = ColumnPool.Shared.Rent<sbyte>(rows);
        Span<sbyte> target = flags.Span;
        for (int i = 0; i < rows; i++)
        {
            target[i] = truths[found[i] + 1];
        }

        codes.Dispose();
        return Column.Of<sbyte>(ColumnKind.Boolean, flags, missing: -1);
    }

    /// <summary>For a reader that is not finished.</summary>
    public void Dispose()
    {
        numbers?.Dispose();
        codes?.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void AddAny(ReadOnlySpan<char> cell, int row, int line)
    {
        if (trustsMark && Cells.TryPlain(cell, mark, out double value))
        {
            values[row] = value;
        }
        else if (asText)
        {
            AddText(cell, row, line);
        }
        else if (!MetWord)
        {
            AddNumber(cell, row, line);
        }
    }

    private void AddNumber(ReadOnlySpan<char> cell, int row, int line)
    {
        cell = Cells.Unquoted(cell).Trim();
        if ((trustsMark || !cell.ContainsAny('.', ',')) && Cells.TryPlain(cell, mark, out double value))
        {
            values[row] = value;
        }
        else if (Words.IsMissing(cell))
        {
            (values[row], missing) = (double.NaN, missing + 1);
        }
        else
        {
            values[row] = Interpret(cell, line);
        }
    }

    /// <summary>A cell with a mark in it. Which marks were used is noted, since a column must not mix them.</summary>
    private double Interpret(ReadOnlySpan<char> cell, int line)
    {
        Marks marks = Cells.Parse(cell, out double ifPoint, out double ifComma);
        if (marks == Marks.Either && ifPoint == ifComma)
        {
            return ifPoint;
        }

        // With nothing else to go by, 1.234 is as written unless semicolons hint at a decimal comma, and 1,234 is a decimal only if they do.
        Marks assumed = column.Mark != Marks.None ? column.Mark : cell.Contains('.') ? (separator == ';' ? 0 : Marks.Point) : separator == ';' ? Marks.Comma : 0;
        Marks used = marks == Marks.Either || column.IsMarkGiven ? marks & assumed : marks;
        FirstAmbiguous ??= marks == Marks.Either && used == Marks.None ? new(line, cell.ToString()) : null;
        FirstPoint ??= used == Marks.Point ? new(line, cell.ToString()) : null;
        FirstComma ??= used == Marks.Comma ? new(line, cell.ToString()) : null;
        MetWord = used == Marks.None && marks != Marks.Either;
        trustsMark |= used == column.Mark && used != Marks.None;
        return used == Marks.Point ? ifPoint : ifComma;
    }

    private void AddText(ReadOnlySpan<char> cell, int row, int line)
    {
        bool verbatim = column.Request.As == ReadAs.Verbatim;
        cell = verbatim ? Cells.Unquoted(cell) : Cells.Unquoted(cell).Trim();
        if (cell.ContainsAny('"', Chunker.StrayQuote, '\r'))
        {
            cell = verbatim ? Cells.Unescaped(cell.ToString()) : Cells.Unescaped(cell.ToString()).ReplaceLineEndings("\n");
        }

        if (!levels!.TryFind(cell, out int code))
        {
            code = levels.Add(cell.IsEmpty || (!verbatim && Words.IsMissing(cell)) ? null : verbatim ? cell.ToString() : pool.Value.GetOrAdd(cell));
            missing += code < 0 ? 1 : 0;
            if (code >= 0 && column.Request.As is not (ReadAs.Text or ReadAs.Verbatim))
            {
                numeric.Add((Cells.Parse(cell, out _, out _) & (column.IsMarkGiven ? column.Mark : Marks.Either)) != 0);
                FirstWord ??= numeric[code] ? null : new(line, levels.Levels[code]);
            }
        }

        codes!.Span[row] = code;
    }
}
