namespace VectorEngine.Columnar.Threading;

/// <summary>
/// Some of the rows, taken as pieces. Each run of <paramref name="Stride"/> pieces is put in an order of its own, so
/// that periodic data cannot beat against it, and gives those from one place in that order up to another. The default
/// is all rows.
/// </summary>
[Travels]
internal readonly record struct RowSample(int Stride, int From = 0, int To = 1)
{
    public bool IsAll => Stride <= 1;

    public double Share => IsAll ? 1 : (double)(To - From) / Stride;

    /// <summary>How many places there are among this many pieces. Those in a short last run may hold nothing.</summary>
    public long Places(long pieces) => IsAll ? pieces : (pieces + Stride - 1) / Stride * (To - From);

    /// <summary>The piece at a place, or −1.</summary>
    public long PieceAt(long place, long pieces)
    {
        if (IsAll)
        {
            return place;
        }

        (long run, long turn) = Math.DivRem(place, To - From);
        long length = Math.Min(Stride, pieces - (run * Stride));
        return From + turn < length ? (run * Stride) + ((Scramble.Of(run, 0) + From + turn) % length) : -1;
    }
}
