namespace VectorEngine.Kernels;

/// <summary>
/// SIMD primitives over float64 spans, named as in the Q vector language. None allocates or starts a thread.
/// </summary>
/// <remarks>
/// Spans that are walked together must have the same length. The result of an element-wise kernel may be one of its
/// inputs, exactly; any other overlap of a result and an input, or a wrong length, is an
/// <see cref="ArgumentException"/>.
/// </remarks>
public static class Kernel
{
    /// <summary>result[i] = x[i] + y[i].</summary>
    public static void VvAdd(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result) =>
        Map<Add>(x, y, result);

    /// <summary>result[i] = x[i] − y[i].</summary>
    public static void VvSub(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result) =>
        Map<Subtract>(x, y, result);

    /// <summary>result[i] = x[i] · y[i].</summary>
    public static void VvMul(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result) =>
        Map<Multiply>(x, y, result);

    /// <summary>result[i] = x[i] / y[i].</summary>
    public static void VvDiv(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result) =>
        Map<Divide>(x, y, result);

    /// <summary>result[i] = x[i] · scalar.</summary>
    public static void VsMul(ReadOnlySpan<double> x, double scalar, Span<double> result) =>
        Map<Multiply>(x, scalar, result);

    /// <summary>result[i] = e^t / (1 + e^t). As in Q, this is the logistic function, not the log-odds.</summary>
    /// <remarks>Within 4 ULP for every t. −∞ gives 0, +∞ gives 1, and NaN stays NaN.</remarks>
    public static void Logit(ReadOnlySpan<double> t, Span<double> result) => OfExponential<Logit>(t, result);

    /// <summary>result[i] = e^t / (1 + e^t)², which is p(1 − p) for the logistic function p of t.</summary>
    /// <remarks>Within 4 ULP for every t. ±∞ give 0, and NaN stays NaN.</remarks>
    public static void Logit2(ReadOnlySpan<double> t, Span<double> result) => OfExponential<Logit2>(t, result);

    /// <summary>Σ x[i].</summary>
    public static double Sum(ReadOnlySpan<double> x) => Backend.Current.Sum(x);

    /// <summary>Σ x[i] · y[i].</summary>
    public static double SumProd(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        Guard.Length(y.Length, x.Length, nameof(y));
        return Backend.Current.SumProd(x, y);
    }

    /// <summary>Σ x[i] · w[i] · y[i].</summary>
    public static double SumProd2(ReadOnlySpan<double> x, ReadOnlySpan<double> w, ReadOnlySpan<double> y)
    {
        Guard.Length(w.Length, x.Length, nameof(w));
        Guard.Length(y.Length, x.Length, nameof(y));
        return Backend.Current.SumProd2(x, w, y);
    }

    /// <summary>t[i] = Σⱼ x[j][i] · beta[j], for the columns x.</summary>
    public static void MvMul(ReadOnlySpan<ReadOnlyMemory<double>> x, ReadOnlySpan<double> beta, Span<double> t)
    {
        Guard.Apart(beta, t, nameof(t));
        Guard.Columns(x, t.Length, t, nameof(t));
        MvMulApart(x, beta, t);
    }

    /// <summary>b[j] += sumprod(x[j], r), for the columns x. It adds, so that blocks of rows can accumulate.</summary>
    public static void SumProd(ReadOnlySpan<ReadOnlyMemory<double>> x, ReadOnlySpan<double> r, Span<double> b)
    {
        Guard.Apart(r, b, nameof(b));
        Guard.Columns(x, r.Length, b, nameof(b));
        SumProd(x, r, b, []);
    }

    /// <summary>
    /// a[j + k · stride] += sumprod2(x[j], w, x[k]) for j ≤ k: the upper triangle of XᵀWX, stored by columns. It adds,
    /// so that blocks of rows can accumulate, and leaves the rest of <paramref name="a"/> alone.
    /// </summary>
    public static void SumProd2(
        ReadOnlySpan<ReadOnlyMemory<double>> x,
        ReadOnlySpan<double> w,
        Span<double> a,
        int stride
    ) => SumProd2(x, w, a, stride, workspace: []);

