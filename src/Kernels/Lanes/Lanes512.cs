using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace VectorEngine.Kernels.Lanes;

/// <summary>AVX-512. It falls back on portable operations, so that its loops can be tested on any CPU.</summary>
[method: MethodImpl(Compile.Inline)]
internal struct Lanes512(Vector512<double> value) : ILanes<Lanes512>
{
    private Vector512<double> v = value;

    public static int Count => Vector512<double>.Count;

    public static int TileColumns => Sizes.TileColumnsFor32Registers;

    public static int PackedVectors => Sizes.PackedVectorsFor32Registers;

    [MethodImpl(Compile.Inline)]
    public static Lanes512 Of(double value) => new(Vector512.Create(value));

    [MethodImpl(Compile.Inline)]
    public static Lanes512 Load(ref double source, nuint index) => new(Vector512.LoadUnsafe(ref source, index));

    [MethodImpl(Compile.Inline)]
    public static void Store(Lanes512 value, ref double target, nuint index) => value.v.StoreUnsafe(ref target, index);

    [MethodImpl(Compile.Inline)]
    public static Lanes512 operator +(Lanes512 a, Lanes512 b) => new(a.v + b.v);

    [MethodImpl(Compile.Inline)]
    public static Lanes512 operator -(Lanes512 a, Lanes512 b) => new(a.v - b.v);

    [MethodImpl(Compile.Inline)]
    public static Lanes512 operator *(Lanes512 a, Lanes512 b) => new(a.v * b.v);

    [MethodImpl(Compile.Inline)]
    public static Lanes512 operator /(Lanes512 a, Lanes512 b) => new(a.v / b.v);

    [MethodImpl(Compile.Inline)]
    public static Lanes512 MultiplyAdd(Lanes512 a, Lanes512 b, Lanes512 c) =>
        new(Vector512.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(Compile.Inline)]
    public static void AddProduct(ref Lanes512 sum, Lanes512 a, Lanes512 b) =>
        sum.v = Vector512.MultiplyAddEstimate(a.v, b.v, sum.v);

    [MethodImpl(Compile.Inline)]
    public static void AddProduct(ref Lanes512 sum, Lanes512 a, ref double source, nuint index) =>
        sum.v = Vector512.MultiplyAddEstimate(a.v, Vector512.LoadUnsafe(ref source, index), sum.v);

    [MethodImpl(Compile.Inline)]
    public static Lanes512 MultiplyPairs(Lanes512 a, Lanes512 b) =>
        new((a.v.As<double, float>() * b.v.As<double, float>()).As<float, double>());

    [MethodImpl(Compile.Inline)]
    public static void AddPairProducts(ref Lanes512 sum, Lanes512 a, Lanes512 b) =>
        sum.v = Vector512
            .MultiplyAddEstimate(a.v.As<double, float>(), b.v.As<double, float>(), sum.v.As<double, float>())
            .As<float, double>();

    [MethodImpl(Compile.Inline)]
    public static Lanes512 SumPairs(Lanes512 a)
    {
        Vector512<ulong> sums = (a.v.As<double, float>() + (a.v >>> 32).As<double, float>()).As<float, ulong>();
        return new(Vector512.WidenLower(Vector512.Narrow(sums, sums).As<uint, float>()));
    }

    [MethodImpl(Compile.Inline)]
    public static Lanes512 Abs(Lanes512 a) => new(Vector512.Abs(a.v));

    [MethodImpl(Compile.Inline)]
    public static Lanes512 Sqrt(Lanes512 a) => new(Vector512.Sqrt(a.v));

    [MethodImpl(Compile.Inline)]
    public static Lanes512 Log(Lanes512 a) => new(Vector512.Log(a.v));

    [MethodImpl(Compile.Inline)]
    public static Lanes512 ExpOfMinus(Lanes512 a) =>
        Avx512F.IsSupported ? new(Exponential.ByTable(a.v)) : Exponential.BySeries(a);

    [MethodImpl(Compile.Inline)]
    public static Lanes512 Max(Lanes512 a, Lanes512 b) => new(Vector512.MaxNative(a.v, b.v));

    [MethodImpl(Compile.Inline)]
    public static Lanes512 AtMost(Lanes512 a, Lanes512 limit) => IfLess(limit, a, limit, a);

    [MethodImpl(Compile.Inline)]
    public static Lanes512 IfLess(Lanes512 a, Lanes512 b, Lanes512 then, Lanes512 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(Compile.Inline)]
    public static Lanes512 IfNegative(Lanes512 a, Lanes512 then, Lanes512 otherwise) =>
        IfLess(a, default, then, otherwise);

    [MethodImpl(Compile.Inline)]
    public static Lanes512 LowBitsToExponent(Lanes512 a) => new(a.v << 52);

    [MethodImpl(Compile.Inline)]
    public static Lanes512 ExponentToLowBits(Lanes512 a) => new(a.v >>> 52);

    [MethodImpl(Compile.Inline)]
    public static Lanes512 AddBits(Lanes512 a, Lanes512 b) =>
        new((a.v.As<double, long>() + b.v.As<double, long>()).As<long, double>());

    [MethodImpl(Compile.Inline)]
    public static Lanes512 AndBits(Lanes512 a, Lanes512 b) => new(a.v & b.v);

    [MethodImpl(Compile.Inline)]
    public static Lanes512 IfEqual(Lanes512 a, Lanes512 b, Lanes512 then, Lanes512 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.Equals<double>(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(Compile.Inline)]
    public static Lanes512 Floor(Lanes512 a) => new(Vector512.Floor(a.v));

    [MethodImpl(Compile.Inline)]
    public static double Sum(Lanes512 a) => Lanes256.Sum(Halve(a));

    [MethodImpl(Compile.Inline)]
    public static double Largest(Lanes512 a) =>
        Lanes256.Largest(new(Vector256.MaxNative(a.v.GetLower(), a.v.GetUpper())));

    [MethodImpl(Compile.Inline)]
    public static void StoreAcross(Lanes512 a, Lanes512 b, Lanes512 c, Lanes512 d, ref double target, nuint stride)
    {
        Lanes256.StoreAcross(
            new(a.v.GetLower()),
            new(b.v.GetLower()),
            new(c.v.GetLower()),
            new(d.v.GetLower()),
            ref target,
            stride
        );
        Lanes256.StoreAcross(
            new(a.v.GetUpper()),
            new(b.v.GetUpper()),
            new(c.v.GetUpper()),
            new(d.v.GetUpper()),
            ref Unsafe.Add(ref target, 4 * stride),
            stride
        );
    }

    [MethodImpl(Compile.Inline)]
    public static void AddSums(Lanes512 a, Lanes512 b, Lanes512 c, Lanes512 d, ref double target) =>
        Lanes256.AddSums(Halve(a), Halve(b), Halve(c), Halve(d), ref target);

    [MethodImpl(Compile.Inline)]
    private static Lanes256 Halve(Lanes512 a) => new(a.v.GetLower() + a.v.GetUpper());
}
