using System.Runtime.Intrinsics.Arm;

namespace VectorEngine.Kernels.Lanes;

/// <summary><see cref="Vector{T}"/>: NEON on ARM64, SSE on older x86, and plain code where there is neither.</summary>
[method: MethodImpl(Compile.Inline)]
internal struct LanesPortable(Vector<double> value) : ILanes<LanesPortable>
{
    private Vector<double> v = value;

    public static int Count => Vector<double>.Count;

    public static int TileColumns =>
        AdvSimd.Arm64.IsSupported ? Sizes.TileColumnsFor32Registers : Sizes.TileColumnsFor16Registers;

    public static int PackedVectors =>
        AdvSimd.Arm64.IsSupported ? Sizes.PackedVectorsFor32Registers : Sizes.PackedVectorsFor16Registers;

    [MethodImpl(Compile.Inline)]
    public static LanesPortable Of(double value) => new(Vector.Create(value));

    [MethodImpl(Compile.Inline)]
    public static LanesPortable Load(ref double source, nuint index) => new(Vector.LoadUnsafe(ref source, index));

    [MethodImpl(Compile.Inline)]
    public static void Store(LanesPortable value, ref double target, nuint index) =>
        value.v.StoreUnsafe(ref target, index);

    [MethodImpl(Compile.Inline)]
    public static LanesPortable operator +(LanesPortable a, LanesPortable b) => new(a.v + b.v);

    [MethodImpl(Compile.Inline)]
    public static LanesPortable operator -(LanesPortable a, LanesPortable b) => new(a.v - b.v);

    [MethodImpl(Compile.Inline)]
    public static LanesPortable operator *(LanesPortable a, LanesPortable b) => new(a.v * b.v);

    [MethodImpl(Compile.Inline)]
    public static LanesPortable operator /(LanesPortable a, LanesPortable b) => new(a.v / b.v);

    [MethodImpl(Compile.Inline)]
    public static LanesPortable MultiplyAdd(LanesPortable a, LanesPortable b, LanesPortable c) =>
        new(Vector.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(Compile.Inline)]
    public static void AddProduct(ref LanesPortable sum, LanesPortable a, LanesPortable b) =>
        sum.v = Vector.MultiplyAddEstimate(a.v, b.v, sum.v);

    [MethodImpl(Compile.Inline)]
    public static void AddProduct(ref LanesPortable sum, LanesPortable a, ref double source, nuint index) =>
        sum.v = Vector.MultiplyAddEstimate(a.v, Vector.LoadUnsafe(ref source, index), sum.v);

    [MethodImpl(Compile.Inline)]
    public static LanesPortable MultiplyPairs(LanesPortable a, LanesPortable b) =>
        new((a.v.As<double, float>() * b.v.As<double, float>()).As<float, double>());

    [MethodImpl(Compile.Inline)]
    public static void AddPairProducts(ref LanesPortable sum, LanesPortable a, LanesPortable b) =>
        sum.v = Vector
            .MultiplyAddEstimate(a.v.As<double, float>(), b.v.As<double, float>(), sum.v.As<double, float>())
            .As<float, double>();

    [MethodImpl(Compile.Inline)]
    public static LanesPortable SumPairs(LanesPortable a)
    {
        Vector<ulong> sums = (a.v.As<double, float>() + (a.v >>> 32).As<double, float>()).As<float, ulong>();
        return new(Vector.WidenLower(Vector.Narrow(sums, sums).As<uint, float>()));
    }

    [MethodImpl(Compile.Inline)]
    public static LanesPortable Abs(LanesPortable a) => new(Vector.Abs(a.v));

    [MethodImpl(Compile.Inline)]
    public static LanesPortable Sqrt(LanesPortable a) => new(Vector.SquareRoot(a.v));

    [MethodImpl(Compile.Inline)]
    public static LanesPortable Log(LanesPortable a) => new(Vector.Log(a.v));

    [MethodImpl(Compile.Inline)]
    public static LanesPortable ExpOfMinus(LanesPortable a) => Exponential.BySeries(a);

    [MethodImpl(Compile.Inline)]
    public static LanesPortable Max(LanesPortable a, LanesPortable b) => new(Vector.MaxNative(a.v, b.v));

    [MethodImpl(Compile.Inline)]
    public static LanesPortable AtMost(LanesPortable a, LanesPortable limit) => IfLess(limit, a, limit, a);

    [MethodImpl(Compile.Inline)]
    public static LanesPortable IfLess(LanesPortable a, LanesPortable b, LanesPortable then, LanesPortable otherwise) =>
        new(Vector.ConditionalSelect(Vector.LessThan(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(Compile.Inline)]
    public static LanesPortable IfNegative(LanesPortable a, LanesPortable then, LanesPortable otherwise) =>
        IfLess(a, default, then, otherwise);

    [MethodImpl(Compile.Inline)]
    public static LanesPortable LowBitsToExponent(LanesPortable a) => new(a.v << 52);

    [MethodImpl(Compile.Inline)]
    public static LanesPortable ExponentToLowBits(LanesPortable a) => new(a.v >>> 52);

    [MethodImpl(Compile.Inline)]
    public static LanesPortable AddBits(LanesPortable a, LanesPortable b) =>
        new((a.v.As<double, long>() + b.v.As<double, long>()).As<long, double>());

    [MethodImpl(Compile.Inline)]
    public static LanesPortable AndBits(LanesPortable a, LanesPortable b) => new(a.v & b.v);

    [MethodImpl(Compile.Inline)]
    public static LanesPortable IfEqual(
        LanesPortable a,
        LanesPortable b,
        LanesPortable then,
        LanesPortable otherwise
    ) => new(Vector.ConditionalSelect(Vector.Equals<double>(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(Compile.Inline)]
    public static LanesPortable Floor(LanesPortable a) => new(Vector.Floor(a.v));

    [MethodImpl(Compile.Inline)]
    public static double Sum(LanesPortable a) => Vector.Sum(a.v);

    [MethodImpl(Compile.Inline)]
    public static double Largest(LanesPortable a)
    {
        double largest = a.v[0];
        for (int lane = 1; lane < Count; lane++)
        {
            largest = double.MaxNative(largest, a.v[lane]);
        }

        return largest;
    }

    [MethodImpl(Compile.Inline)]
    public static void StoreAcross(
        LanesPortable a,
        LanesPortable b,
        LanesPortable c,
        LanesPortable d,
        ref double target,
        nuint stride
    ) => Access.StoreAcross(a, b, c, d, ref target, stride);

    [MethodImpl(Compile.Inline)]
    public static void AddSums(LanesPortable a, LanesPortable b, LanesPortable c, LanesPortable d, ref double target)
    {
        target += Sum(a);
        Unsafe.Add(ref target, 1) += Sum(b);
        Unsafe.Add(ref target, 2) += Sum(c);
        Unsafe.Add(ref target, 3) += Sum(d);
    }
}