    /// <summary>Σ y[i] · log p + (1 − y[i]) · log(1 − p), where p is the logistic function of t[i].</summary>
    /// <remarks>Keeps its relative accuracy in the tails, where p rounds to 0 or 1.</remarks>
    public static double LogLikelihood(ReadOnlySpan<double> t, ReadOnlySpan<double> y) => LogitTerms(t, y, [], [], []);

    /// <summary>
    /// Logit, logit2, vvsub and the log-likelihood from one exponential: r = events − trials·p and w = trials·p(1 − p).
    /// Empty trials mean one each; an empty r or w is not written.
    /// </summary>
    internal static double LogitTerms(
        ReadOnlySpan<double> t,
        ReadOnlySpan<double> events,
        ReadOnlySpan<double> trials,
        Span<double> r,
        Span<double> w
    )
    {
        Guard.Terms(t.Length, events, trials, r, w);
        return Backend.Current.LogisticTerms(t, events, trials, r, w);
    }

    /// <summary>
    /// mvmul for a caller that keeps t apart from what is read, which is dear to check on every block.
    /// </summary>
    internal static void MvMulApart(ReadOnlySpan<ReadOnlyMemory<double>> x, ReadOnlySpan<double> beta, Span<double> t)
    {
        Guard.Length(beta.Length, x.Length, nameof(beta));
        Guard.Columns(x, t.Length, [], nameof(t));
        t.Clear();
        Backend.Current.AddProduct(x, beta, t);
    }

    /// <summary>
    /// b[j] += sumprod(x[j], r), and extents[j] rises to the largest |x[j]| unless the extents are empty. The caller
    /// keeps b apart.
    /// </summary>
    internal static void SumProd(
        ReadOnlySpan<ReadOnlyMemory<double>> x,
        ReadOnlySpan<double> r,
        Span<double> b,
        Span<double> extents
    )
    {
        Guard.Length(b.Length, x.Length, nameof(b));
        Guard.Columns(x, r.Length, [], nameof(b));
        Backend.Current.AddTransposedProduct(x, r, b, extents);
    }

    /// <summary>The length of the workspace that makes XᵀWX quicker for this many columns; 0 if none does.</summary>
    internal static int WorkspaceFor(int columns) => Backend.Current.WorkspaceFor(columns);

    /// <summary>The upper triangle of XᵀWX, with a workspace from <see cref="WorkspaceFor"/> or an empty one.</summary>
    internal static void SumProd2(
        ReadOnlySpan<ReadOnlyMemory<double>> x,
        ReadOnlySpan<double> w,
        Span<double> a,
        int stride,
        Span<double> workspace
    )
    {
        Guard.Matrix(a, x.Length, x.Length, stride, nameof(a));
        Guard.Apart(w, a, nameof(a));
        Guard.Columns(x, w.Length, a, nameof(a));
        if (workspace.IsEmpty)
        {
            Backend.Current.AddCrossProducts(x, w, x, a, stride, upper: true);
        }
        else
        {
            Backend.Current.AddPackedProducts(x, w, a, stride, workspace);
        }
    }

    /// <summary>
    /// The same with half the multiply-adds, where each float64 of x and w is really two rows as float32. The length
    /// must be a multiple of <see cref="Sizes.Line"/>.
    /// </summary>
    internal static void SumProd2OfPairs(
        ReadOnlySpan<ReadOnlyMemory<double>> x,
        ReadOnlySpan<double> w,
        Span<double> a,
        int stride,
        Span<double> workspace
    )
    {
        Guard.Matrix(a, x.Length, x.Length, stride, nameof(a));
        Guard.Length(w.Length, w.Length / Sizes.Line * Sizes.Line, nameof(w));
        Guard.Columns(x, w.Length, a, nameof(a));
        Backend.Current.AddPairProducts(x, w, a, stride, workspace);
    }

