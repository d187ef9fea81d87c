namespace VectorEngine.Columnar.Memory;

/// <summary>
/// Lends memory to columns that live and die together, cut from long runs of the pool's. The first touch of memory is
/// much of the cost of loading a table, and only a long run gets huge pages. Threads may rent at the same time.
/// </summary>
/// <param name="frugal">Rents each piece by itself, since a run stays whole while any piece of it is in use.</param>
internal sealed class Arena(bool frugal) : IDisposable
{
    // Pieces lie a gap apart, or a block of their rows would crowd into a few of the cache's sets.
    private const int LeastPieceBytes = 16 << 10,
        MostRunBytes = 24 << 20,
        Page = 4096,
        Gap = 9 * 64;

    private readonly Dictionary<Type, IDisposable> runs = [];
    private long rentedBytes;

    /// <summary>Whether each piece is rented by itself.</summary>
    public bool IsFrugal { get; set; } = frugal;

    /// <summary>Rents 64-byte-aligned memory whose contents are undefined. It outlives the arena.</summary>
    public Lease<T> Rent<T>(int length)
        where T : unmanaged
    {
        long bytes = (((long)length * Unsafe.SizeOf<T>()) + Page - 1) / Page * Page + Gap;
        if (IsFrugal || bytes < LeastPieceBytes || bytes > MostRunBytes / 2)
        {
            return ColumnPool.Shared.Rent<T>(length);
        }

        lock (runs)
        {
            int room = (int)bytes / Unsafe.SizeOf<T>();
            var run = (Slab<T>?)runs.GetValueOrDefault(typeof(T));
            if (run is null || run.Left < room)
            {
                // Runs grow with the table, so that a small one stays small.
                int pieces = (int)Math.Max(1, Math.Min(MostRunBytes, rentedBytes / 2) / bytes);
                var longer = new Slab<T>(ColumnPool.Shared.Rent<T>(pieces * room));
                run?.Dispose();
                runs[typeof(T)] = run = longer;
            }

            rentedBytes += bytes;
            return run.Cut(length, room);
        }
    }

    public void Dispose()
    {
        foreach (IDisposable run in runs.Values)
        {
            run.Dispose();
        }

        runs.Clear();
    }

    /// <summary>Goes back to the pool once the arena and each piece have let go of it.</summary>
    private sealed class Slab<T>(Lease<T> whole) : Shared, ILender
        where T : unmanaged
    {
        private int used;

        public int Left => whole.Memory.Length - used;

        public Lease<T> Cut(int length, int room)
        {
            Hold();
            used += room;
            return whole.Sublet(this, used - room, length);
        }

        public void Return(Array array) => Dispose();

        protected override void Free() => whole.Dispose();
    }
}
