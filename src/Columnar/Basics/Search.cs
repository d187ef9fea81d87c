namespace VectorEngine.Columnar.Basics;

/// <summary>How many of some ascending edges lie below a number; none for NaN.</summary>
internal static class Search
{
    public static int Below(ReadOnlySpan<double> edges, double x)
    {
        int below = 0;
        for (int left = edges.Length; left > 0; left /= 2)
        {
            int step = (left + 1) / 2;
            below += step & -Unsafe.BitCast<bool, byte>(x > edges[below + step - 1]);
        }

        return below;
    }

    public static void Below(ReadOnlySpan<double> edges, ReadOnlySpan<double> x, Span<int> below)
    {
        below.Clear();
        Advance(edges, edges.Length, x, below);
    }

    /// <summary>
    /// Adds to each count those of the next so many edges that lie below its number. Each halving is done for all the
    /// numbers, without a branch, so that their searches overlap.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public static void Advance(ReadOnlySpan<double> edges, int next, ReadOnlySpan<double> x, Span<int> below)
    {
        x = x[..below.Length];
        for (int left = next; left > 0; left /= 2)
        {
            int step = (left + 1) / 2;
            ReadOnlySpan<double> probes = edges[(step - 1)..];
            for (int i = 0; i < below.Length; i++)
            {
                below[i] += step & -Unsafe.BitCast<bool, byte>(x[i] > probes[below[i]]);
            }
        }
    }
}