    /// <summary>
    /// c[j + k · stride] += sumprod2(x[j], w, y[k]) for every j and k. The caller keeps c apart from what is read.
    /// </summary>
    internal static void SumProd2(
        ReadOnlySpan<ReadOnlyMemory<double>> x,
        ReadOnlySpan<double> w,
        ReadOnlySpan<ReadOnlyMemory<double>> y,
        Span<double> c,
        int stride
    )
    {
        Guard.Matrix(c, x.Length, y.Length, stride, nameof(c));
        Guard.Columns(x, w.Length, [], nameof(c));
        Guard.Columns(y, w.Length, [], nameof(c));
        Backend.Current.AddCrossProducts(x, w, y, c, stride, upper: false);
    }

    /// <summary>result[i] = x[i] + scalar.</summary>
    internal static void VsAdd(ReadOnlySpan<double> x, double scalar, Span<double> result) =>
        Map<Add>(x, scalar, result);

    /// <summary>result[i] = 0 where x[i] and y[i] are both 0, else 1.</summary>
    internal static void EitherNonZero(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result) =>
        Map<EitherNonZero>(x, y, result);

    /// <summary>result[i] = √x[i].</summary>
    internal static void Sqrt(ReadOnlySpan<double> x, Span<double> result) => Map<SquareRoot>(x, 0, result);

    /// <summary>result[i] = log x[i].</summary>
    internal static void Log(ReadOnlySpan<double> x, Span<double> result) => Map<Logarithm>(x, 0, result);

    /// <summary>result[i] = e^−|x[i] − y[i]|.</summary>
    internal static void ExpOfGap(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result) =>
        Map<ExpOfGap>(x, y, result);

    /// <summary>result[i] = max(x[i], y[i]); unspecified for NaN.</summary>
    internal static void VvMax(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result) =>
        Map<Larger>(x, y, result);

    /// <summary>result[i] = 1 where the whole number x[i] is this one, else 0.</summary>
    internal static void Indicate(ReadOnlySpan<double> x, int number, Span<double> result) =>
        Map<Indicator>(x, number, result);

    /// <summary>result[i] = x[i] where the weight is positive, else 1.</summary>
    internal static void OneUnlessWeighted(ReadOnlySpan<double> x, ReadOnlySpan<double> weights, Span<double> result) =>
        Map<OneUnlessPositive>(x, weights, result);

    /// <summary>sum[i] += x[i]².</summary>
    internal static void AddSquares(ReadOnlySpan<double> x, Span<double> sum) => Map<AddSquare>(x, sum, sum);

    /// <summary>sum[i] += scale · x[i].</summary>
    internal static void AddScaled(ReadOnlySpan<double> x, double scale, Span<double> sum)
    {
        Guard.Result(x, sum, nameof(sum));
        Backend.Current.AddScaled(x, scale, sum);
    }

    /// <summary>Σ |x[i]|.</summary>
    internal static double SumAbs(ReadOnlySpan<double> x) => Backend.Current.SumAbs(x);

    /// <summary>How many i have |x[i]| above the limit and a positive weight.</summary>
    internal static double CountBeyond(ReadOnlySpan<double> x, double limit, ReadOnlySpan<double> weights)
    {
        Guard.Length(weights.Length, x.Length, nameof(weights));
        return Backend.Current.CountBeyond(x, limit, weights);
    }

    /// <summary>max |x[i] · y[i]|; unspecified if any product is NaN.</summary>
    internal static double MaxProduct(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        Guard.Length(y.Length, x.Length, nameof(y));
        return Backend.Current.MaxProduct(x, y);
    }

    private static void Map<TOperation>(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result)
        where TOperation : struct, IOperation
    {
        Guard.Length(y.Length, x.Length, nameof(y));
        Guard.Result(x, result);
        Guard.Result(y, result);
        Backend.Current.Map<TOperation>(x, y, result);
    }

    private static void OfExponential<TOperation>(ReadOnlySpan<double> t, Span<double> result)
        where TOperation : struct, IOperation
    {
        Guard.Result(t, result);
        Backend.Current.OfExponential<TOperation>(t, result);
    }

    private static void Map<TOperation>(ReadOnlySpan<double> x, double scalar, Span<double> result)
        where TOperation : struct, IOperation
    {
        Guard.Result(x, result);
        Backend.Current.Map<TOperation>(x, scalar, result);
    }
}
