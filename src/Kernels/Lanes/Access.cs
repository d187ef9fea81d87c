using System.Runtime.Intrinsics.X86;

namespace VectorEngine.Kernels.Lanes;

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
        MemoryMarshal
            .CreateSpan(ref Unsafe.As<T, double>(ref lanes), target.Length - (int)index)
            .CopyTo(target[(int)index..]);

    /// <summary><see cref="ILanes{T}.StoreAcross"/>, a lane at a time.</summary>
    [MethodImpl(Compile.Inline)]
    public static void StoreAcross<T>(T a, T b, T c, T d, ref double target, nuint stride)
        where T : unmanaged, ILanes<T>
    {
        for (int lane = 0; lane < T.Count; lane++)
        {
            ref double row = ref Unsafe.Add(ref target, (nuint)lane * stride);
            row = Unsafe.Add(ref Unsafe.As<T, double>(ref a), lane);
            Unsafe.Add(ref row, 1) = Unsafe.Add(ref Unsafe.As<T, double>(ref b), lane);
            Unsafe.Add(ref row, 2) = Unsafe.Add(ref Unsafe.As<T, double>(ref c), lane);
            Unsafe.Add(ref row, 3) = Unsafe.Add(ref Unsafe.As<T, double>(ref d), lane);
        }
    }

    /// <summary>
    /// A row of a column. Past the last column, the last repeats. Inlined, it would be most of what a first fit
    /// compiles.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public static ref double At(ReadOnlySpan<ReadOnlyMemory<double>> columns, int index, int row) =>
        ref Unsafe.Add(ref First(columns[Math.Min(index, columns.Length - 1)].Span), row);

    /// <summary>How many doubles lie before the first 64-byte boundary, in memory that does not move.</summary>
    [MethodImpl(Compile.Inline)]
    public static unsafe int Misalignment(Span<double> span) =>
        (int)((0 - (nuint)Unsafe.AsPointer(ref First(span))) % Sizes.LineBytes) / sizeof(double);

    /// <summary>
    /// Hints that four cache lines will be needed, which is a column of the tallest packed tile. A hint never faults,
    /// so they may lie past the end, and the memory may move.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    public static unsafe void Prefetch(ref double first)
    {
        if (Sse.IsSupported)
        {
            double* at = (double*)Unsafe.AsPointer(ref first);
            Sse.Prefetch0(at);
            Sse.Prefetch0(at + Sizes.Line);
            Sse.Prefetch0(at + (2 * Sizes.Line));
            Sse.Prefetch0(at + (3 * Sizes.Line));
        }
    }
}
