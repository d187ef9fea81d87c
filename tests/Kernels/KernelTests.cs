namespace VectorEngine.Tests;

[Trait("Layer", "Simd")]
public class KernelTests
{
    private delegate void Binary(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result);

    /// <summary>All of them: one that the CPU lacks runs on the runtime's software vectors, which tests its logic.</summary>
    public static TheoryData<string> Backends => [.. Backend.All.Select(backend => backend.Name)];

    [Theory]
    [MemberData(nameof(Backends))]
    public void Elementwise_kernels_match_scalar_code_at_every_length_in_place_and_against_guard_pages(string backend)
    {
        (Binary Kernel, Func<double, double, double> Scalar, double Tolerance)[] operations =
        [
            (Kernel.VvAdd, (a, b) => a + b, 0),
            (Kernel.VvSub, (a, b) => a - b, 0),
            (Kernel.VvMul, (a, b) => a * b, 0),
            (Kernel.VvDiv, (a, b) => a / b, 0),
            ((x, _, z) => Kernel.VsMul(x, 1.7, z), (a, _) => a * 1.7, 0),
            ((x, _, z) => Kernel.Logit(x, z), (a, _) => Logistic(a), 1e-15),
            ((x, _, z) => Kernel.Logit2(x, z), (a, _) => Logistic(a) * Logistic(-a), 2e-15),
            (Kernel.ExpOfGap, (a, b) => Math.Exp(-Math.Abs(a - b)), 1e-15),
            (Kernel.VvMax, Math.Max, 0),
        ];
        EveryLength(backend, (x, y, z, _) =>
        {
            foreach ((Binary kernel, Func<double, double, double> scalar, double tolerance) in operations)
            {
                double[] expected = [.. x.ToArray().Zip(y.ToArray(), scalar)];
                kernel(x.Span, y.Span, z.Span);
                Same(expected, z.Span, tolerance, 0);
                x.CopyTo(z);
                kernel(z.Span, y.Span, z.Span);
                Same(expected, z.Span, tolerance, 0);
            }
        });
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void Reductions_match_scalar_code_at_every_length(string backend) => EveryLength(backend, (x, y, z, n) =>
        {
            (double[] a, double[] b, double[] c) = (x.ToArray(), y.ToArray(), z.ToArray());
            double Sum(Func<int, double> term) => Enumerable.Range(0, n).Sum(term);
            Close(Sum(i => a[i]), Kernel.Sum(x.Span), 1e-13);
            Close(Sum(i => a[i] * b[i]), Kernel.SumProd(x.Span, y.Span), 1e-13);
            Close(Sum(i => a[i] * c[i] * b[i]), Kernel.SumProd2(x.Span, z.Span, y.Span), 1e-13, 1e-11);
            Close(Sum(i => Math.Abs(a[i]) > 2 && b[i] > 0 ? 1 : 0), Kernel.CountBeyond(x.Span, 2, y.Span), 0, 0);
            Close(a.Zip(b, (u, v) => Math.Abs(u * v)).DefaultIfEmpty().Max(), Kernel.MaxProduct(x.Span, y.Span), 0, 0);
            Close(Logistic(0.5 + Sum(i => a[i] * b[i])), new RowKernel(0.5, y.Span).Logit(x.Span), 1e-12, 0);
            Array.ConvertAll(b, v => v > 0 ? 1.0 : 0).CopyTo(y);
            Close(Sum(i => Math.Log(Logistic(b[i] > 0 ? a[i] : -a[i]))), Kernel.LogLikelihood(x.Span, y.Span), 1e-13);
            Kernel.LogitTerms(x.Span, y.Span, [], z.Span, []);
            Same([.. a.Zip(b, (t, v) => v > 0 ? Logistic(-t) : -Logistic(t))], z.Span, 2e-15, 0);
        });

    [Theory]
    [MemberData(nameof(Backends))]
    public void Many_column_kernels_match_scalar_code_at_every_length(string backend) =>
        EveryLength(backend, (x, y, z, n) => CheckColumns(
                [
                    .. Enumerable
                        .Range(0, 1 + (n % 14))
                        .Select(j =>
                            j % 3 == 0 ? x
                            : j % 3 == 1 ? y
                            : new Random(j).Normals(n)
                        ),
                ],
                z
            ));

    [Theory]
    [MemberData(nameof(Backends))]
    public void Many_column_kernels_match_scalar_code_across_strips_and_panels(string backend)
    {
        using Swap swap = Swap.BackendTo(backend);
        var random = new Random(1);
        foreach ((int rows, int columns) in new[] { (1100, 13), (531, 31), (43, 150), (19, 301) })
        {
            CheckColumns([.. random.Columns(rows, columns)], random.Normals(rows));
        }
    }

    [Fact]
    public void Wrong_lengths_and_partial_overlaps_are_refused()
    {
        double[] x = new double[8];
        Assert.Throws<ArgumentException>(() => Kernel.VvAdd(x, x.AsSpan(1), x));
        Assert.Throws<ArgumentException>(() => Kernel.Logit(x.AsSpan(0, 4), x.AsSpan(1, 4)));
        Assert.Throws<ArgumentException>(() => Kernel.SumProd(x, x.AsSpan(1)));
        Assert.Throws<ArgumentException>(() => Kernel.MvMul([x], [1], x));
        Assert.Throws<ArgumentException>(() => Kernel.SumProd2([x, x], x, new double[3], 2));
        Assert.Throws<ArgumentException>(() => Kernel.SumProd([new double[7]], x, new double[1]));
    }

    [Fact]
    public void Kernels_allocate_nothing()
    {
        double[] x = new Random(1).Normals(101),
            t = new double[101],
            a = new double[4];
        ReadOnlyMemory<double>[] columns = [x, x];
        AllocatesNothing(() =>
        {
            Kernel.MvMul(columns, a.AsSpan(0, 2), t);
            Kernel.Logit(t, t);
            Kernel.VvSub(x, t, t);
            Kernel.SumProd(columns, t, a.AsSpan(0, 2));
            Kernel.SumProd2(columns, t, a, 2);
            Kernel.LogLikelihood(x, t);
        });
    }

    private static double Logistic(double t) => 1 / (1 + Math.Exp(-t));

    private static void Same(double[] expected, ReadOnlySpan<double> actual, double tolerance, double floor)
    {
        for (int i = 0; i < expected.Length; i++)
        {
            if (!(Math.Abs(expected[i] - actual[i]) <= (tolerance * Math.Abs(expected[i])) + floor))
            {
                Assert.Fail($"At {i} of {expected.Length}: expected {expected[i]:R}, but got {actual[i]:R}.");
            }
        }
    }

    private static void EveryLength(string backend, Action<Memory<double>, Memory<double>, Memory<double>, int> check)
    {
        using Swap swap = Swap.BackendTo(backend);
        using GuardedMemory x = new(),
            y = new(),
            z = new();
        var random = new Random(1);
        for (int n = 0; n <= 256; n++)
        {
            foreach (bool atEnd in new[] { false, true })
            {
                check(
                    x.Holding(Vectors.Times(random.Normals(n), 3), atEnd),
                    y.Holding(random.Normals(n), atEnd),
                    z.Holding(random.Normals(n), atEnd),
                    n
                );
            }
        }
    }

    private static void CheckColumns(Memory<double>[] columns, Memory<double> vector)
    {
        ReadOnlyMemory<double>[] x = [.. columns.Select(column => (ReadOnlyMemory<double>)column)];
        (double[][] plain, double[] w, int p, int stride) = (
            Array.ConvertAll(columns, column => column.ToArray()),
            vector.ToArray(),
            x.Length,
            x.Length + 1
        );
        double[] beta = new Random(p).Normals(p),
            b = Vectors.Filled(p, 1),
            a = Vectors.Filled(p * stride, 1),
            wantB = [.. b],
            wantA = [.. a],
            wantT = new double[w.Length];
        for (int i = 0; i < w.Length; i++)
        {
            for (int j = 0; j < p; j++)
            {
                wantT[i] += plain[j][i] * beta[j];
                wantB[j] += plain[j][i] * w[i];
                for (int k = j; k < p; k++)
                {
                    wantA[j + (k * stride)] += plain[j][i] * w[i] * plain[k][i];
                }
            }
        }

        double[] extents = new double[p];
        Kernel.SumProd(x, vector.Span, new double[p], extents);
        Same([.. plain.Select(column => column.Select(Math.Abs).DefaultIfEmpty().Max())], extents, 0, 0);
        Kernel.SumProd(x, vector.Span, b);
        Kernel.SumProd2(x, vector.Span, a, stride);
        double[] packed = Vectors.Filled(p * stride, 1);
        Kernel.SumProd2(
            x,
            vector.Span,
            packed,
            stride,
            Vectors.Filled(Kernel.WorkspaceFor(Limits.DesignColumns), double.NaN)
        );
        Same(wantA, packed, 1e-13, 1e-11);
        Kernel.MvMul(x, beta, vector.Span);
        Same(wantB, b, 1e-13, 1e-11);
        Same(wantA, a, 1e-13, 1e-11);
        Same(wantT, vector.Span, 1e-13, 1e-12);
    }
}
