using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace VectorEngine.Kernels.Lanes;

/// <summary>AVX2 with FMA.</summary>
[method: MethodImpl(Compile.Inline)]
internal struct Lanes256(Vector256<double> value) : ILanes<Lanes256>
{
    private Vector256<double> v = value;

    public static int Count => Vector256<double>.Count;

    public static int TileColumns => Sizes.TileColumnsFor16Registers;

    public static int PackedVectors => Sizes.PackedVectorsFor16Registers;

    [MethodImpl(Compile.Inline)]
    public static Lanes256 Of(double value) => new(Vector256.Create(value));

    [MethodImpl(Compile.Inline)]
    public static Lanes256 Load(ref double source, nuint index) => new(Vector256.LoadUnsafe(ref source, index));

    [MethodImpl(Compile.Inline)]
    public static void Store(Lanes256 value, ref double target, nuint index) => value.v.StoreUnsafe(ref target, index);

    [MethodImpl(Compile.Inline)]
    public static Lanes256 operator +(Lanes256 a, Lanes256 b) => new(a.v + b.v);

    [MethodImpl(Compile.Inline)]
    public static Lanes256 operator -(Lanes256 a, Lanes256 b) => new(a.v - b.v);

    [MethodImpl(Compile.Inline)]
    public static Lanes256 operator *(Lanes256 a, Lanes256 b) => new(a.v * b.v);

    [MethodImpl(Compile.Inline)]
    public static Lanes256 operator /(Lanes256 a, Lanes256 b) => new(a.v / b.v);

    [MethodImpl(Compile.Inline)]
    public static Lanes256 MultiplyAdd(Lanes256 a, Lanes256 b, Lanes256 c) =>
        new(Vector256.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(Compile.Inline)]
    public static void AddProduct(ref Lanes256 sum, Lanes256 a, Lanes256 b) =>
        sum.v = Vector256.MultiplyAddEstimate(a.v, b.v, sum.v);

    [MethodImpl(Compile.Inline)]
    public static void AddProduct(ref Lanes256 sum, Lanes256 a, ref double source, nuint index) =>
        sum.v = Vector256.MultiplyAddEstimate(a.v, Vector256.LoadUnsafe(ref source, index), sum.v);

    [MethodImpl(Compile.Inline)]
    public static Lanes256 MultiplyPairs(Lanes256 a, Lanes256 b) =>
        new((a.v.As<double, float>() * b.v.As<double, float>()).As<float, double>());

    [MethodImpl(Compile.Inline)]
    public static void AddPairProducts(ref Lanes256 sum, Lanes256 a, Lanes256 b) =>
        sum.v = Vector256
            .MultiplyAddEstimate(a.v.As<double, float>(), b.v.As<double, float>(), sum.v.As<double, float>())
            .As<float, double>();

    [MethodImpl(Compile.Inline)]
    public static Lanes256 SumPairs(Lanes256 a)
    {
        Vector256<ulong> sums = (a.v.As<double, float>() + (a.v >>> 32).As<double, float>()).As<float, ulong>();
        return new(Vector256.WidenLower(Vector256.Narrow(sums, sums).As<uint, float>()));
    }

    [MethodImpl(Compile.Inline)]
    public static Lanes256 Abs(Lanes256 a) => new(Vector256.Abs(a.v));

    [MethodImpl(Compile.Inline)]
    public static Lanes256 Sqrt(Lanes256 a) => new(Vector256.Sqrt(a.v));

    [MethodImpl(Compile.Inline)]
    public static Lanes256 Log(Lanes256 a) => new(Vector256.Log(a.v));

    [MethodImpl(Compile.Inline)]
    public static Lanes256 ExpOfMinus(Lanes256 a) => Exponential.BySeries(a);

    [MethodImpl(Compile.Inline)]
    public static Lanes256 Max(Lanes256 a, Lanes256 b) => new(Vector256.MaxNative(a.v, b.v));

