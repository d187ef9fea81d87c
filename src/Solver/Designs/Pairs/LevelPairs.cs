namespace VectorEngine.Solver.Designs.Pairs;

/// <summary>
/// The pairs of slots of two groups that occur together in some row, numbered by the wider group's slot and then the
/// other's.
/// </summary>
[Travels]
internal abstract class LevelPairs(int wide, int narrow, int narrowWidth)
{
    // A table of up to so many cells is kept as bits, which then fit the L2 cache. A larger one is a list.
    private const long MostBits = 1 << 23;

    /// <summary>The group with more slots.</summary>
    public int Wide => wide;

    public int Narrow => narrow;

    /// <summary>
    /// How many there are, once they are numbered; before that, an estimate of the memory that they take.
    /// </summary>
    public abstract int Count { get; }

    protected int NarrowWidth => narrowWidth;

    public static LevelPairs Of(int[] widths, int g, int h)
    {
        (g, h) = widths[g] >= widths[h] ? (g, h) : (h, g);
        long size = (long)widths[g] * widths[h];
        return size <= MostBits ? new Bits(g, h, widths[h], (int)size) : new Listed(g, h, widths[g], widths[h]);
    }

    public abstract void Note(ReadOnlySpan<int> wideCodes, ReadOnlySpan<int> narrowCodes);

    public abstract void Clear();

    public abstract void Merge(LevelPairs later);

    /// <summary>
    /// Call once, after the last row has been noted. Returns each cell's wide code · narrow width + narrow code.
    /// </summary>
    public abstract long[] Number();

    /// <summary>Writes the number of each row's cell.</summary>
    public abstract void Find(ReadOnlySpan<int> wideCodes, ReadOnlySpan<int> narrowCodes, Span<int> cells);

    /// <summary>A cell's number is how many bits are set before its own.</summary>
    private sealed class Bits(int wide, int narrow, int narrowWidth, int size) : LevelPairs(wide, narrow, narrowWidth)
    {
        private readonly ulong[] words = new ulong[(size + 63) / 64];
        private int[] before = [0];

        public override int Count => before[^1];

        [MethodImpl(Compile.Hot)]
        public override void Note(ReadOnlySpan<int> wideCodes, ReadOnlySpan<int> narrowCodes)
        {
            (ulong[] bits, int width) = (words, NarrowWidth);
            for (int i = 0; i < wideCodes.Length; i++)
            {
                int key = (wideCodes[i] * width) + narrowCodes[i];
                bits[key >> 6] |= 1UL << key;
            }
        }

        public override void Clear() => Array.Clear(words);

        [MethodImpl(Compile.Hot)]
        public override void Merge(LevelPairs later)
        {
            ulong[] others = ((Bits)later).words;
            for (int i = 0; i < words.Length; i++)
            {
                words[i] |= others[i];
            }
        }

        [MethodImpl(Compile.Hot)]
        public override long[] Number()
        {
            before = new int[words.Length + 1];
            for (int i = 0; i < words.Length; i++)
            {
                before[i + 1] = before[i] + BitOperations.PopCount(words[i]);
            }

            long[] keys = new long[Count];
            for (int i = 0, next = 0; i < words.Length; i++)
            {
                for (ulong word = words[i]; word != 0; word &= word - 1)
                {
                    keys[next++] = (64L * i) + BitOperations.TrailingZeroCount(word);
                }
            }

            return keys;
        }

        [MethodImpl(Compile.Hot)]
        public override void Find(ReadOnlySpan<int> wideCodes, ReadOnlySpan<int> narrowCodes, Span<int> cells)
        {
            (ulong[] bits, int[] counts, int width) = (words, before, NarrowWidth);
            for (int i = 0; i < cells.Length; i++)
            {
                int key = (wideCodes[i] * width) + narrowCodes[i];
                cells[i] = counts[key >> 6] + BitOperations.PopCount(bits[key >> 6] & ((1UL << key) - 1));
            }
        }
    }

    /// <summary>A cell's number is its place in a sorted list, which is searched within its wide slot's run.</summary>
    private sealed class Listed(int wide, int narrow, int wideWidth, int narrowWidth)
        : LevelPairs(wide, narrow, narrowWidth)
    {
        // Repeats are taken out when the list has doubled, but not before it is this long.
        private const int LeastToSort = 1 << 22;

        private List<long> keys = [];
        private int distinct;
        private int[] starts = [],
            codes = [];

        public override int Count => Math.Max(distinct, codes.Length);

        [MethodImpl(Compile.Hot)]
        public override void Note(ReadOnlySpan<int> wideCodes, ReadOnlySpan<int> narrowCodes)
        {
            for (int i = 0; i < wideCodes.Length; i++)
            {
                keys.Add(((long)wideCodes[i] << 32) + narrowCodes[i]);
            }

            DropRepeatsIfLong();
        }

        public override void Clear()
        {
            keys.Clear();
            distinct = 0;
        }

        public override void Merge(LevelPairs later)
        {
            keys.AddRange(((Listed)later).keys);
            DropRepeatsIfLong();
        }

        public override long[] Number()
        {
            DropRepeats();
            long[] numbered = [.. keys];
            (keys, starts, codes) = ([], new int[wideWidth + 1], new int[numbered.Length]);
            for (int i = 0; i < numbered.Length; i++)
            {
                starts[(numbered[i] >> 32) + 1]++;
                codes[i] = (int)numbered[i];
                numbered[i] = ((numbered[i] >> 32) * NarrowWidth) + codes[i];
            }

            Vectors.Accumulate(starts);
            return numbered;
        }

        [MethodImpl(Compile.Hot)]
        public override void Find(ReadOnlySpan<int> wideCodes, ReadOnlySpan<int> narrowCodes, Span<int> cells)
        {
            int[] all = codes;
            for (int i = 0; i < cells.Length; i++)
            {
                int place = starts[wideCodes[i]],
                    wanted = narrowCodes[i];
                for (int length = starts[wideCodes[i] + 1] - place; length > 1; length -= length >> 1)
                {
                    place += (length >> 1) & ((all[place + (length >> 1)] - wanted - 1) >> 31);
                }

                cells[i] = place;
            }
        }

        private void DropRepeatsIfLong()
        {
            if (keys.Count > Math.Max(LeastToSort, 2 * distinct))
            {
                DropRepeats();
            }
        }

        /// <summary>Buckets by the wide slot first, which leaves only short runs to sort.</summary>
        [MethodImpl(Compile.Hot)]
        private void DropRepeats()
        {
            Span<long> all = CollectionsMarshal.AsSpan(keys);
            int[] ends = new int[wideWidth + 1],
                bucketed = new int[all.Length];
            foreach (long key in all)
            {
                ends[(key >> 32) + 1]++;
            }

            Vectors.Accumulate(ends);
            foreach (long key in all)
            {
                bucketed[ends[key >> 32]++] = (int)key;
            }

            distinct = 0;
            for (int slot = 0, start = 0; slot < wideWidth; start = ends[slot++])
            {
                Span<int> run = bucketed.AsSpan(start..ends[slot]);
                run.Sort();
                for (int i = 0; i < run.Length; i++)
                {
                    all[distinct] = ((long)slot << 32) + run[i];
                    distinct += i + 1 < run.Length && run[i] == run[i + 1] ? 0 : 1;
                }
            }

            CollectionsMarshal.SetCount(keys, distinct);
        }
    }
}
