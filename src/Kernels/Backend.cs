using System.Runtime.Intrinsics.X86;

namespace VectorEngine.Kernels;

/// <summary>
/// A set of SIMD instructions that the kernels can run on. The best one is chosen at first use, unless the environment
/// variable <c>VENGINE_BACKEND</c> names another.
/// </summary>
public abstract class Backend
{
    internal const string Variable = "VENGINE_BACKEND";

    private static Backend? current;

    private protected Backend(string name, bool isSupported)
    {
        Name = name;
        IsSupported = isSupported;
    }

    /// <summary>Every backend, best first: <c>avx512</c>, <c>avx2</c> and <c>portable</c>.</summary>
    public static IReadOnlyList<Backend> All { get; } =
    [
        new LaneBackend<Lanes512>("avx512", Avx512F.IsSupported && Avx512DQ.IsSupported),
        new LaneBackend<Lanes256>("avx2", Avx2.IsSupported && Fma.IsSupported),
        new LaneBackend<LanesPortable>("portable", true),
    ];

    /// <summary>The backend that the kernels run on.</summary>
    /// <exception cref="NotSupportedException">
    /// <c>VENGINE_BACKEND</c> names a backend that is unknown or cannot run here.
    /// </exception>
    public static Backend Current
    {
        get => current ?? First();
        internal set => current = value;
    }

    /// <summary>The name that <c>VENGINE_BACKEND</c> and <see cref="Force"/> take.</summary>
    public string Name { get; }

    /// <summary>Whether this CPU and runtime can run the backend.</summary>
    public bool IsSupported { get; }

    /// <summary>Whether the runtime uses any SIMD instructions at all.</summary>
    internal static bool IsAccelerated => Vector.IsHardwareAccelerated;

    internal abstract int Lanes { get; }

    /// <summary>Makes the whole process use the named backend. Call it before any work starts.</summary>
    /// <exception cref="NotSupportedException">The backend is unknown or cannot run here.</exception>
    public static void Force(string name)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        current = Choose(name);
    }

    /// <inheritdoc/>
    public override string ToString() => Name;

    internal static Backend Choose(string? name)
    {
        bool any = string.IsNullOrWhiteSpace(name);
        for (int i = 0; i < All.Count; i++)
        {
            if (All[i].IsSupported && (any || All[i].Name.Equals(name!.Trim(), StringComparison.OrdinalIgnoreCase)))
            {
                return All[i];
            }
        }

        string usable = string.Join(", ", All.Where(b => b.IsSupported));
        throw new NotSupportedException(
            $"The backend '{name}' is unknown or cannot run on this machine. {Variable} can be: {usable}."
        );
    }

    /// <summary>A first use on another thread must not undo <see cref="Force"/>.</summary>
    private static Backend First()
    {
        Interlocked.CompareExchange(ref current, Choose(Environment.GetEnvironmentVariable(Variable)), null);
        return current;
    }

    internal abstract void Map<TOperation>(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result)
        where TOperation : struct, IOperation;

    internal abstract void Map<TOperation>(ReadOnlySpan<double> x, double scalar, Span<double> result)
        where TOperation : struct, IOperation;

    internal abstract void OfExponential<TOperation>(ReadOnlySpan<double> t, Span<double> result)
        where TOperation : struct, IOperation;

    internal abstract void Apply<TFormula>(
        ReadOnlySpan<double> a,
        ReadOnlySpan<double> b,
        ReadOnlySpan<double> c,
        Span<double> result
    )
        where TFormula : struct, IFormula;

    internal abstract double Sum(ReadOnlySpan<double> x);

    internal abstract double SumAbs(ReadOnlySpan<double> x);

    internal abstract double SumProd(ReadOnlySpan<double> x, ReadOnlySpan<double> y);

    internal abstract double SumProd2(ReadOnlySpan<double> x, ReadOnlySpan<double> w, ReadOnlySpan<double> y);

    internal abstract double MaxProduct(ReadOnlySpan<double> x, ReadOnlySpan<double> y);

    internal abstract double CountBeyond(ReadOnlySpan<double> x, double limit, ReadOnlySpan<double> weights);

    internal abstract void AddScaled(ReadOnlySpan<double> x, double scale, Span<double> sum);

    internal abstract void AddProduct(
        ReadOnlySpan<ReadOnlyMemory<double>> x,
        ReadOnlySpan<double> beta,
        Span<double> t
    );

    internal abstract void AddTransposedProduct(
        ReadOnlySpan<ReadOnlyMemory<double>> x,
        ReadOnlySpan<double> r,
        Span<double> b,
        Span<double> extents
    );

    internal abstract void AddCrossProducts(
        ReadOnlySpan<ReadOnlyMemory<double>> x,
        ReadOnlySpan<double> w,
        ReadOnlySpan<ReadOnlyMemory<double>> y,
        Span<double> c,
        int stride,
        bool upper
    );

    internal abstract int WorkspaceFor(int columns);

    internal abstract void AddPackedProducts(
        ReadOnlySpan<ReadOnlyMemory<double>> x,
        ReadOnlySpan<double> w,
        Span<double> a,
        int stride,
        Span<double> workspace
    );

    internal abstract void AddPairProducts(
        ReadOnlySpan<ReadOnlyMemory<double>> x,
        ReadOnlySpan<double> w,
        Span<double> a,
        int stride,
        Span<double> workspace
    );

    internal abstract double LogisticTerms(
        ReadOnlySpan<double> t,
        ReadOnlySpan<double> events,
        ReadOnlySpan<double> trials,
        Span<double> r,
        Span<double> w
    );

    internal abstract void LinkProbabilities<TCurve>(ReadOnlySpan<double> t, Span<double> p, Span<double> q)
        where TCurve : struct, ILinkCurve;

    internal abstract double LinkTerms<TCurve>(
        ReadOnlySpan<double> t,
        ReadOnlySpan<double> events,
        ReadOnlySpan<double> trials,
        Span<double> r,
        Span<double> w,
        bool expected
    )
        where TCurve : struct, ILinkCurve;
}