    [MethodImpl(Compile.Inline)]
    public static Lanes256 AtMost(Lanes256 a, Lanes256 limit) =>
        Avx.IsSupported ? new(Avx.Min(limit.v, a.v)) : IfLess(limit, a, limit, a);

    [MethodImpl(Compile.Inline)]
    public static Lanes256 IfLess(Lanes256 a, Lanes256 b, Lanes256 then, Lanes256 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.LessThan(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(Compile.Inline)]
    public static Lanes256 IfNegative(Lanes256 a, Lanes256 then, Lanes256 otherwise) =>
        Avx.IsSupported ? new(Avx.BlendVariable(otherwise.v, then.v, a.v)) : IfLess(a, default, then, otherwise);

    [MethodImpl(Compile.Inline)]
    public static Lanes256 LowBitsToExponent(Lanes256 a) => new(a.v << 52);

    [MethodImpl(Compile.Inline)]
    public static Lanes256 ExponentToLowBits(Lanes256 a) => new(a.v >>> 52);

    [MethodImpl(Compile.Inline)]
    public static Lanes256 AddBits(Lanes256 a, Lanes256 b) =>
        new((a.v.As<double, long>() + b.v.As<double, long>()).As<long, double>());

    [MethodImpl(Compile.Inline)]
    public static Lanes256 AndBits(Lanes256 a, Lanes256 b) => new(a.v & b.v);

    [MethodImpl(Compile.Inline)]
    public static Lanes256 IfEqual(Lanes256 a, Lanes256 b, Lanes256 then, Lanes256 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.Equals<double>(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(Compile.Inline)]
    public static Lanes256 Floor(Lanes256 a) => new(Vector256.Floor(a.v));

    [MethodImpl(Compile.Inline)]
    public static double Sum(Lanes256 a) => Vector128.Sum(a.v.GetLower() + a.v.GetUpper());

    [MethodImpl(Compile.Inline)]
    public static double Largest(Lanes256 a)
    {
        Vector128<double> half = Vector128.MaxNative(a.v.GetLower(), a.v.GetUpper());
        return double.MaxNative(half[0], half[1]);
    }

    [MethodImpl(Compile.Inline)]
    public static void StoreAcross(Lanes256 a, Lanes256 b, Lanes256 c, Lanes256 d, ref double target, nuint stride)
    {
        if (!Avx.IsSupported)
        {
            Access.StoreAcross(a, b, c, d, ref target, stride);
            return;
        }

        Vector256<double> abEven = Avx.UnpackLow(a.v, b.v),
            abOdd = Avx.UnpackHigh(a.v, b.v),
            cdEven = Avx.UnpackLow(c.v, d.v),
            cdOdd = Avx.UnpackHigh(c.v, d.v);
        Avx.Permute2x128(abEven, cdEven, 0x20).StoreUnsafe(ref target);
        Avx.Permute2x128(abOdd, cdOdd, 0x20).StoreUnsafe(ref target, stride);
        Avx.Permute2x128(abEven, cdEven, 0x31).StoreUnsafe(ref target, 2 * stride);
        Avx.Permute2x128(abOdd, cdOdd, 0x31).StoreUnsafe(ref target, 3 * stride);
    }

    [MethodImpl(Compile.Inline)]
    public static void AddSums(Lanes256 a, Lanes256 b, Lanes256 c, Lanes256 d, ref double target)
    {
        Vector256<double> sums;
        if (Avx.IsSupported)
        {
            Vector256<double> ab = Avx.UnpackLow(a.v, b.v) + Avx.UnpackHigh(a.v, b.v);
            Vector256<double> cd = Avx.UnpackLow(c.v, d.v) + Avx.UnpackHigh(c.v, d.v);
            sums = Avx.Permute2x128(ab, cd, 0x20) + Avx.Permute2x128(ab, cd, 0x31);
        }
        else
        {
            sums = Vector256.Create(Sum(a), Sum(b), Sum(c), Sum(d));
        }

        (Vector256.LoadUnsafe(ref target) + sums).StoreUnsafe(ref target);
    }
}
