namespace VectorEngine.Regression.Factors;

/// <summary>
/// Sorts many texts by a few characters at a time, packed into integers, which spares most visits to the heap.
/// </summary>
internal static class OrdinalSort
{
    // Fewer texts than this are compared as they are, and so are a few ties, and those left after so many rounds.
    private const int LeastTexts = 1000,
        LeastTies = 16,
        MostRounds = 8;

    public static void Sort(string[] texts) => Sort(texts, 0, texts.Length, round: 0);

    private static void Sort(string[] texts, int start, int count, int round)
    {
        if (count < (round == 0 ? LeastTexts : LeastTies) || round == MostRounds)
        {
            Array.Sort(texts, start, count, StringComparer.Ordinal);
            return;
        }

        long[] keys = SortByKeys(texts.AsSpan(start, count));
        for (int from = 0, tied; from < count; from += tied)
        {
            tied = keys.AsSpan(from).IndexOfAnyExcept(keys[from]) is >= 0 and int next ? next : count - from;
            if (tied > 1)
            {
                Sort(texts, start + from, tied, round + 1);
            }
        }
    }

    /// <summary>
    /// Orders the texts by the first characters in which any differ, and returns those in the same order.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private static long[] SortByKeys(Span<string> texts)
    {
        int shared = texts[0].Length;
        bool isAscii = true;
        foreach (string text in texts)
        {
            isAscii &= System.Text.Ascii.IsValid(text);
            shared = text.AsSpan().CommonPrefixLength(texts[0].AsSpan(0, shared));
        }

        int charBits = isAscii ? 8 : 16,
            keyChars = 64 / charBits;
        long[] keys = new long[texts.Length];
        int[] order = new int[texts.Length];
        for (int i = 0; i < texts.Length; i++)
        {
            long key = 0;
            for (int c = shared; c < shared + keyChars; c++)
            {
                key = (key << charBits) + (c < texts[i].Length ? texts[i][c] : 0);
            }

            // Flipping the sign bit makes the signed order the unsigned one.
            (keys[i], order[i]) = (key ^ long.MinValue, i);
        }

        Array.Sort(keys, order);
        string[] unsorted = texts.ToArray();
        for (int i = 0; i < texts.Length; i++)
        {
            texts[i] = unsorted[order[i]];
        }

        return keys;
    }
}
