using System.Runtime.CompilerServices;

namespace VectorEngine.Columnar;

/// <summary>
/// Finds R's type 7 quantiles of each group in bounded memory. A value's bits are made a key that sorts as it does.
/// Each look at the values counts the keys by their next digit, until those that share the wanted digits are few enough
/// to sort.
/// </summary>
internal static class QuantileSearch
{
    private const int DigitBits = 12,
        Digits = 1 << DigitBits;

    // 64 MB of counts and keys for one look.
    private const int MostWords = 1 << 23;

    private const ulong SignBit = 1UL << 63;

    /// <summary>For each probability, the quantile of each group.</summary>
    public static double[][] Find(Action<QuantileAccumulator.Visitor> visit, int groupCount, double[] probabilities)
    {
        long[] counts = new long[groupCount];
        visit((values, groups) => Count(values.Length, groups, counts));

        // Each quantile lies between two neighbours in its group's order.
        double PlaceOf(int group, int q) => 1 + ((counts[group] - 1) * probabilities[q]);
        int each = 2 * probabilities.Length;
        double[] found = new double[checked(groupCount * each)];
        IEnumerable<Window> Wholes() =>
            from g in Enumerable.Range(0, groupCount)
            where counts[g] > 0
            let targets = Enumerable
                .Range(0, each)
                .Select(t => new Target(Neighbour(PlaceOf(g, t / 2), t % 2) - 1, (g * each) + t))
            select new Window(g, 0, 0, counts[g], [.. targets]);
        Array.Fill(found, double.NaN);
        Search(visit, Wholes(), groupCount, found);
        return
        [
            .. probabilities.Select(
                (_, q) =>
                    Enumerable
                        .Range(0, groupCount)
                        .Select(g =>
                            Between(found[(g * each) + (2 * q)], found[(g * each) + (2 * q) + 1], PlaceOf(g, q))
                        )
                        .ToArray()
            ),
        ];
    }

    private static long Neighbour(double place, int side) =>
        (long)(side == 0 ? Math.Floor(place) : Math.Ceiling(place));

    private static double Between(double low, double high, double place)
    {
        double share = place - Math.Floor(place);
        return low == high ? low : ((1 - share) * low) + (share * high);
    }

    private static void Count(int values, ReadOnlySpan<int> groups, long[] counts)
    {
        if (groups.IsEmpty && values > 0)
        {
            counts[0] += values;
        }

        foreach (int group in groups)
        {
            counts[group]++;
        }
    }

    /// <summary>Looks at as many windows at once as fit, and then into the narrower ones that they leave.</summary>
    private static void Search(
        Action<QuantileAccumulator.Visitor> visit,
        IEnumerable<Window> windows,
        int groupCount,
        double[] found
    )
    {
        using IEnumerator<Window> next = windows.GetEnumerator();
        while (true)
        {
            List<Window> open = [];
            var firsts = new Window?[groupCount];
            for (long words = 0; words < MostWords && next.MoveNext(); words += next.Current.Words)
            {
                open.Add(next.Current);
                firsts[next.Current.Group] = next.Current.Open(firsts[next.Current.Group]);
            }

            if (open.Count == 0)
            {
                return;
            }

            visit((values, groups) => Sift(values, groups, firsts));
            Search(visit, [.. open.SelectMany(window => window.Close(found))], groupCount, found);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sift(ReadOnlySpan<double> values, ReadOnlySpan<int> groups, Window?[] firsts)
    {
        for (int i = 0; i < values.Length; i++)
        {
            long bits = BitConverter.DoubleToInt64Bits(values[i]);
            ulong key = (ulong)bits ^ ((ulong)(bits >> 63) | SignBit);
            for (Window? window = firsts[groups.IsEmpty ? 0 : groups[i]]; window is not null; window = window.Next)
            {
                window.Offer(key);
            }
        }
    }

    private static double ValueOf(ulong key) => BitConverter.UInt64BitsToDouble(key >= SignBit ? key ^ SignBit : ~key);

    /// <summary>A rank within a window, from 0, and where its value goes.</summary>
    private readonly record struct Target(long Rank, int Place);

    /// <summary>The <paramref name="count"/> keys of a group that start with some known bits.</summary>
    private sealed class Window(int group, ulong prefix, int knownBits, long count, Target[] targets)
    {
        // What the object itself costs.
        private const int Overhead = 24;

        private readonly ulong mask = knownBits == 0 ? 0 : ulong.MaxValue << (64 - knownBits);
        private readonly int shift = Math.Max(0, 64 - knownBits - DigitBits);
        private ulong[] words = [];
        private int kept;

        public int Group => group;

        public long Words => Overhead + (2 * targets.Length) + Math.Min(count, Digits);

        /// <summary>Another open window of the group.</summary>
        public Window? Next { get; private set; }

        public Window Open(Window? next)
        {
            (words, Next) = (new ulong[Math.Min(count, Digits)], next);
            return this;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Offer(ulong key)
        {
            if ((key & mask) != prefix)
            {
                return;
            }

            if (count > Digits)
            {
                words[(key & ~mask) >> shift]++;
            }
            else
            {
                words[kept++] = key;
            }
        }

        /// <summary>Writes the values that are now known, and returns the windows that hold the others.</summary>
        public List<Window> Close(double[] found)
        {
            (ulong[] seen, words) = (words, []);
            List<Window> narrower = [];
            if (count <= Digits)
            {
                Array.Sort(seen);
                Array.ForEach(targets, target => found[target.Place] = ValueOf(seen[target.Rank]));
                return narrower;
            }

            int next = 0;
            long before = 0;
            Target[] rising = [.. targets.OrderBy(target => target.Rank)];
            for (uint digit = 0; next < rising.Length; before += (long)seen[digit++])
            {
                int first = next;
                for (; next < rising.Length && rising[next].Rank < before + (long)seen[digit]; next++)
                {
                    // Right if this is the last digit, and else overwritten.
                    found[rising[next].Place] = ValueOf(prefix | digit);
                    rising[next] = rising[next] with { Rank = rising[next].Rank - before };
                }

                if (next > first && shift > 0)
                {
                    narrower.Add(
                        new(
                            group,
                            prefix | ((ulong)digit << shift),
                            knownBits + DigitBits,
                            (long)seen[digit],
                            rising[first..next]
                        )
                    );
                }
            }

            return narrower;
        }
    }
}
