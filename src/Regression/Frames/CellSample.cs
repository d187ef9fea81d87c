namespace VectorEngine.Regression.Frames;

/// <summary>
/// A few cells of each column that a fit read, by which to tell other data of the same size from its own.
/// </summary>
internal sealed class CellSample(long rows, string[] columns) : ISummary<CellSample>
{
    // Enough to tell two samples apart, and too few to show in the time of a small fit.
    private const int Cells = 16,
        MostColumns = 8;

    // Sums of hashes, which do not depend on how the rows are partitioned.
    private readonly int[] hashes = new int[columns.Length];

    // Two formulas may read one column as numbers and as text.
    private readonly ColumnKind[] kinds = new ColumnKind[columns.Length];

    private long Rows => rows;

    private string[] Columns => columns;

    public static CellSample Of(Frame frame, Execution execution)
    {
        List<string> names = [frame.Roles.Response.Columns[0]];
        for (int v = 0; v < Math.Min(frame.Terms.Predictors.Count, MostColumns); v++)
        {
            names.Add(frame.Terms.Predictors[v].Variable.Columns[0]);
        }

        return frame.Design.Executor.Run(new SampleRequest(frame.Design.Rows, [.. names]), execution);
    }

    /// <summary>Data of two sizes may still have the same complete rows, so that proves nothing.</summary>
    public bool AgreesWith(CellSample other)
    {
        bool Agrees(int c) =>
            Array.IndexOf(other.Columns, columns[c]) is not (>= 0 and int theirs)
            || other.kinds[theirs] != kinds[c]
            || other.hashes[theirs] == hashes[c];
        return rows != other.Rows || Enumerable.Range(0, columns.Length).All(Agrees);
    }

    public void Merge(CellSample later)
    {
        for (int c = 0; c < hashes.Length; c++)
        {
            hashes[c] = unchecked(hashes[c] + later.hashes[c]);
        }
    }

    private sealed class SampleRequest(long rows, string[] columns) : IRequest<CellSample>
    {
        private const uint Prime = 1_000_003;

        public CellSample Answer(Partition partition, Execution execution)
        {
            var reply = new CellSample(rows, columns);
            for (int c = 0; c < columns.Length; c++)
            {
                Column column = partition.Table[columns[c]];
                reply.kinds[c] = column.Kind;
                for (int k = 0; k < Cells; k++)
                {
                    long row = (k * (rows - 1) / (Cells - 1)) - partition.FirstRow;
                    if (row >= 0 && row < column.Length)
                    {
                        reply.hashes[c] = unchecked(reply.hashes[c] + ((1 << k) * HashOf(column, row)));
                    }
                }
            }

            return reply;
        }

        /// <summary>The same in every process, which a string's own hash is not.</summary>
        private static int HashOf(Column column, long row)
        {
            if (column.Kind != ColumnKind.Text)
            {
                // A round number's own hash has its bits at the top, where a product would lose them.
                return (int)((uint)column[row].GetHashCode() % Prime);
            }

            int hash = 0;
            foreach (char letter in column.GetText(row) ?? "")
            {
                hash = unchecked((31 * hash) + letter);
            }

            return hash;
        }
    }
}
