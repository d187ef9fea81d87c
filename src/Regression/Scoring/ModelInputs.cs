namespace VectorEngine.Regression;

/// <summary>The columns that a model needs from new data, and how they are to be read.</summary>
internal sealed class ModelInputs
{
    private readonly Dictionary<string, Levels> factors = new(StringComparer.Ordinal);
    private readonly IReadOnlyDictionary<string, MissingWords> missing;

    public ModelInputs(ModelTerms terms, Roles roles, Levels classes, IReadOnlyDictionary<string, MissingWords> missing)
    {
        this.missing = missing;
        IEnumerable<string> offset = roles.Offset is null ? [] : [roles.Offset];
        Names = [.. terms.Predictors.SelectMany(p => p.Variable.Columns).Concat(offset).Distinct()];
        HashSet<string> computedWith =
        [
            .. terms.Predictors.Where(p => !p.TakesText).SelectMany(p => p.Variable.Columns),
            .. offset,
        ];
        foreach (Predictor factor in terms.Predictors.Where(p => p.TakesText))
        {
            if (!computedWith.Contains(factor.Variable.Columns[0]))
            {
                factors.TryAdd(factor.Variable.Columns[0], factor.Levels!);
            }
        }

        if (roles.Trials is null)
        {
            factors.TryAdd(roles.Response, classes);
        }
    }

    /// <summary>The columns that scoring reads.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>Whether the model knows the column's values as words or truth values, rather than as numbers.</summary>
    public bool IsText(string column) => factors.GetValueOrDefault(column) is { Kind: not ColumnKind.Number };

    /// <summary>What a file without types should make of a column. Levels 0 and 1 may come as no and yes.</summary>
    public ColumnRequest RequestFor(string column)
    {
        Levels? levels = factors.GetValueOrDefault(column);
        bool asText = IsText(column) || levels?.IsTruthPair == true;
        return new ColumnRequest(column, asText ? ReadAs.Text : ReadAs.Number)
        {
            MissingWords = missing.GetValueOrDefault(column),
            IsLevel = levels is null ? null : text => levels.Find(text) >= 0,
        };
    }

    /// <summary>
    /// These columns of a table, blank where they hold what meant missing in training. The caller owns it.
    /// </summary>
    public Table Take(Table table, IEnumerable<string> columns)
    {
        using Table held = table.Share();
        List<(string, Column)> taken = [];
        foreach (string name in columns.DistinctBy(table.Names.Require))
        {
            Column column = held[name];
            Column? blanked = missing.TryGetValue(name, out MissingWords? words)
                ? Amendments.Blank(column, words, RequestFor(name).IsLevel)
                : null;
            taken.Add((table.ColumnNames[table.Names.Require(name)], blanked ?? column));
        }

        return new Table(taken) { RowCount = table.RowCount, Origins = table.Origins };
    }
}
