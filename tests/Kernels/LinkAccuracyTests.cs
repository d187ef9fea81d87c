using System.Globalization;

namespace VectorEngine.Tests;

/// <summary>The probit and complementary log-log kernels, against Fixtures/link-values.py.</summary>
[Trait("Layer", "Simd")]
public class LinkAccuracyTests
{
    private const double Ulp = 1.0 / (1L << 52),
        Subnormal = 1e-320;

    private static readonly Dictionary<string, Link> Links = new()
    {
        ["probit"] = Link.Probit,
        ["cloglog"] = Link.ComplementaryLogLog,
    };

    public static TheoryData<string> Backends => KernelTests.Backends;

    [Theory]
    [MemberData(nameof(Backends))]
    public void Every_term_keeps_its_digits_in_both_tails(string backend)
    {
        using Swap swap = Swap.BackendTo(backend);
        foreach (string[] cells in File.ReadLines(Data.Fixture("link-values.tsv")).Select(line => line.Split('\t')))
        {
            (Link link, double[] exact) = (
                Links[cells[0]],
                Array.ConvertAll(cells[1..], text => double.Parse(text, CultureInfo.InvariantCulture))
            );
            double t = exact[0];
            double[] Terms(double events)
            {
                double[] r = [0],
                    w = [0];
                return [link.Terms([t], [events], [], r, w), r[0], w[0]];
            }

            // exp(−eᵗ) magnifies the rounding of eᵗ, as it does that of t. A subnormal e^−u is multiplied by up to u².
            double ulps = 6 + (link == Link.Probit ? 0 : 2 * Math.Min(750, Math.Exp(t)));
            double[] actual = [t, link.Probability(t), link.Complement(t), .. Terms(1), .. Terms(0)];
            Assert.All(exact.Zip(actual), pair =>
                Assert.True(
                    Math.Abs(pair.First - pair.Second) <= (ulps * Ulp * Math.Abs(pair.First)) + (1000 * Subnormal),
                    $"{cells[0]} at {t:R}: {pair}"
                )
            );
        }
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void A_row_gives_the_same_at_any_place_in_a_span_of_any_length(string backend)
    {
        using Swap swap = Swap.BackendTo(backend);
        var random = new Random(1);
        foreach (
            (Link link, int length) in Links.Values.SelectMany(link =>
                Enumerable.Range(0, 20).Concat([127, 128, 129, 300]).Select(length => (link, length))
            )
        )
        {
            double[] t = random.Normals(length),
                trials = [.. t.Select(_ => 0.5 * random.Next(9))],
                events = [.. trials.Select(n => n * random.Next(3) / 2)];
            double[] r = new double[length],
                w = new double[length],
                expected = new double[length],
                p = [.. t];
            double total = link.Terms(t, events, trials, r, w),
                sum = 0;
            link.Terms(t, events, trials, [], expected, expected: true);
            link.Probabilities(p, p);
            for (int i = 0; i < length; i++)
            {
                double[] slope = [0, 0],
                    bend = [0, 0];
                double others = trials[i] - events[i];
                sum +=
                    (others * link.Terms([t[i]], [0], [], slope.AsSpan(0, 1), bend.AsSpan(0, 1)))
                    + (events[i] * link.Terms([t[i]], [1], [], slope.AsSpan(1), bend.AsSpan(1)));
                Assert.Equal(link.Probability(t[i]), p[i]);
                Close(
                    [(others * slope[0]) + (events[i] * slope[1]), (others * bend[0]) + (events[i] * bend[1])],
                    [r[i], w[i]],
                    1e-15,
                    1e-15
                );
                Close(trials[i] * ((link.Complement(t[i]) * bend[0]) + (p[i] * bend[1])), expected[i], 1e-13, 0);
            }

            Close(sum, total, 1e-14, 0);
        }
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void Infinities_give_the_limits_and_NaN_stays_NaN(string backend)
    {
        using Swap swap = Swap.BackendTo(backend);
        double[] t =
            [double.NegativeInfinity, double.MinValue, -800, 800, double.MaxValue, double.PositiveInfinity, double.NaN],
            result = new double[t.Length];
        Assert.Equal([0.5, 0.5], [Link.Probit.Probability(0), Link.Probit.Probability(-0.0)]);
        foreach (Link link in Links.Values)
        {
            link.Probabilities(t, result);
            Assert.Equal([0, 0, 0, 1, 1, 1, double.NaN], result);
            link.Complements(t, result);
            Assert.Equal([1, 1, 1, 0, 0, 0, double.NaN], result);
            double[] r = new double[6],
                w = new double[6];
            foreach (bool expected in new[] { false, true })
            {
                Assert.Equal(0, link.Terms(t.AsSpan(0, 6), [0, 0, 0, 1, 1, 1], [], r, w, expected), 1e-300);
                Assert.All(r.Concat(w), value => Assert.True(value == 0));
            }

            Assert.Equal(double.NegativeInfinity, link.Terms([double.PositiveInfinity], [0], [], [], []));
            Assert.Equal(
                [double.NaN, double.NaN],
                [link.Terms([double.NaN], [1], [], [], []), link.Terms([0], [double.NaN], [], [], [])]
            );
            Assert.All(new[] { 1e-200, 1e-12, 0.3, 0.999 }, p =>
                Close(p, link.Probability(link.Predictor(p)), 1e-11, 0)
            );
        }
    }
}
