using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace VectorEngine.Kernels;

/// <summary>Unchecked memory access for the loops. <see cref="Kernel"/> has checked the lengths.</summary>
internal static class Access
{
    [MethodImpl(Compile.Inline)]
    public static ref double First(ReadOnlySpan<double> span) => ref MemoryMarshal.GetReference(span);

    /// <summary>Loads the values from <paramref name="index"/> to the end, with zero in the other lanes.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static T LoadTail<T>(ReadOnlySpan<double> source, nuint index)
        where T : unmanaged, ILanes<T>
    {
        T lanes = default;
        source[(int)index..].CopyTo(MemoryMarshal.CreateSpan(ref Unsafe.As<T, double>(ref lanes), T.Count));
        return lanes;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void StoreTail<T>(T lanes, Span<double> target, nuint index)
        where T : unmanaged, ILanes<T> =>
        MemoryMarshal.CreateSpan(ref Unsafe.As<T, double>(ref lanes), target.Length - (int)index).CopyTo(target[(int)index..]);

    /// <summary>Hints that a cache line will be needed. A hint never faults, so it may lie past the end.</summary>
    [MethodImpl(Compile.Inline)]
    public static unsafe void Prefetch(ref double source, nuint index)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch1((double*)Unsafe.AsPointer(ref source) + index);
        }
    }
}
