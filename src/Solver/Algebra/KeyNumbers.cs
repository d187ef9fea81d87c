using System.Runtime.CompilerServices;

namespace VectorEngine.Solver;

/// <summary>
/// Numbers distinct keys in order of first appearance. A look-up touches one cache line, where a dictionary's takes two
/// in turn.
/// </summary>
internal sealed class KeyNumbers
{
    private const int FirstBits = 6;

    private readonly List<long> keys = [];
    private readonly long firstNear;

    // Both hold a number plus one, so that 0 is none.
    private readonly int[] near;
    private (long Key, int Number)[] table = new (long, int)[1 << FirstBits];
    private int shift = 64 - FirstBits,
        hashed;

    /// <summary>The keys of a range, where most are expected, are looked up by place and not hashed.</summary>
    public KeyNumbers(long firstNear = 0, int nearCount = 0) =>
        (this.firstNear, near) = (firstNear, HugePages.Zeros<int>(nearCount));

    public IReadOnlyList<long> Keys => keys;

    [MethodImpl(Compile.Inline)]
    public int Of(long key)
    {
        ulong place = unchecked((ulong)(key - firstNear));
        if (place >= (ulong)near.Length)
        {
            ref (long Key, int Number) entry = ref Find(key);
            return entry.Number > 0 ? entry.Number - 1 : AddHashed(ref entry, key);
        }

        if (near[place] == 0)
        {
            keys.Add(key);
            near[place] = keys.Count;
        }

        return near[place] - 1;
    }

    /// <summary>Asks for what a look-up will soon read.</summary>
    [MethodImpl(Compile.Inline)]
    public void Expect(long key)
    {
        ulong place = unchecked((ulong)(key - firstNear));
        ref int number = ref place < (ulong)near.Length ? ref near[place] : ref table[Home(key)].Number;
        Access.Prefetch(ref Unsafe.As<int, double>(ref number));
    }

    /// <summary>Fibonacci hashing, after a fold that lets the high half reach every bit of the place.</summary>
    [MethodImpl(Compile.Inline)]
    private int Home(long key) => (int)(unchecked(((ulong)key ^ ((ulong)key >> 32)) * 0x9E3779B97F4A7C15) >> shift);

    [MethodImpl(Compile.Inline)]
    private ref (long Key, int Number) Find(long key)
    {
        int place = Home(key);
        while (table[place].Number > 0 && table[place].Key != key)
        {
            place = (place + 1) & (table.Length - 1);
        }

        return ref table[place];
    }

    [MethodImpl(Compile.Hot)]
    private int AddHashed(ref (long Key, int Number) free, long key)
    {
        keys.Add(key);
        free = (key, keys.Count);
        if (2L * ++hashed > table.Length)
        {
            (long Key, int Number)[] old = table;
            (table, shift) = (HugePages.Zeros<(long, int)>(checked(2 * old.Length)), shift - 1);
            foreach ((long Key, int Number) entry in old)
            {
                if (entry.Number > 0)
                {
                    Find(entry.Key) = entry;
                }
            }
        }

        return keys.Count - 1;
    }
}

/// <summary>A sum for each key that occurs.</summary>
internal sealed class KeySums
{
    private readonly KeyNumbers numbers = new();
    private double[] sums = [];

    public IReadOnlyList<long> Keys => numbers.Keys;

    public ReadOnlySpan<double> Values => sums.AsSpan(0, Keys.Count);

    [MethodImpl(Compile.Inline)]
    public void Add(long key, double value)
    {
        int number = numbers.Of(key);
        if (number == sums.Length)
        {
            Array.Resize(ref sums, (2 * number) + 16);
        }

        sums[number] += value;
    }
}
