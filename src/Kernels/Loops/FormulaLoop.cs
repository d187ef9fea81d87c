using static VectorEngine.Kernels.Basics.Sizes;
using static VectorEngine.Kernels.Lanes.Access;

namespace VectorEngine.Kernels.Loops;

/// <summary>
/// Drives a formula along spans, any of which may be one value for all rows. The tail is padded, so position never
/// changes a result.
/// </summary>
internal static class FormulaLoop<T>
    where T : unmanaged, ILanes<T>
{
    [MethodImpl(Compile.Hot)]
    public static void Apply<TFormula>(
        ReadOnlySpan<double> a,
        ReadOnlySpan<double> b,
        ReadOnlySpan<double> c,
        Span<double> result
    )
        where TFormula : struct, IFormula
    {
        Span<double> room = stackalloc double[4 * Line];
        int whole = result.Length - (result.Length % T.Count);
        if (typeof(TFormula) == typeof(NaturalLog) && a.Length > 1)
        {
            for (int start = 0; start < whole; start += StageRows)
            {
                nuint count = (nuint)Math.Min(StageRows, whole - start);
                if (!Logarithms.TryNatural<T>(ref First(a[start..]), ref result[start], count))
                {
                    var x = new Operand(a[start..], room);
                    Loop<TFormula>(x, x, x, ref result[start], count);
                }
            }
        }
        else if (whole > 0)
        {
            Loop<TFormula>(
                new(a, room),
                new(b, room[Line..]),
                new(c, room[(2 * Line)..]),
                ref First(result),
                (nuint)whole
            );
        }

        if (whole < result.Length)
        {
            Span<double> last = room[(3 * Line)..];
            Loop<TFormula>(
                Tail(a, whole, room),
                Tail(b, whole, room[Line..]),
                Tail(c, whole, room[(2 * Line)..]),
                ref last[0],
                (nuint)T.Count
            );
            last[..(result.Length - whole)].CopyTo(result[whole..]);
        }
    }

    [MethodImpl(Compile.Hot)]
    private static void Loop<TFormula>(
        in Operand first,
        in Operand second,
        in Operand third,
        ref double result,
        nuint count
    )
        where TFormula : struct, IFormula
    {
        ref double a = ref first.Values,
            b = ref second.Values,
            c = ref third.Values;
        (nuint aMask, nuint bMask, nuint cMask) = (first.Mask, second.Mask, third.Mask);
        for (nuint i = 0; i < count; i += (nuint)T.Count)
        {
            T.Store(
                TFormula.Apply(T.Load(ref a, i & aMask), T.Load(ref b, i & bMask), T.Load(ref c, i & cMask)),
                ref result,
                i
            );
        }
    }

    private static Operand Tail(ReadOnlySpan<double> values, int start, Span<double> room)
    {
        if (values.Length == 1)
        {
            return new(values, room);
        }

        room[..Line].Clear();
        values[start..].CopyTo(room);
        return new(room[..Line], room);
    }

    /// <summary>
    /// A single value is spread over one vector, which a mask of 0 on the index then reads each time.
    /// </summary>
    private readonly ref struct Operand
    {
        public readonly ref double Values;
        public readonly nuint Mask;

        [MethodImpl(Compile.Inline)]
        public Operand(ReadOnlySpan<double> values, Span<double> room)
        {
            Values = ref First(values);
            Mask = nuint.MaxValue;
            if (values.Length == 1)
            {
                Values = ref First(room);
                Mask = 0;
                T.Store(T.Of(values[0]), ref Values, 0);
            }
        }
    }
}
