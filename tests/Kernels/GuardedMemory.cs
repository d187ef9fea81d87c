using System.Buffers;
using System.Runtime.InteropServices;

namespace VectorEngine.Tests;

/// <summary>Doubles that touch a page which may not be read or written, so that a stray access ends the process.</summary>
internal sealed unsafe partial class GuardedMemory : MemoryManager<double>
{
    // A whole number of pages on every system.
    private const int Page = 1 << 16;

    private readonly byte* block = (byte*)NativeMemory.AlignedAlloc(3 * Page, Page);

    public GuardedMemory() => Protect(allow: false);

    /// <summary>Values right after the lower guard, or right before the upper one, which is unaligned for most lengths.</summary>
    public Memory<double> Holding(double[] values, bool atEnd)
    {
        Memory<double> place = atEnd ? Memory[^values.Length..] : Memory[..values.Length];
        values.CopyTo(place);
        return place;
    }

    public override Span<double> GetSpan() => new(block + Page, Page / sizeof(double));

    public override MemoryHandle Pin(int elementIndex = 0) => new((double*)(block + Page) + elementIndex);

    public override void Unpin() { }

    protected override void Dispose(bool disposing)
    {
        Protect(allow: true);
        NativeMemory.AlignedFree(block);
    }

    [LibraryImport("libc", EntryPoint = "mprotect")]
    private static partial int Mprotect(byte* address, nuint length, int protection);

    [LibraryImport("kernel32")]
    private static partial int VirtualProtect(byte* address, nuint length, int protection, out int before);

    private void Protect(bool allow)
    {
        for (byte* guard = block; guard < block + (3 * Page); guard += 2 * Page)
        {
            Assert.True(
                OperatingSystem.IsWindows()
                    ? VirtualProtect(guard, Page, allow ? 4 : 1, out _) != 0
                    : Mprotect(guard, Page, allow ? 3 : 0) == 0
            );
        }
    }
}
