namespace VectorEngine.Columnar.Memory;

/// <summary>
/// Asks Linux to back large arrays with 2 MB pages, which are quicker both to touch first and to stream through.
/// VENGINE_HUGE_PAGES=0 turns it off.
/// </summary>
internal static class HugePages
{
    private const int LeastBytes = 1 << 19;

    private static readonly bool Wanted = Environment.GetEnvironmentVariable("VENGINE_HUGE_PAGES") != "0";

    /// <summary>A pinned array whose contents are undefined.</summary>
    public static T[] Allocate<T>(int length)
        where T : unmanaged
    {
        T[] array = GC.AllocateUninitializedArray<T>(length, pinned: true);
        Advise(array, PageAdvice.Huge);
        return array;
    }

    /// <summary>An array of zeros, which is an ordinary one unless it is large.</summary>
    public static double[] Zeros(int length) => Zeros<double>(length);

    /// <inheritdoc cref="Zeros(int)"/>
    public static T[] Zeros<T>(int length)
        where T : unmanaged
    {
        if (length < 4 * LeastBytes / Unsafe.SizeOf<T>())
        {
            return new T[length];
        }

        T[] zeros = Allocate<T>(length);
        Array.Clear(zeros);
        return zeros;
    }

    /// <summary>
    /// Hands the memory of an array from <see cref="Allocate"/> to the system, ahead of the collector.
    /// </summary>
    public static void Discard(Array array)
    {
        // Otherwise the kernel would in time fill the holes, to make huge pages of them again.
        Advise(array, PageAdvice.NotHuge);
        Pages.AdviseWithin(array, PageAdvice.NotNeeded);
    }

    private static void Advise(Array array, PageAdvice advice)
    {
        // Whole pages around the array, so that neighbours join into one range.
        if (Wanted && Pages.BytesOf(array) >= LeastBytes)
        {
            Pages.AdviseAround(array, advice);
        }
    }
}
