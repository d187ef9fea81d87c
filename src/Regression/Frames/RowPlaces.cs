namespace VectorEngine.Regression.Frames;

/// <summary>Where some rows came from, in words, for a message.</summary>
internal sealed class RowPlaces : ISummary<RowPlaces>
{
    private readonly Dictionary<long, string> places = [];

    /// <summary>The place of each of the rows, which are numbered from 0.</summary>
    public static IReadOnlyDictionary<long, string> Of(
        IEnumerable<long> rows,
        IExecutor executor,
        Execution execution
    ) => executor.Run(new PlaceRequest([.. rows]), execution).places;

    public void Merge(RowPlaces later)
    {
        foreach ((long row, string place) in later.places)
        {
            places[row] = place;
        }
    }

    private sealed class PlaceRequest(long[] rows) : IRequest<RowPlaces>
    {
        public RowPlaces Answer(Partition partition, Execution execution)
        {
            var reply = new RowPlaces();
            foreach (
                long row in rows.Where(row =>
                    row >= partition.FirstRow && row < partition.FirstRow + partition.Table.RowCount
                )
            )
            {
                reply.places[row] = partition.Table.Origins.Describe(row - partition.FirstRow);
            }

            return reply;
        }
    }
}
