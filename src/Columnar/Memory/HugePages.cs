using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace VectorEngine.Columnar;

/// <summary>Asks Linux to back large arrays with 2 MB pages, which are quicker both to touch first and to stream through.</summary>
internal static partial class HugePages
{
    private const int Page = 4096, LeastBytes = 1 << 19, AdviseHuge = 14;

    private static bool available = OperatingSystem.IsLinux();

    /// <summary>A pinned array whose contents are undefined.</summary>
    public static unsafe T[] Allocate<T>(int length)
        where T : unmanaged
    {
        T[] array = GC.AllocateUninitializedArray<T>(length, pinned: true);
        if (available && (long)length * sizeof(T) >= LeastBytes)
        {
            // Whole pages around the array, so that neighbours join into one range.
            nuint first = (nuint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(array)), start = first / Page * Page;
            try
            {
                _ = Advise(start, first - start + ((nuint)length * (nuint)sizeof(T)), AdviseHuge);
            }
            catch (Exception error) when (error is DllNotFoundException or EntryPointNotFoundException)
            {
                available = false;
            }
        }

        return array;
    }

    /// <summary>An array of zeros, which is an ordinary one unless it is large.</summary>
    public static double[] Zeros(int length)
    {
        if (length < 4 * LeastBytes / sizeof(double))
        {
            return new double[length];
        }

        double[] zeros = Allocate<double>(length);
        Array.Clear(zeros);
        return zeros;
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nuint address, nuint length, int advice);
}
