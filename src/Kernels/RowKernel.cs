using static VectorEngine.Kernels.Basics.Sizes;

namespace VectorEngine.Kernels;

/// <summary>
/// logit(intercept + sumprod(row, slopes)) for one row at a time. Calls and chains of dependent steps are then most of
/// the cost, so the backend is chosen once, and the exponential is a table and a short series.
/// </summary>
internal sealed class RowKernel
{
    private const int Bits = 8,
        Steps = 1 << Bits;

    // Adding 1.5·2^52 rounds to an integer held in the low bits.
    private const double Rounder = 6755399441055744.0,
        Ln2 = 0.6931471805599453;
    private const long MostSteps = (long)(700 * Steps / Ln2);

    // The bits of 2^(j/256), less what shifting j into the exponent field will add.
    private static readonly long[] Powers = MakePowers();

    private readonly long[] powers = Powers;
    private readonly double[] slopes;
    private readonly double intercept;
    private readonly int first,
        length;
    private readonly bool isAvx2 = Backend.Current is LaneBackend<Lanes256>,
        isAvx512 = Backend.Current is LaneBackend<Lanes512>;

    public RowKernel(double intercept, ReadOnlySpan<double> slopes)
    {
        (this.intercept, length) = (intercept, slopes.Length);
        this.slopes = GC.AllocateArray<double>(slopes.Length + Line, pinned: true);
        first = Access.Misalignment(this.slopes);
        slopes.CopyTo(this.slopes.AsSpan(first));
    }

    public double Intercept => intercept;

    public ReadOnlySpan<double> Slopes => slopes.AsSpan(first, length);

    /// <summary>
    /// NaN unless the row has the slopes' length and the sum is within ±700. The error is 3 ULP, plus what one ULP of
    /// the sum would make.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    public double Logit(ReadOnlySpan<double> row) =>
        row.Length != length ? double.NaN
        : isAvx2 ? Logit<Lanes256>(ref Access.First(row))
        : isAvx512 ? Logit<Lanes512>(ref Access.First(row))
        : Logit<LanesPortable>(ref Access.First(row));

    [MethodImpl(Compile.Hot)]
    private double Logit<T>(ref double x)
        where T : unmanaged, ILanes<T>
    {
        ref double beta = ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(slopes), first);
        (double t, nuint count) = (intercept, (nuint)length);
        nuint step = (nuint)T.Count;
        T s0 = default,
            s1 = default,
            s2 = default,
            s3 = default;
        for (; count >= 2 * RowVectors * step; count -= 2 * RowVectors * step)
        {
            AddFour(ref x, ref beta, 0, ref s0, ref s1, ref s2, ref s3);
            AddFour(ref x, ref beta, RowVectors * step, ref s0, ref s1, ref s2, ref s3);
            x = ref Unsafe.Add(ref x, 2 * RowVectors * step);
            beta = ref Unsafe.Add(ref beta, 2 * RowVectors * step);
        }

        nuint i = 0;
        if (count >= RowVectors * step)
        {
            AddFour(ref x, ref beta, 0, ref s0, ref s1, ref s2, ref s3);
            i = RowVectors * step;
        }

        for (; i + step <= count; i += step)
        {
            T.AddProduct(ref s3, T.Load(ref x, i), ref beta, i);
        }

        for (; i < count; i++)
        {
            t = double.MultiplyAddEstimate(Unsafe.Add(ref x, i), Unsafe.Add(ref beta, i), t);
        }

        return Logit(t + T.Sum(s0 + s1 + s2 + s3));
    }

    /// <summary>The same for a sum that is already made.</summary>
    [MethodImpl(Compile.Inline)]
    public double Logit(double t)
    {
        // e^−t = 2^(k/256)·e^−r, and r is small enough for five terms.
        double rounded = double.MultiplyAddEstimate(t, -Steps / Ln2, Rounder),
            r = double.MultiplyAddEstimate(rounded - Rounder, Ln2 / Steps, t),
            r2 = r * r;
        long k = BitConverter.DoubleToInt64Bits(rounded);
        double power = BitConverter.Int64BitsToDouble(
            Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(powers), (nint)(k & (Steps - 1))) + (k << (52 - Bits))
        );
        double series = double.MultiplyAddEstimate(
            double.MultiplyAddEstimate(r2, 1.0 / 24, double.MultiplyAddEstimate(r, -1.0 / 6, 0.5)),
            r2,
            1 - r
        );
        return (ulong)(k - BitConverter.DoubleToInt64Bits(Rounder) + MostSteps) < 2 * MostSteps
            ? 1 / double.MultiplyAddEstimate(power, series, 1)
            : double.NaN;
    }

    [MethodImpl(Compile.Inline)]
    private static void AddFour<T>(ref double x, ref double beta, nuint i, ref T s0, ref T s1, ref T s2, ref T s3)
        where T : unmanaged, ILanes<T>
    {
        nuint step = (nuint)T.Count;
        T.AddProduct(ref s0, T.Load(ref x, i), ref beta, i);
        T.AddProduct(ref s1, T.Load(ref x, i + step), ref beta, i + step);
        T.AddProduct(ref s2, T.Load(ref x, i + (2 * step)), ref beta, i + (2 * step));
        T.AddProduct(ref s3, T.Load(ref x, i + (3 * step)), ref beta, i + (3 * step));
    }

    private static long[] MakePowers()
    {
        long[] bits = new long[Steps];
        for (int j = 0; j < Steps; j++)
        {
            bits[j] = BitConverter.DoubleToInt64Bits(double.Exp2((double)j / Steps)) - ((long)j << (52 - Bits));
        }

        return bits;
    }
}
