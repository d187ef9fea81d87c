namespace VectorEngine.Formats.FileSets;

/// <summary>One key of a folder's names as a column: one value for each file, and one type for them all.</summary>
internal sealed class KeyColumn(string name)
{
    private readonly Dictionary<string, string?> values = [];

    public string Name => name;

    public void Set(string file, string? value) => values[file] = value;

    public bool Covers(string file) => values.ContainsKey(file);

    /// <summary>Settles the type, and returns what makes so many rows of a file's value.</summary>
    public Func<string, int, Column> Plan(ColumnRequest request)
    {
        string? TextOf(string file) =>
            values.GetValueOrDefault(file) is { } text && !IsMissing(text, request) ? text : null;

        // Missing values have a name of their own here, so among words NA is a word: Namibia, or North America.
        string? ValueOf(string file) =>
            TextOf(file) is { } text && (request.MissingWords is not null || !Words.IsMissing(text)) ? text : null;

        string[] all = [.. values.Keys.Select(ValueOf).OfType<string>().Distinct()];
        bool asText = request.As is ReadAs.Text or ReadAs.Verbatim || (all.Length == 0 && request.As != ReadAs.Number);
        if (!asText && all.All(text => WholeOf(text) is not null))
        {
            ColumnFacts facts = SpellingsOf(all, text => WholeOf(text));
            return (file, rows) =>
                Filled(ColumnKind.Number, rows, WholeOf(ValueOf(file)) ?? long.MinValue, long.MinValue).Move(facts);
        }

        if (!asText && all.All(text => NumberOf(text) is not null))
        {
            ColumnFacts facts = SpellingsOf(all, text => NumberOf(text));
            return (file, rows) => Filled(ColumnKind.Number, rows, NumberOf(ValueOf(file)) ?? double.NaN).Move(facts);
        }

        if (!asText && all.All(text => Words.TrueOrFalse(text) >= 0))
        {
            return (file, rows) => Filled<sbyte>(ColumnKind.Boolean, rows, (sbyte)Words.TrueOrFalse(ValueOf(file)), -1);
        }

        if (request.As == ReadAs.Number)
        {
            string file = values.Keys.First(file => ValueOf(file) is { } text && NumberOf(text) is null);
            throw new InputException(
                $"Column {Show.Quoted(name)} holds {Show.Quoted(values[file]!)} in the folder name of "
                    + $"{Show.Printable(file)}, which is not a number."
            );
        }

        return (file, rows) =>
            TextOf(file) is { } text
                ? Filled(ColumnKind.Text, rows, 0, levels: [text])
                : Filled(ColumnKind.Text, rows, -1);
    }

    /// <summary>Whether a file's own column of this name says something else than its folder does.</summary>
    public bool Disagrees(string file, Column own)
    {
        if (values.GetValueOrDefault(file) is not { } text)
        {
            return false;
        }

        if (own.Kind == ColumnKind.Text)
        {
            return !own.IsAllMissing() && !own.Levels.Any(level => IsSame(level, text));
        }

        // A column that means something else differs almost anywhere, so a batch's ends are enough to look at.
        string?[] ends = own.Length == 0 ? [] : [own.GetText(0), own.GetText(own.Length - 1)];
        return ends.Any(cell => cell is not null && !IsSame(cell, text));
    }

    private static bool IsSame(string cell, string text) =>
        cell.Equals(text, StringComparison.OrdinalIgnoreCase) || (NumberOf(cell) is { } x && x == NumberOf(text));

    private static bool IsMissing(string text, ColumnRequest request) =>
        request.As != ReadAs.Verbatim
        && request.MissingWords is { } missing
        && request.IsLevel?.Invoke(text) != true
        && (missing.Contains(text) || (NumberOf(text) is { } number && missing.Numbers.Contains(number)));

    private static long? WholeOf(string? text) =>
        long.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out long n) && n != long.MinValue
            ? n
            : null;

    private static double? NumberOf(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double x) && double.IsFinite(x)
            ? x
            : null;

    private static Column Filled<T>(ColumnKind kind, int rows, T value, T? missing = null, string[]? levels = null)
        where T : unmanaged, INumber<T> => NewColumn.Filled(kind, rows, cells => cells.Fill(value), missing, levels);

    private ColumnFacts SpellingsOf<T>(string[] texts, Func<string, T> number) =>
        texts.GroupBy(number).FirstOrDefault(same => same.Skip(1).Any()) is not { } merged
            ? ColumnFacts.None
            : new()
            {
                SpellingWarning =
                    $"In the folder names for {Show.Quoted(name)}, {Show.List(merged.Select(Show.Quoted))} "
                    + "are one number, and so one level. To keep them apart, "
                    + "name the column in CsvOptions.TextColumns.",
            };
}
