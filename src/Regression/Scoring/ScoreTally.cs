namespace VectorEngine.Regression.Scoring;

/// <summary>The counts behind a <see cref="ScoreSummary"/>, as a mergeable summary.</summary>
internal sealed class ScoreTally : ISummary<ScoreTally>
{
    private const int MostLevelsNamed = 10;

    private readonly OrderedDictionary<string, long> missing = [],
        unseen = [],
        newCells = [];
    private readonly Dictionary<string, List<string>> levels = [];
    private readonly OrderedDictionary<string, string> notes = [];
    private readonly HashSet<string> weighed = [];

    public long Rows { get; set; }

    public long Unscored { get; set; }

    public long OutOfRange { get; set; }

    public long WithoutInterval { get; set; }

    public void AddMissing(string column, long count) => Add(missing, column, count);

    /// <summary>A weight of evidence has no reference level: 0 stands in for an unseen one.</summary>
    public void AddUnseen(string column, long count, bool isWeighed)
    {
        Add(unseen, column, count);
        if (isWeighed)
        {
            weighed.Add(column);
        }
    }

    public void AddNewCells(string term, long count) => Add(newCells, term, count);

    /// <summary>Keeps the first of each column's warnings from its reader.</summary>
    public void Note(Table table)
    {
        foreach ((string name, Column column) in table.ColumnNames.Zip(table.Columns))
        {
            foreach (string note in column.Facts.SourceWarnings)
            {
                notes.TryAdd(note, note);
            }

            if (column.Facts.ReadingWarning is { } warning)
            {
                notes.TryAdd(name, warning);
            }
        }
    }

    public bool WantsLevels(string column) =>
        !levels.TryGetValue(column, out List<string>? named) || named.Count <= MostLevelsNamed;

    public void NameLevel(string column, string level)
    {
        levels.TryAdd(column, []);
        if (WantsLevels(column) && !levels[column].Contains(level))
        {
            levels[column].Add(level);
        }
    }

    public void Merge(ScoreTally later)
    {
        (Rows, Unscored, OutOfRange) = (Rows + later.Rows, Unscored + later.Unscored, OutOfRange + later.OutOfRange);
        WithoutInterval += later.WithoutInterval;
        foreach ((string column, string note) in later.notes)
        {
            notes.TryAdd(column, note);
        }

        foreach ((string column, long count) in later.missing)
        {
            AddMissing(column, count);
        }

        foreach ((string term, long count) in later.newCells)
        {
            AddNewCells(term, count);
        }

        foreach ((string column, long count) in later.unseen)
        {
            AddUnseen(column, count, later.weighed.Contains(column));
            later.levels.GetValueOrDefault(column)?.ForEach(level => NameLevel(column, level));
        }
    }

    public ScoreSummary ToSummary(UnseenLevels policy)
    {
        List<string> warnings = [.. notes.Values.Distinct()];
        foreach ((string column, long count) in unseen)
        {
            string named =
                string.Join(", ", levels[column].Take(MostLevelsNamed).Select(Show.Quoted))
                + (WantsLevels(column) ? "" : " and others");
            string fate =
                policy != UnseenLevels.Reference ? "left unscored"
                : weighed.Contains(column) ? "scored with a weight of evidence of 0"
                : "scored as the reference level";
            warnings.Add(
                $"{Show.Count(count, "row")} {(count == 1 ? "was" : "were")} {fate} for a level of "
                    + $"{Show.Quoted(column)} that the model has not seen: {named}."
            );
        }

        foreach ((string term, long count) in newCells)
        {
            warnings.Add(
                $"{Show.Count(count, "row")} had a combination of the levels of {Show.Quoted(term)} that the model "
                    + $"has not seen, and {(count == 1 ? "was" : "were")} scored with no effect for that term."
            );
        }

        if (missing.Count > 0)
        {
            warnings.Add($"Rows were left unscored for missing or undefined values: {Show.ByColumn(missing)}.");
        }

        if (OutOfRange > 0)
        {
            warnings.Add(
                $"{Show.Count(OutOfRange, "row")} got a probability outside [0, 1]: "
                    + "the linear-probability model does not hold that far from its training data."
            );
        }

        if (WithoutInterval > 0)
        {
            warnings.Add(
                $"{Show.Count(WithoutInterval, "row")} got a score but no interval, for resting on an infinite value "
                    + "or on a term with no finite estimate."
            );
        }

        return new ScoreSummary
        {
            Rows = Rows,
            RowsUnscored = Unscored,
            RowsOutOfRange = OutOfRange,
            MissingByColumn = new OrderedDictionary<string, long>(missing),
            UnseenByColumn = new OrderedDictionary<string, long>(unseen),
            Warnings = warnings,
        };
    }

    private static void Add(OrderedDictionary<string, long> counts, string column, long count)
    {
        if (count > 0)
        {
            counts[column] = counts.GetValueOrDefault(column) + count;
        }
    }
}
