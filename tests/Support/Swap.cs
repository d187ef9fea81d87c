namespace VectorEngine.Tests;

/// <summary>Changes a setting of the whole process until it is disposed.</summary>
internal sealed class Swap(Action restore) : IDisposable
{
    public static Swap BackendTo(string name)
    {
        Backend before = Backend.Current;
        Backend.Current = Backend.All.Single(backend => backend.Name == name);
        return new Swap(() => Backend.Current = before);
    }

    public static Swap BlockRows(int? rows)
    {
        Execution.ForcedBlockRows = rows;
        return new Swap(() => Execution.ForcedBlockRows = null);
    }

    public static Swap ChunkBytes(int? bytes)
    {
        CsvSource.ForcedChunkBytes = bytes;
        return new Swap(() => CsvSource.ForcedChunkBytes = null);
    }

    /// <summary>Fails on disposal unless everything rented since has been returned.</summary>
    public static Swap NoLeaks()
    {
        (ColumnPool before, var counting) = (ColumnPool.Shared, new CountingPool());
        ColumnPool.Shared = counting;
        return new Swap(() =>
        {
            ColumnPool.Shared = before;
            Assert.True(counting.Rented > 0);
            Assert.Equal(counting.Rented, counting.Returned);
        });
    }

    public void Dispose() => restore();

    private sealed class CountingPool : ColumnPool
    {
        private int rented, returned;

        public int Rented => rented;

        public int Returned => returned;

        /// <summary>Returned memory is spoilt, so that a use after disposal shows.</summary>
        public override void Return(Array array)
        {
            Interlocked.Increment(ref returned);
            (array as double[])?.AsSpan().Fill(double.NaN);
            (array as int[])?.AsSpan().Fill(int.MaxValue);
            base.Return(array);
        }

        protected override Array Take(Type type, int capacity)
        {
            Interlocked.Increment(ref rented);
            return base.Take(type, capacity);
        }
    }
}
