namespace VectorEngine.Columnar.Quantiles;

/// <summary>What a <see cref="Look"/> found in some rows.</summary>
internal class Haul(int tallies)
{
    public Counts[] Tallies { get; } = new Counts[tallies];

    /// <summary>Some rows' values, which may repeat, beside <see cref="Sizes"/>.</summary>
    public List<double> Values { get; } = [];

    public List<Counts> Sizes { get; } = [];

    /// <summary>Puts the values in ascending order, unless they are already.</summary>
    public void Sort()
    {
        Span<double> values = CollectionsMarshal.AsSpan(Values);
        for (int i = 1; i < values.Length; i++)
        {
            if (values[i] < values[i - 1])
            {
                values.Sort(CollectionsMarshal.AsSpan(Sizes));
                return;
            }
        }
    }
}

/// <summary>What a <see cref="QuantileSearch"/> asks of every block of rows, as plain data.</summary>
/// <param name="edges">In ascending order.</param>
[Travels]
internal abstract class Look(double[] edges)
{
    public double[] Edges => edges;

    /// <summary>How many its haul must have.</summary>
    public virtual int Tallies => 0;

    public virtual bool IsSample => false;

    [field: NonSerialized]
    private GuidedSearch Guide => field ??= new(edges);

    /// <summary>Whether it takes any of so many rows, from this one of all the rows on.</summary>
    public virtual bool Takes(long firstRow, int rows) => true;

    public abstract void Add(long firstRow, ReadOnlySpan<double> x, in CountedBlock block, Haul haul);

    /// <summary>The values strictly inside pairs of edges, from one row in each stride.</summary>
    public sealed class Gather(double[] bounds, long stride, int seed) : Look(bounds)
    {
        public override bool IsSample => stride > 1;

        [field: NonSerialized]
        private bool[] MayHold => field ??= Guide.MayBeOdd();

        public override bool Takes(long firstRow, int rows) => First(firstRow) < rows;

        [MethodImpl(Compile.Hot)]
        public override void Add(long firstRow, ReadOnlySpan<double> x, in CountedBlock block, Haul haul)
        {
            if (IsSample)
            {
                for (long row = First(firstRow); row < x.Length; row += stride)
                {
                    Take(x[(int)row], block[(int)row], haul);
                }

                return;
            }

            bool[] mayHold = MayHold;
            Span<int> buckets = block.Scratch.Integers(x.Length).Span;
            Guide.Buckets(x, buckets);
            for (int i = 0; i < buckets.Length; i++)
            {
                if (mayHold[buckets[i]])
                {
                    Take(x[i], block[i], haul);
                }
            }
        }

        private long First(long firstRow) => Scramble.Of(firstRow, seed) % stride;

        private void Take(double x, Counts counts, Haul haul)
        {
            int place = Search.Below(Edges, x);
            if (int.IsOddInteger(place) && x < Edges[place] && counts.Rows > 0)
            {
                haul.Values.Add(x + 0.0);
                haul.Sizes.Add(counts);
            }
        }
    }

    /// <summary>The counts below the first edge, at it, between it and the second, at the second, and so on.</summary>
    public sealed class Count(double[] cuts) : Look(cuts)
    {
        public override int Tallies => (2 * Edges.Length) + 1;

        [MethodImpl(Compile.Hot)]
        public override void Add(long firstRow, ReadOnlySpan<double> x, in CountedBlock block, Haul haul)
        {
            Span<int> places = block.Scratch.Integers(x.Length).Span;
            Guide.Below(x, places);
            ReadOnlySpan<double> padded = Guide.Edges;
            Counts[] counts = haul.Tallies;
            for (int i = 0; i < x.Length; i++)
            {
                if (double.IsFinite(x[i]))
                {
                    int place = places[i];
                    counts[(2 * place) + Unsafe.BitCast<bool, byte>(x[i] == padded[place])] += block[i];
                }
            }
        }
    }
}
