using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace VectorEngine.Columnar;

/// <summary>
/// Lends 64-byte-aligned memory. It comes from pinned managed arrays, so a forgotten Dispose only costs the reuse, and a
/// stale span can never reach freed memory.
/// </summary>
internal class ColumnPool : ILender
{
    private const int Alignment = 64, Stagger = 1 << 16;
    private const long MostIdleBytes = 64L << 20;

    private readonly Dictionary<Type, Dictionary<int, Stack<Array>>> idle = [];
    private long idleBytes;
    private int staggered;

    /// <summary>The pool that all columns and scratch come from. Tests put one here that counts leaks.</summary>
    public static ColumnPool Shared { get; set; } = new();

    /// <summary>Rents memory whose contents are undefined.</summary>
    public unsafe Lease<T> Rent<T>(int length)
        where T : unmanaged
    {
        int slack = (long)length * sizeof(T) >= 8 * Stagger ? Stagger : 0, capacity = SizeClass(length) + ((Alignment + slack) / sizeof(T));
        T[] array = (T[]?)Take(typeof(T[]), capacity) ?? Fresh<T>(capacity);
        nuint address = (nuint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(array));

        // Long columns start at different places in the cache, or a block of their rows would crowd into a few of its sets.
        nuint place = slack == 0 ? 0 : (nuint)(uint)Interlocked.Increment(ref staggered) * (4096 + (9 * Alignment));
        int offset = (int)((place - address) % (nuint)Math.Max(slack, Alignment)) / sizeof(T);
        return new Lease<T>(this, array, MemoryMarshal.CreateFromPinnedArray(array, offset, length));
    }

    public virtual void Return(Array array)
    {
        lock (idle)
        {
            if (idleBytes + BytesOf(array) <= MostIdleBytes)
            {
                Shelf(array.GetType(), array.Length).Push(array);
                idleBytes += BytesOf(array);
            }
        }
    }

    protected virtual Array? Take(Type type, int capacity)
    {
        lock (idle)
        {
            if (!Shelf(type, capacity).TryPop(out Array? array))
            {
                return null;
            }

            idleBytes -= BytesOf(array);
            return array;
        }
    }

    private static T[] Fresh<T>(int capacity)
        where T : unmanaged
    {
        KernelRehearsal.Notice((long)capacity * Unsafe.SizeOf<T>());
        return HugePages.Allocate<T>(capacity);
    }

    private static long BytesOf(Array array) => array.LongLength * RuntimeHelpers.SizeOf(array.GetType().GetElementType()!.TypeHandle);

    /// <summary>Rounds up by at most an eighth, so that like sizes share arrays.</summary>
    private static int SizeClass(int length)
    {
        int step = Math.Max(64, 1 << Math.Max(0, BitOperations.Log2((uint)length) - 3));
        return checked((length + step - 1) / step * step);
    }

    private Stack<Array> Shelf(Type type, int capacity)
    {
        Dictionary<int, Stack<Array>> shelves = idle.TryGetValue(type, out Dictionary<int, Stack<Array>>? known) ? known : idle[type] = [];
        return shelves.TryGetValue(capacity, out Stack<Array>? shelf) ? shelf : shelves[capacity] = new();
    }
}
