namespace VectorEngine.Columnar.Threading;

/// <summary>
/// Cuts rows into blocks, which fit the cache, and groups those into parts, which are scheduled and merged. The cuts
/// follow from the data's shape alone, never from the number of threads.
/// </summary>
internal sealed class RowPlan
{
    // Enough parts to balance some dozens of threads.
    private const int WantedParts = 256;

    private readonly long rows,
        pieces,
        places;
    private readonly RowSample sample;
    private readonly int pieceRows;

    /// <param name="leastPartRows">The fewest rows that repay scheduling and merging a part.</param>
    /// <param name="samplePieceRows">
    /// Rows in a piece of the sample. Pieces that follow one another are joined into blocks.
    /// </param>
    public RowPlan(
        long rows,
        int blockRows,
        long leastPartRows,
        RowSample sample = default,
        int samplePieceRows = int.MaxValue
    )
    {
        (this.rows, this.sample) = (rows, sample);
        BlockRows = (int)Math.Clamp(rows, 1, Execution.ForcedBlockRows ?? blockRows);
        pieceRows = sample.IsAll ? BlockRows : Math.Min(BlockRows, samplePieceRows);
        pieces = (rows + pieceRows - 1) / pieceRows;
        places = sample.Places(pieces);
        long mostParts = Execution.ForcedBlockRows is null
            ? Math.Clamp(places * pieceRows / leastPartRows, 1, WantedParts)
            : WantedParts;
        Parts = (int)Math.Min(places, mostParts);
    }

    public int BlockRows { get; }

    public int Parts { get; }

    /// <summary>Folds a function of (scratch, worker, first row, rows, summary) over the blocks, unless cancelled.</summary>
    public T Fold<T>(Execution execution, int spare, Func<T> create, Action<Scratch, int, long, int, T> add)
        where T : class, ISummary<T>
    {
        var scratches = new Scratch?[execution.Threads];
        try
        {
            return OrderedFold<T>.Run(Parts, execution, spare, create, (worker, part, summary) =>
            {
                Scratch scratch = scratches[worker] ??= new Scratch(BlockRows);
                for (
                    long end = places * (part + 1) / Parts, place = NextTaken(places * part / Parts, end);
                    place < end;

                )
                {
                    long first = sample.PieceAt(place++, pieces),
                        count = 1;
                    for (
                        ;
                        place < end
                            && (count + 1) * pieceRows <= BlockRows
                            && sample.PieceAt(place, pieces) == first + count;
                        place++
                    )
                    {
                        count++;
                    }

                    execution.Cancellation.ThrowIfCancellationRequested();
                    scratch.Reset();
                    scratch.EndsPart = (place = NextTaken(place, end)) == end;
                    add(
                        scratch,
                        worker,
                        first * pieceRows,
                        (int)Math.Min(count * pieceRows, rows - (first * pieceRows)),
                        summary
                    );
                }
            });
        }
        finally
        {
            Array.ForEach(scratches, scratch => scratch?.Dispose());
        }
    }

    /// <summary>Runs a function of (scratch, worker, first row, rows) on every block.</summary>
    public void ForEach(Execution execution, Action<Scratch, int, long, int> action) =>
        Fold(
            execution,
            Parts,
            () => Nothing.Instance,
            (scratch, worker, start, count, _) => action(scratch, worker, start, count)
        );

    private long NextTaken(long place, long end)
    {
        while (place < end && sample.PieceAt(place, pieces) < 0)
        {
            place++;
        }

        return place;
    }

    internal sealed class Nothing : ISummary<Nothing>
    {
        public static Nothing Instance { get; } = new();

        public void Merge(Nothing later) { }
    }
}
