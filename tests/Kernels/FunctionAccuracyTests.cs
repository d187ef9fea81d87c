using System.Numerics;

namespace VectorEngine.Tests;

/// <summary>exp and the logarithms against integer arithmetic with 160 bits after the point.</summary>
[Trait("Layer", "Simd")]
public class FunctionAccuracyTests
{
    private const int Bits = 160;

    private static readonly BigInteger One = BigInteger.One << Bits;
    private static readonly BigInteger Ln2 = TwiceAtanh(One / 3),
        Ln10 = Log(10 * One);

    /// <summary>By bit pattern over all sizes and over the subnormal ones, evenly around 1, and very near 1.</summary>
    private static readonly Lazy<(double X, BigInteger Log)[]> Logs = new(() =>
    {
        var random = new Random(1);
        return
        [
            .. Enumerable
                .Range(0, 8000)
                .Select(i =>
                    (i % 8) switch
                    {
                        0 or 1 => BitConverter.Int64BitsToDouble(random.NextInt64(1, 0x7FF0000000000000)),
                        2 => BitConverter.Int64BitsToDouble(random.NextInt64(1, 1L << random.Next(1, 53))),
                        3 => 1 + Math.ScaleB(random.NextDouble() - 0.5, -random.Next(45)),
                        _ => 0.4 + (1.7 * random.NextDouble()),
                    }
                )
                .Append(double.MaxValue)
                .Select(x => (x, Log(Fixed(x, -Math.ILogB(x))) + (Math.ILogB(x) * Ln2))),
        ];
    });

    public static TheoryData<string> Backends => KernelTests.Backends;

    [Theory]
    [MemberData(nameof(Backends))]
    public void Log_is_within_1_ulp_and_log2_and_log10_within_2(string backend)
    {
        using Swap swap = Swap.BackendTo(backend);
        foreach (
            (string name, BigInteger unit, double bound) in new[]
            {
                ("log", One, 1.0),
                ("log2", Ln2, 2),
                ("log10", Ln10, 2),
            }
        )
        {
            double[] actual = Apply(name, [.. Logs.Value.Select(point => point.X)]);
            Assert.InRange(actual.Select((y, i) => Ulps(y, Logs.Value[i].Log * One / unit)).Max(), 0.4, bound);
        }
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void Log1p_is_within_2_ulp(string backend)
    {
        using Swap swap = Swap.BackendTo(backend);
        var random = new Random(2);
        double[] x =
        [
            .. Enumerable
                .Range(0, 3000)
                .Select(i =>
                    i % 2 == 0
                        ? Math.ScaleB(-random.NextDouble(), -random.Next(60))
                        : Math.ScaleB(random.NextDouble(), random.Next(-60, 60))
                ),
        ];
        Assert.InRange(Apply("log1p", x).Select((y, i) => Ulps(y, Log(One + Fixed(x[i])))).Max(), 0.4, 2);
        Assert.Equal([1e-300, -double.Epsilon, 0], Apply("log1p", [1e-300, -double.Epsilon, 0]));
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void Exp_is_within_2_ulp_from_the_least_subnormal_to_the_largest_number(string backend)
    {
        using Swap swap = Swap.BackendTo(backend);
        var random = new Random(3);
        double[] x =
        [
            709.782712893384,
            -745.1,
            .. Enumerable
                .Range(0, 4000)
                .Select(i =>
                    i % 2 == 0
                        ? -745 + (1454.7 * random.NextDouble())
                        : Math.ScaleB(random.NextDouble() - 0.5, random.Next(-55, 5))
                ),
        ];
        Assert.InRange(
            Apply("exp", x)
                .Select(
                    (y, i) =>
                    {
                        int power = (int)BigInteger.DivRem(Fixed(x[i]), Ln2, out BigInteger rest);
                        BigInteger sum = One,
                            term = One;
                        for (int k = 1; !term.IsZero; k++)
                        {
                            sum += term = term * rest / One / k;
                        }

                        return Ulps(y, sum, -power);
                    }
                )
                .Max(),
            0.4,
            2
        );
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void Whole_powers_are_exact_and_the_edges_are_IEEEs(string backend)
    {
        using Swap swap = Swap.BackendTo(backend);
        const double NaN = double.NaN,
            Infinity = double.PositiveInfinity;
        int[] twos = [.. Enumerable.Range(-1074, 2098)],
            tens = [.. Enumerable.Range(-307, 616)];
        Assert.Equal(twos.Select(k => (double)k), Apply("log2", [.. twos.Select(k => Math.ScaleB(1, k))]));
        Assert.Equal(tens.Select(k => (double)k), Apply("log10", [.. tens.Select(k => double.Parse($"1e{k}", null))]));
        Assert.All(new[] { "log", "log2", "log10" }, name =>
            Assert.Equal(
                [NaN, NaN, NaN, -Infinity, -Infinity, 0, Infinity, NaN],
                Apply(name, [-Infinity, -1, -double.Epsilon, -0.0, 0, 1, Infinity, NaN])
            )
        );
        Assert.Equal([NaN, NaN, -Infinity, Infinity, NaN], Apply("log1p", [-Infinity, -2, -1, Infinity, NaN]));
        Assert.Equal(
            [0, 0, 0, 1, 1, 1, Infinity, Infinity, Infinity, NaN],
            Apply("exp", [-Infinity, -1e300, -746, -0.0, 0, 1e-300, 709.79, 1e300, Infinity, NaN])
        );
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void The_quick_log_of_ordinary_strips_has_the_bits_of_the_general_one(string backend)
    {
        using Swap swap = Swap.BackendTo(backend);
        double[] x = [.. Logs.Value.Select(point => point.X).Where(double.IsNormal)];
        (x[3], x[300], x[600], x[900], x[1200], x[1500]) = (double.NaN, 0, double.PositiveInfinity, -1, 1e-310, 1);
        Assert.Equal(x.Select(value => Function.Named("log").Apply([value])), Apply("log", x));
    }

    private static double[] Apply(string name, double[] x)
    {
        double[] result = new double[x.Length];
        Function.Named(name).Apply([x], result);
        return result;
    }

    private static BigInteger Fixed(double x, int scale = 0) => new(Math.ScaleB(x, Bits + scale));

    private static BigInteger Log(BigInteger x)
    {
        int power = (int)x.GetBitLength() - 1 - Bits;
        x >>= power;
        return (power * Ln2) + TwiceAtanh((x - One) * One / (x + One));
    }

    private static BigInteger TwiceAtanh(BigInteger s)
    {
        BigInteger sum = 0,
            square = (s * s) >> Bits;
        for (int k = 1; !s.IsZero; k += 2, s = (s * square) >> Bits)
        {
            sum += s / k;
        }

        return 2 * sum;
    }

    private static double Ulps(double actual, BigInteger exact, int scale = 0) =>
        (double)BigInteger.Abs(Fixed(actual, scale) - exact)
        / Math.ScaleB(Math.BitIncrement(Math.Abs(actual)) - Math.Abs(actual), Bits + scale);
}
