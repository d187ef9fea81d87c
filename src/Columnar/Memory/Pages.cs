namespace VectorEngine.Columnar.Memory;

/// <summary>Linux's MADV_ constants.</summary>
internal enum PageAdvice
{
    NotNeeded = 4,
    Huge = 14,
    NotHuge = 15,
}

/// <summary>Advises Linux about the pages of a pinned array. On other systems it does nothing.</summary>
internal static unsafe class Pages
{
    private static readonly nuint Size = (nuint)Environment.SystemPageSize;

    private static readonly delegate* unmanaged<nuint, nuint, PageAdvice, int> Madvise =
        OperatingSystem.IsLinux()
        && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out nint address)
            ? (delegate* unmanaged<nuint, nuint, PageAdvice, int>)address
            : null;

    public static bool TakeAdvice => Madvise != null;

    public static long BytesOf(Array array) =>
        array.LongLength * RuntimeHelpers.SizeOf(array.GetType().GetElementType()!.TypeHandle);

    /// <summary>Advises on every page that holds part of the array.</summary>
    public static void AdviseAround(Array array, PageAdvice advice) =>
        Advise(array, Floor(Start(array)), Floor(End(array) + Size - 1), advice);

    /// <summary>Advises on the pages that hold nothing but the array's elements.</summary>
    public static void AdviseWithin(Array array, PageAdvice advice) =>
        Advise(array, Floor(Start(array) + Size - 1), Floor(End(array)), advice);

    private static nuint Start(Array array) => (nuint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(array));

    private static nuint End(Array array) => Start(array) + (nuint)BytesOf(array);

    private static nuint Floor(nuint address) => address / Size * Size;

    private static void Advise(Array array, nuint start, nuint end, PageAdvice advice)
    {
        if (TakeAdvice && start < end)
        {
            _ = Madvise(start, end - start, advice);
        }

        // Collected any sooner, its pages could be another object's by the time that they are dropped.
        GC.KeepAlive(array);
    }
}
