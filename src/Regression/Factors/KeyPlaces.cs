using System.Runtime.CompilerServices;

namespace VectorEngine.Regression;

/// <summary>
/// Finds whole numbers' places in a list: by a table where they lie close together, and else by a hash.
/// </summary>
internal sealed class KeyPlaces
{
    // A table may have this many entries for each key, which is a few times a hash's memory, or this many in any case.
    private const int MostEntriesPerKey = 32,
        SmallTable = 1 << 12;

    // A list with outliers, like 1, 2, 3 and 999999, still gets a table for the rest.
    private const int SmallKeys = 256;

    private readonly long first;
    private readonly int[] table;
    private readonly Dictionary<long, int>? others;

    /// <param name="keys">One that is repeated finds no place, and nor does <see cref="None"/>.</param>
    [MethodImpl(Compile.Hot)]
    public KeyPlaces(ReadOnlySpan<long> keys)
    {
        (long low, long high) = (long.MaxValue, long.MinValue);
        foreach (long key in keys)
        {
            (low, high) = key == None ? (low, high) : (Math.Min(low, key), Math.Max(high, key));
        }

        bool areClose = low <= high && (ulong)(high - low) < SmallTable + (MostEntriesPerKey * (ulong)keys.Length);
        first = areClose ? low : 0;
        table = new int[areClose ? high - low + 1 : SmallKeys];
        others = areClose || low > high ? null : new(keys.Length);
        table.AsSpan().Fill(Levels.Unseen);
        List<long> repeated = [];
        for (int place = 0; place < keys.Length; place++)
        {
            if (keys[place] != None && Exchange(keys[place], place) != Levels.Unseen)
            {
                repeated.Add(keys[place]);
            }
        }

        repeated.ForEach(key => Exchange(key, Levels.Unseen));
    }

    public static long None => long.MinValue;

    /// <summary>The key's place, or <see cref="Levels.Unseen"/>.</summary>
    [MethodImpl(Compile.Inline)]
    public int Find(long key) => (ulong)(key - first) < (ulong)table.Length ? table[key - first] : FindOther(key);

    private int FindOther(long key) =>
        others is not null && others.TryGetValue(key, out int place) ? place : Levels.Unseen;

    private int Exchange(long key, int place)
    {
        int before = Find(key);
        if ((ulong)(key - first) < (ulong)table.Length)
        {
            table[key - first] = place;
        }
        else
        {
            others![key] = place;
        }

        return before;
    }
}
