namespace VectorEngine.Formats.Delimited;

/// <summary>A cell taken apart into a number and the currency or percent sign that it may carry.</summary>
internal readonly ref struct Amount
{
    // A dollar sign may follow the letters of its country, as in R$ and HK$.
    private const int MostCountryLetters = 3;

    private readonly ReadOnlySpan<char> number;
    private readonly bool negated;

    public Amount(ReadOnlySpan<char> cell)
    {
        number = cell;
        if (cell.Length < 2 || (char.IsAsciiDigit(cell[0]) && char.IsAsciiDigit(cell[^1])))
        {
            return;
        }

        // Accountants write a negative amount in brackets, with the unit inside or outside them.
        int minuses = Unbracket(ref cell);
        int signs = minuses;
        if (cell is ['-' or '\u2212' or '+', ..])
        {
            minuses += cell[0] == '+' ? 0 : 1;
            signs++;
            cell = cell[1..].TrimStart();
        }

        ReadOnlySpan<char> unit = TakeUnit(ref cell);
        int inner = Unbracket(ref cell);
        signs += inner + (cell is ['-' or '\u2212' or '+', ..] ? 1 : 0);
        if (!unit.IsEmpty && signs <= 1 && cell is [.., (>= '0' and <= '9') or '.' or ','])
        {
            number = cell;
            negated = minuses + inner > 0;
            Unit = unit;
        }
    }

    /// <summary>The sign, or nothing for a cell that has none.</summary>
    public ReadOnlySpan<char> Unit { get; }

    /// <summary>Whether the cell is a number, with a unit or without.</summary>
    public static bool IsNumber(ReadOnlySpan<char> cell) => new Amount(cell).Parse(out _, out _) != Marks.None;

    /// <summary>Its value under each decimal mark. A percentage is the float64 nearest to its hundredth.</summary>
    public Marks Parse(out double ifPoint, out double ifComma)
    {
        Marks marks = CellText.Parse(number, out ifPoint, out ifComma, percent: Unit is [char sign] && IsPercent(sign));
        if (negated)
        {
            (ifPoint, ifComma) = (-ifPoint, -ifComma);
        }

        return marks;
    }

    private static bool IsPercent(char sign) => sign is '%' or '％' or '\u066A';

    private static bool IsUnit(char sign) =>
        IsPercent(sign) || char.GetUnicodeCategory(sign) == UnicodeCategory.CurrencySymbol;

    /// <summary>How many pairs of brackets it took off: one or none.</summary>
    private static int Unbracket(ref ReadOnlySpan<char> text)
    {
        if (text is not ['(', .. var inner, ')'])
        {
            return 0;
        }

        text = inner.Trim();
        return 1;
    }

    private static ReadOnlySpan<char> TakeUnit(scoped ref ReadOnlySpan<char> text)
    {
        ReadOnlySpan<char> whole = text;
        int letters = whole.IndexOfAnyExceptInRange('A', 'Z');
        if (letters is >= 0 and <= MostCountryLetters && (letters == 0 ? IsUnit(whole[0]) : whole[letters] == '$'))
        {
            text = whole[(letters + 1)..].TrimStart();
            return whole[..(letters + 1)];
        }

        if (!whole.IsEmpty && IsUnit(whole[^1]))
        {
            text = whole[..^1].TrimEnd();
            return whole[^1..];
        }

        return [];
    }
}
