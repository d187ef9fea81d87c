using static VectorEngine.Regression.Op;

namespace VectorEngine.Regression;

/// <summary>The functions of terms and of links, as operations.</summary>
internal static class ExportedFunctions
{
    // Below this, 1 − exp(−x) would lose digits, and seven terms of its series do not.
    private const double SmallRate = 0.01;

    public static Op Of(Function function, Op[] arguments)
    {
        (Op a, Op b) = (arguments[0], arguments[^1]);
        static Op Settles(Op x, string comparison) => Op.Of("coalesce", x.Is(comparison, 0), 0);
        return function switch
        {
            Bins bins => BinOf(a, bins.Edges),
            Lookup lookup => a.Map(Positions(lookup.Count), key => lookup.Apply([key]), lookup.Apply([-1])),
            LevelOf level => ExportedInputs.Position(a, level.Levels),
            Cubics cubics => Cubic(cubics, a, b),
            _ => function.Name switch
            {
                "+" => a + b,
                "-"
                or "*"
                or "/"
                or "^"
                or "abs"
                or "sqrt"
                or "log"
                or "exp"
                or "floor"
                or "ifelse"
                or "is.na"
                or "coalesce" => Op.Of(function.Name, arguments),
                "<" or "<=" or ">" or ">=" or "==" or "!=" => a.Is(function.Name, b),
                "!" => a.Is("==", 0),
                "&" => If(Settles(a, "==") + Settles(b, "=="), 0, a.Is("!=", 0) * b.Is("!=", 0)),
                "|" => If(Settles(a, "!=") + Settles(b, "!="), 1, a.Is("!=", 0) * b.Is("!=", 0)),
                "pmin" => If(b.Is("<", a), b, a),
                "pmax" => If(a.Is("<", b), b, a),
                "log1p" => LogOfOnePlus(a),
                "log2" => LogTo(2, a),
                "log10" => LogTo(10, a),
                "date" => a,
                _ => throw new InvalidOperationException($"'{function}' has no form for export."),
            },
        };
    }

    public static IEnumerable<double> Positions(int count) =>
        Enumerable.Range(0, count).Select(position => (double)position);

    /// <summary>Each keeps its digits where the probability is small.</summary>
    public static Op Probability(LinkFunction link, Op t) =>
        link switch
        {
            LinkFunction.Logit => Logistic(t),
            LinkFunction.Probit => Normal(t),
            _ => OneLessExp(Op.Of("exp", t)),
        };

    public static Op Logistic(Op t)
    {
        Op odds = Op.Of("exp", -1 * Op.Of("abs", t));
        return If(t.Is("<", 0), odds, 1) / (1 + odds);
    }

    /// <summary>
    /// The kernels' own approximation, since few targets have an error function, and none keeps its tail.
    /// </summary>
    private static Op Normal(Op t)
    {
        // PostgreSQL stops at a product that underflows, so the tail ends at 3e-308, and the middle at 1e-20.
        Op size = Op.Of("abs", t),
            a = If(size.Is("<", 40), If(size.Is("<", 1e-20), 0, size), 40),
            hazard =
                a
                + (
                    Polynomial(ProbitCurve.Above.ToArray().Select(c => (Op)c), a)
                    / Polynomial(ProbitCurve.Below.ToArray().Select(c => (Op)c), a)
                ),
            exponent = (-0.5 * a * a) - Op.Of("log", hazard * Math.Sqrt(Math.Tau)),
            tail = Op.Of("exp", exponent);
        return If(t.Is("<", 0), tail, 1 - tail);
    }

    private static Op OneLessExp(Op x)
    {
        // The series is only worked out where it can neither overflow nor underflow.
        Op small = If(x.Is("<", SmallRate), If(x.Is("<", 1e-20), 0, x), 0),
            series = Polynomial([1.0 / 5040, -1.0 / 720, 1.0 / 120, -1.0 / 24, 1.0 / 6, -0.5, 1], small);
        return If(x.Is("<", SmallRate), x * series, 1 - Op.Of("exp", -1 * x));
    }

    /// <summary>From the highest power down.</summary>
    private static Op Polynomial(IEnumerable<Op> coefficients, Op x) =>
        coefficients.Aggregate((sum, next) => (sum * x) + next);

    /// <summary>The quotient gives back what rounding took from 1 + x.</summary>
    private static Op LogOfOnePlus(Op x)
    {
        Op sum = 1 + x;
        return Op.Of("log", sum) + ((x - (sum - 1)) / sum);
    }

    /// <summary>Exact at the base's powers, where a floor or a bin may begin.</summary>
    private static Op LogTo(double radix, Op x)
    {
        Op rough = Op.Of("log", x) / Math.Log(radix),
            whole = Op.Of("floor", rough + 0.5);
        return If(Op.Of("^", radix, whole).Is("==", x), whole, rough);
    }

    private static Op BinOf(Op x, double[] edges)
    {
        // An edge that stands just below a round number is written as that number.
        Op Beyond(double edge) =>
            double.IsInfinity(edge) || Math.Abs(edge) == double.MaxValue ? x.Is(edge < 0 ? "==" : "!=", x)
            : Show.Number(Math.BitIncrement(edge)).Length < Show.Number(edge).Length
                ? x.Is(">=", Math.BitIncrement(edge))
            : x.Is(">", edge);
        return If(Beyond(edges[0]) - Beyond(edges[^1]), Total(edges[1..^1].Select(Beyond)), Missing);
    }

    private static Op Cubic(Cubics cubics, Op piece, Op x)
    {
        var pieces = (Find)piece.Map(Positions(cubics.Pieces), key => key, double.NaN);
        Op Of(Func<int, double> part) => pieces.Map([], key => part((int)key), double.NaN);
        Op share = (x - Of(cubics.StartOf)) * Of(cubics.ScaleOf);
        return Polynomial(
            [.. Enumerable.Range(0, 4).Reverse().Select(power => Of(k => cubics.CoefficientOf(k, power)))],
            share
        );
    }
}
