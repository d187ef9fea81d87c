namespace VectorEngine.Columnar.Quantiles;

/// <summary>
/// How many of some ascending edges lie below each of many numbers. A table says where to start, so few halvings are
/// left. Its buckets are even near the middle edge, and widen in proportion towards the tails.
/// </summary>
internal sealed class GuidedSearch
{
    // The table has up to so many buckets for each edge, which leaves two or three edges in the fullest.
    private const int BucketsForEdge = 8;

    private readonly double[] padded;
    private readonly int[] starts;
    private readonly Scale scale;
    private readonly int most;

    public GuidedSearch(double[] edges)
    {
        scale = new([.. edges.Where(double.IsFinite).DefaultIfEmpty()], BucketsForEdge * Math.Max(edges.Length, 1024));
        starts = new int[scale.Last + 2];
        Array.ForEach(edges, edge => starts[scale.BucketOf(edge) + 1]++);
        most = Math.Max(1, starts.Max());
        for (int b = 1; b < starts.Length; b++)
        {
            starts[b] += starts[b - 1];
        }

        padded = [.. edges, .. Enumerable.Repeat(double.PositiveInfinity, most)];
    }

    /// <summary>The edges, and then some infinities.</summary>
    public ReadOnlySpan<double> Edges => padded;

    /// <summary>A NaN gets any count.</summary>
    [MethodImpl(Compile.Hot)]
    public void Below(ReadOnlySpan<double> x, Span<int> below)
    {
        Buckets(x, below);
        int[] table = starts;
        foreach (ref int place in below)
        {
            place = table[place];
        }

        Search.Advance(padded, most, x, below);
    }

    /// <summary>For each bucket, whether a number in it may have an odd count of edges below it.</summary>
    [MethodImpl(Compile.Hot)]
    public bool[] MayBeOdd()
    {
        bool[] mayBe = new bool[starts.Length - 1];
        for (int b = 0; b < mayBe.Length; b++)
        {
            mayBe[b] = starts[b] < starts[b + 1] || int.IsOddInteger(starts[b]);
        }

        return mayBe;
    }

    [MethodImpl(Compile.Hot)]
    public void Buckets(ReadOnlySpan<double> x, Span<int> buckets)
    {
        (Scale own, int lanes, int i) = (scale, Vector<double>.Count, 0);
        for (; i + (2 * lanes) <= buckets.Length; i += 2 * lanes)
        {
            Vector.Narrow(own.Buckets(new(x[i..])), own.Buckets(new(x[(i + lanes)..]))).CopyTo(buckets[i..]);
        }

        for (; i < buckets.Length; i++)
        {
            buckets[i] = own.BucketOf(x[i]);
        }
    }

    /// <summary>
    /// A function that never falls as x rises: the leading bits of |x − centre| + spread, with a sign.
    /// </summary>
    private readonly struct Scale
    {
        private readonly double centre,
            spread;
        private readonly long first;
        private readonly int shift;

        public Scale(double[] edges, int buckets)
        {
            centre = edges[edges.Length / 2];
            spread = Math.Min(centre - edges[edges.Length / 4], edges[3 * edges.Length / 4] - centre) / 2;
            spread = double.IsFinite(spread) ? spread : 0;
            while ((Int128)Key(edges[^1]) - Key(edges[0]) >= buckets)
            {
                shift++;
            }

            (first, Last) = (Key(edges[0]), (int)(Key(edges[^1]) - Key(edges[0])));
        }

        public int Last { get; }

        public int BucketOf(double x) => (int)Buckets(new(x))[0];

        [MethodImpl(Compile.Inline)]
        public Vector<long> Buckets(Vector<double> x) =>
            Vector.Clamp(Keys(x), new(first), new(first + Last)) - new Vector<long>(first);

        private long Key(double x) => Keys(new(x))[0];

        [MethodImpl(Compile.Inline)]
        private Vector<long> Keys(Vector<double> x)
        {
            Vector<double> offset = x - new Vector<double>(centre),
                least = new(spread);
            Vector<long> size = Vector.AsVectorInt64(Vector.Abs(offset) + least) - Vector.AsVectorInt64(least);
            return (size ^ Vector.LessThan(offset, Vector<double>.Zero)) >> shift;
        }
    }
}
