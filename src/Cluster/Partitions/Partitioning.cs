namespace VectorEngine.Cluster.Partitions;

/// <summary>What all the partitions agree on: where each one's rows start, and each column's kind and facts.</summary>
/// <param name="Loading">How they are read.</param>
/// <param name="Starts">The number of each one's first row, and then the count of all.</param>
/// <param name="Columns">One for each that is read.</param>
internal sealed record Partitioning(Loading Loading, long[] Starts, (ColumnKind Kind, ColumnFacts Facts)[] Columns)
    : ILasting
{
    /// <exception cref="InputException">The files could not be read as one table.</exception>
    public static Partitioning Of(Loading loading, PartFinding[] findings)
    {
        long[] starts = new long[findings.Length + 1];
        for (int part = 0; part < findings.Length; part++)
        {
            starts[part + 1] = starts[part] + findings[part].Rows;
        }

        RowReading reading = loading.Reading;
        return starts[^1] == 0 && findings.Sum(part => part.Seen) is > 0 and long seen
            ? throw reading.NoneChosen(seen)
            : new(
                loading,
                starts,
                [
                    .. reading.Columns.Select(
                        (column, c) => Agreed(column.Name, c, findings, mustBeOneKind: reading.Inputs is null)
                    ),
                ]
            );
    }

    /// <summary>Takes over a partition's table, and gives it what was agreed.</summary>
    public Partition Settle(int part, Table table)
    {
        using (table)
        {
            InputException.Require(
                table.RowCount == Starts[part + 1] - Starts[part],
                $"{Show.Printable(Loading.Listing.FileOf(Loading.Parts[part]).Path)} gave other rows when it "
                    + "was read again, so it has changed since the job began."
            );
            Column Settled(Column own, (ColumnKind Kind, ColumnFacts Facts) agreed)
            {
                using Column? blank =
                    own.Kind != agreed.Kind && own.IsAllMissing() ? ColumnBuilder.Blank(agreed.Kind, own.Length) : null;
                return (blank ?? own).Move(agreed.Facts);
            }

            var settled = new Table(table.ColumnNames.Zip(table.Columns.Zip(Columns, Settled)))
            {
                RowCount = table.RowCount,
                Origins = table.Origins,
            };
            return new(settled, Starts[part]);
        }
    }

    /// <summary>A model scores the same values from any format, so its columns need not be of one kind.</summary>
    private static (ColumnKind, ColumnFacts) Agreed(string name, int column, PartFinding[] findings, bool mustBeOneKind)
    {
        (ColumnKind? kind, ColumnFacts? facts, ColumnHistory? history) = (null, null, null);
        foreach (PartFinding part in findings)
        {
            ColumnFinding found = part.Columns[column];
            if (found.History is not null)
            {
                (history ??= new(Show.Quoted(name))).Merge(found.History);
            }

            if (found.Kind is { } own)
            {
                facts =
                    (kind ??= own) == own || !mustBeOneKind
                        ? facts?.Merge(found.Facts) ?? found.Facts
                        : throw ColumnBuilder.TwoKinds(name, kind.Value, own, part.Start);
            }
        }

        facts ??= ColumnFacts.None;
        return (
            kind ?? ColumnKind.Number,
            facts with
            {
                SpellingWarning = facts.SpellingWarning ?? history?.SpellingWarning,
            }
        );
    }
}
