namespace VectorEngine.Regression.Ranks;

/// <summary>
/// One class's scores and their weights, sorted by merging short runs. No array is long, so there may be any number.
/// </summary>
[Travels]
internal sealed class SortedScores
{
    // A chunk sorts in some tens of milliseconds, which is how long cancelling can take.
    private const int ChunkLength = 1 << 18;

    // Each run is in ascending order, chunk after chunk.
    private List<List<Chunk>> runs = [];
    private List<Chunk> unsorted = [];

    public double Total { get; private set; }

    public void Add(double score, double weight)
    {
        if (weight > 0)
        {
            Last(unsorted).Add(score, weight);
            Total += weight;
        }
    }

    public void Append(SortedScores later)
    {
        runs.AddRange(later.runs);
        later.unsorted.ForEach(chunk => Last(unsorted).Append(chunk));
        Total += later.Total;
    }

    public void SortRuns(Execution execution)
    {
        execution.For(unsorted.Count, c => unsorted[c].Sort());
        runs.AddRange(unsorted.Select(chunk => new List<Chunk> { chunk }));
        unsorted = [];
    }

    public void MergeRuns(Execution execution)
    {
        SortRuns(execution);
        while (runs.Count > 1)
        {
            List<Chunk>[][] pairs = [.. runs.Chunk(2)];
            execution.For(pairs.Length, p =>
                pairs[p][0] =
                    pairs[p].Length == 1 ? pairs[p][0] : Merge(pairs[p][0], pairs[p][1], execution.Cancellation)
            );
            runs = [.. pairs.Select(pair => pair[0])];
        }
    }

    public Cursor FromHighest() => new(runs.Count == 0 ? [] : runs.Single());

    private static Chunk Last(List<Chunk> chunks)
    {
        if (chunks.Count == 0 || chunks[^1].Keys.Count >= ChunkLength)
        {
            chunks.Add(new Chunk());
        }

        return chunks[^1];
    }

    /// <summary>Lets go of each chunk once it is used up, so that memory hardly grows.</summary>
    [MethodImpl(Compile.Hot)]
    private static List<Chunk> Merge(List<Chunk> one, List<Chunk> other, CancellationToken cancellation)
    {
        List<Chunk> merged = [];
        int i = 0,
            j = 0;
        while (one.Count > 0 || other.Count > 0)
        {
            cancellation.ThrowIfCancellationRequested();
            Chunk a = one.Count > 0 ? one[0] : new(),
                b = other.Count > 0 ? other[0] : new(),
                target = Last(merged);
            Span<double> x = CollectionsMarshal.AsSpan(a.Keys),
                y = CollectionsMarshal.AsSpan(b.Keys);
            target.Keys.EnsureCapacity(Math.Min(ChunkLength, x.Length + y.Length));
            while ((x.IsEmpty || i < x.Length) && (y.IsEmpty || j < y.Length) && target.Keys.Count < ChunkLength)
            {
                bool first = y.IsEmpty || (!x.IsEmpty && x[i] <= y[j]);
                target.Add(first ? x[i] : y[j], first ? a.WeightAt(i++) : b.WeightAt(j++));
            }

            Advance(one, ref i);
            Advance(other, ref j);
        }

        return merged;
    }

    private static void Advance(List<Chunk> run, ref int place)
    {
        if (run.Count > 0 && place == run[0].Keys.Count)
        {
            run.RemoveAt(0);
            place = 0;
        }
    }

    /// <summary>Walks down a run.</summary>
    internal sealed class Cursor(List<Chunk> run)
    {
        private int chunk = run.Count - 1,
            place = run.Count == 0 ? 0 : run[^1].Keys.Count - 1;

        public bool IsDone => chunk < 0;

        public double Score => run[chunk].Keys[place];

        /// <summary>Passes the scores equal to this one, and returns their weight.</summary>
        public double Take(double score)
        {
            double weight = 0;
            while (!IsDone && Score == score)
            {
                weight += run[chunk].WeightAt(place);
                if (--place < 0 && --chunk >= 0)
                {
                    place = run[chunk].Keys.Count - 1;
                }
            }

            return weight;
        }
    }

    /// <summary>Weights are kept only once one differs from 1.</summary>
    [Travels]
    internal sealed class Chunk
    {
        private List<double>? weights;

        public List<double> Keys { get; } = [];

        private List<double> Weights => weights ??= [.. Enumerable.Repeat(1.0, Keys.Count)];

        public double WeightAt(int place) => weights?[place] ?? 1;

        public void Add(double score, double weight)
        {
            (weight == 1 ? weights : Weights)?.Add(weight);
            Keys.Add(score);
        }

        public void Append(Chunk later)
        {
            if (weights is not null || later.weights is not null)
            {
                Weights.AddRange(later.Weights);
            }

            Keys.AddRange(later.Keys);
        }

        public void Sort()
        {
            if (weights is null)
            {
                Keys.Sort();
            }
            else
            {
                CollectionsMarshal.AsSpan(Keys).Sort(CollectionsMarshal.AsSpan(weights));
            }
        }
    }
}
