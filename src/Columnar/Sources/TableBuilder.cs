namespace VectorEngine.Columnar;

/// <summary>Gathers batches into one table. Once the memory budget is spent, further segments go to a temporary file.</summary>
internal sealed class TableBuilder : IDisposable
{
    private readonly ReadRequest request;
    private readonly ColumnBuilder[] columns;
    private readonly Arena arena;
    private readonly RowOrigins origins = new();
    private long rows, room;
    private SpillFile? spill;

    public TableBuilder(ReadRequest request)
    {
        this.request = request;
        long budget = request.MemoryBudget ?? DefaultBudget(), width = 8L * Math.Max(1, request.Columns.Count);

        // Long segments read fastest, but each column has one open, and together those get an eighth of the budget.
        int segmentRows = 1 << (int)Math.Clamp(long.Log2(Math.Max(1, budget / 8 / width)), 9, 19);
        room = budget - (segmentRows * width);
        arena = new Arena(frugal: request.MemoryBudget is not null);
        columns = [.. request.Columns.Select(c => new ColumnBuilder(c.Name, segmentRows, request.LimitLevels, arena, Keep))];
    }

    /// <summary>Takes over or copies the batch's values. The caller still disposes it.</summary>
    public void Append(Table batch)
    {
        for (int j = 0; j < columns.Length; j++)
        {
            columns[j].Append(batch.Columns[j], batch.Origins);
        }

        origins.Append(batch.Origins, rows);
        rows += batch.RowCount;
    }

    public Table Finish()
    {
        var table = new Table(request.Columns.Select((c, j) => (c.Name, columns[j].Finish()))) { RowCount = rows, Origins = origins, Spill = spill };
        spill = null;
        return table;
    }

    public void Dispose()
    {
        Array.ForEach(columns, column => column.Dispose());
        arena.Dispose();
        spill?.Dispose();
    }

    /// <summary>Most of what is free, which under a container's limit means free within it.</summary>
    private static long DefaultBudget()
    {
        GCMemoryInfo memory = GC.GetGCMemoryInfo();
        return (long)(0.6 * Math.Max(memory.TotalAvailableMemoryBytes / 4, memory.TotalAvailableMemoryBytes - Math.Max(memory.MemoryLoadBytes, GC.GetTotalMemory(false))));
    }

    private Segment Keep(Segment segment) => (room -= segment.Bytes) >= 0 ? segment : segment.Spill(spill ??= new SpillFile());
}
