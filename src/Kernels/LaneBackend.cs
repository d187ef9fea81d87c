namespace VectorEngine.Kernels;

/// <summary>Binds the generic loops to one lane type.</summary>
internal sealed class LaneBackend<T>(string name, bool isSupported) : Backend(name, isSupported)
    where T : unmanaged, ILanes<T>
{
    internal override int Lanes => T.Count;

    internal override void Map<TOperation>(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result) =>
        Elementwise<T>.Map<TOperation>(x, y, result);

    internal override void Map<TOperation>(ReadOnlySpan<double> x, double scalar, Span<double> result) =>
        Elementwise<T>.Map<TOperation>(x, scalar, result);

    internal override void OfExponential<TOperation>(ReadOnlySpan<double> t, Span<double> result) =>
        Logistic<T>.Map<TOperation>(t, result);

    internal override void Apply<TFormula>(
        ReadOnlySpan<double> a,
        ReadOnlySpan<double> b,
        ReadOnlySpan<double> c,
        Span<double> result
    ) => FormulaLoop<T>.Apply<TFormula>(a, b, c, result);

    internal override double Sum(ReadOnlySpan<double> x) => Reductions<T>.Sum<SignedValue>(x, x, x);

    internal override double SumAbs(ReadOnlySpan<double> x) => Reductions<T>.Sum<Magnitude>(x, x, x);

    internal override double SumProd(ReadOnlySpan<double> x, ReadOnlySpan<double> y) =>
        Reductions<T>.Sum<Product>(x, y, y);

    internal override double SumProd2(ReadOnlySpan<double> x, ReadOnlySpan<double> w, ReadOnlySpan<double> y) =>
        Reductions<T>.Sum<TripleProduct>(x, w, y);

    internal override double MaxProduct(ReadOnlySpan<double> x, ReadOnlySpan<double> y) =>
        Reductions<T>.MaxProduct(x, y);

    internal override double CountBeyond(ReadOnlySpan<double> x, double limit, ReadOnlySpan<double> weights) =>
        Reductions<T>.CountBeyond(x, limit, weights);

    internal override void AddScaled(ReadOnlySpan<double> x, double scale, Span<double> sum) =>
        MatrixVector<T>.AddOne(x, scale, sum);

    internal override void AddProduct(
        ReadOnlySpan<ReadOnlyMemory<double>> x,
        ReadOnlySpan<double> beta,
        Span<double> t
    ) => MatrixVector<T>.AddProduct(x, beta, t);

    internal override void AddTransposedProduct(
        ReadOnlySpan<ReadOnlyMemory<double>> x,
        ReadOnlySpan<double> r,
        Span<double> b,
        Span<double> extents
    ) => MatrixVector<T>.AddTransposedProduct(x, r, b, extents);

    internal override void AddCrossProducts(
        ReadOnlySpan<ReadOnlyMemory<double>> x,
        ReadOnlySpan<double> w,
        ReadOnlySpan<ReadOnlyMemory<double>> y,
        Span<double> c,
        int stride,
        bool upper
    ) => CrossProducts<T>.Add(x, w, y, c, stride, upper);

    internal override int WorkspaceFor(int columns) =>
        columns < PackedProducts<T, Float64>.LeastColumns ? 0 : PackedProducts<T, Float64>.WorkspaceLength;

    internal override void AddPackedProducts(
        ReadOnlySpan<ReadOnlyMemory<double>> x,
        ReadOnlySpan<double> w,
        Span<double> a,
        int stride,
        Span<double> workspace
    ) => PackedProducts<T, Float64>.Add(x, w, a, stride, workspace[..PackedProducts<T, Float64>.WorkspaceLength]);

    internal override void AddPairProducts(
        ReadOnlySpan<ReadOnlyMemory<double>> x,
        ReadOnlySpan<double> w,
        Span<double> a,
        int stride,
        Span<double> workspace
    ) =>
        PackedProducts<T, Float32Pairs>.Add(
            x,
            w,
            a,
            stride,
            workspace[..PackedProducts<T, Float32Pairs>.WorkspaceLength]
        );

    internal override double LogisticTerms(
        ReadOnlySpan<double> t,
        ReadOnlySpan<double> events,
        ReadOnlySpan<double> trials,
        Span<double> r,
        Span<double> w
    ) => Logistic<T>.Terms(t, events, trials, r, w);

    internal override void LinkProbabilities<TCurve>(ReadOnlySpan<double> t, Span<double> p, Span<double> q) =>
        LinkLoops<T, TCurve>.Probabilities(t, p, q);

    internal override double LinkTerms<TCurve>(
        ReadOnlySpan<double> t,
        ReadOnlySpan<double> events,
        ReadOnlySpan<double> trials,
        Span<double> r,
        Span<double> w,
        bool expected
    ) => LinkLoops<T, TCurve>.Terms(t, events, trials, r, w, expected);
}
