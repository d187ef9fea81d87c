using System.Numerics;

namespace VectorEngine.Tests;

[Trait("Layer", "Simd")]
public class AccuracyTests
{
    private const int Bits = 128;

    private static readonly BigInteger One = BigInteger.One << Bits;

    // ln 2 = 2 atanh(1/3).
    private static readonly BigInteger Ln2 = Enumerable
        .Range(0, 45)
        .Aggregate(BigInteger.Zero, (sum, k) => sum + (2 * One / (((2 * k) + 1) * BigInteger.Pow(3, (2 * k) + 1))));

    /// <summary>By bit pattern over all sizes, and evenly over the range in which the results change, subnormal ones included.</summary>
    private static readonly Lazy<(double T, BigInteger E, int Shift)[]> Sweep = new(() =>
    {
        var random = new Random(1);
        IEnumerable<double> sizes = Enumerable
            .Range(0, 2000)
            .Select(_ =>
                BitConverter.Int64BitsToDouble(
                    random.NextInt64(BitConverter.DoubleToInt64Bits(1e-20), BitConverter.DoubleToInt64Bits(750))
                )
            )
            .Concat(Enumerable.Range(0, 6000).Select(i => (i % 2 == 0 ? 750 : 5) * random.NextDouble()));
        return [.. sizes.Select(size => (size, ExpOfMinus(size, out int shift), shift))];
    });

    public static TheoryData<string> Backends => KernelTests.Backends;

    [Theory]
    [MemberData(nameof(Backends))]
    public void Logit_and_logit2_are_within_4_ulp_of_128_bit_arithmetic(string backend)
    {
        using Swap swap = Swap.BackendTo(backend);
        double[] t = [.. Sweep.Value.SelectMany(point => new[] { point.T, -point.T })],
            p = new double[t.Length],
            w = new double[t.Length];
        Kernel.Logit(t, p);
        Kernel.Logit2(t, w);
        for (int i = 0; i < t.Length; i++)
        {
            (_, BigInteger e, int shift) = Sweep.Value[i / 2];
            BigInteger sum = One + (e >> shift);
            double ulps = Math.Max(
                t[i] > 0 ? Ulps(p[i], One * One / sum, 0) : Ulps(p[i], e * One / sum, shift),
                Ulps(w[i], e * One / sum * One / sum, shift)
            );
            Assert.True(ulps <= 4, $"{ulps} ULP at {t[i]:R}");
        }
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void One_row_is_within_its_stated_error_or_declined(string backend)
    {
        using Swap swap = Swap.BackendTo(backend);
        var kernel = new RowKernel(0, [1]);
        foreach ((double t, BigInteger e, int shift) in Sweep.Value.Where(point => point.T < 699))
        {
            BigInteger sum = One + (e >> shift);
            Assert.InRange(Ulps(kernel.Logit([t]), One * One / sum, 0), 0, 3);
            Assert.InRange(Ulps(kernel.Logit([-t]), e * One / sum, shift), 0, 3 + (2 * t));
        }

        Assert.Equal(0.5, kernel.Logit([0]));
        Assert.All(new[] { 701, 1e13, 3e13, 1e17, 1e300, double.PositiveInfinity, double.NaN }, t =>
            Assert.Equal([double.NaN, double.NaN], [kernel.Logit([t]), kernel.Logit([-t])])
        );
        Assert.Equal(double.NaN, kernel.Logit([1, 1]));
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void Infinities_give_the_limits_and_NaN_stays_NaN(string backend)
    {
        using Swap swap = Swap.BackendTo(backend);
        double[] t =

            [
                double.NegativeInfinity,
                double.MinValue,
                -800,
                -0.0,
                double.Epsilon,
                800,
                double.MaxValue,
                double.PositiveInfinity,
                double.NaN,
            ],
            result = new double[t.Length];
        Kernel.Logit(t, result);
        Assert.Equal([0, 0, 0, 0.5, 0.5, 1, 1, 1, double.NaN], result);
        Kernel.Logit2(t, result);
        Assert.Equal([0, 0, 0, 0.25, 0.25, 0, 0, 0, double.NaN], result);
        Assert.Equal(0, Kernel.LogLikelihood([double.PositiveInfinity, double.NegativeInfinity], [1, 0]));
        Assert.Equal(double.NaN, Kernel.LogLikelihood([double.NaN], [1]));
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void The_log_likelihood_keeps_its_digits_in_the_tails(string backend)
    {
        using Swap swap = Swap.BackendTo(backend);
        Close(-Math.Exp(-600), Kernel.LogLikelihood([600], [1]), 1e-15, 0);
        Close(-1e5, Kernel.LogLikelihood([1e5], [0]), 1e-15, 0);
    }

    /// <summary>e^−size = result · 2^−(Bits + shift).</summary>
    private static BigInteger ExpOfMinus(double size, out int shift)
    {
        shift = (int)BigInteger.DivRem(new BigInteger(Math.ScaleB(size, Bits)), Ln2, out BigInteger rest);
        BigInteger sum = One,
            term = One;
        for (int k = 1; !term.IsZero; k++)
        {
            sum += term = -((term * rest) / One) / k;
        }

        return sum;
    }

    private static double Ulps(double actual, BigInteger exact, int shift) =>
        (double)BigInteger.Abs(new BigInteger(Math.ScaleB(actual, Bits + shift)) - exact)
        / Math.ScaleB(Math.BitIncrement(actual) - actual, Bits + shift);
}
