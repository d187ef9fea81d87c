using System.Runtime.CompilerServices;

namespace VectorEngine.Regression;

/// <summary>How many of some ascending edges lie below a number; none for NaN.</summary>
internal static class Search
{
    public static int Below(ReadOnlySpan<double> edges, double x)
    {
        int below = 0;
        Below(edges, new ReadOnlySpan<double>(in x), new Span<int>(ref below));
        return below;
    }

    /// <summary>Each halving is done for all the numbers, without a branch, so that their searches overlap.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Below(ReadOnlySpan<double> edges, ReadOnlySpan<double> x, Span<int> below)
    {
        below.Clear();
        x = x[..below.Length];
        for (int left = edges.Length; left > 0; left /= 2)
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
