using static VectorEngine.Regression.Op;

namespace VectorEngine.Regression;

/// <summary>The functions of terms and of links, as operations.</summary>
internal static class ExportedFunctions
{
    public static Op Of(Function function, Op[] arguments)
    {
        (Op a, Op b) = (arguments[0], arguments[^1]);
        static Op Settles(Op x, string comparison) => Op.Of("coalesce", x.Is(comparison, 0), 0);
        return function switch
        {
            Bins bins => BinOf(a, bins.Edges),
            Lookup lookup => a.Map(Positions(lookup.Count), key => lookup.Apply([key]), lookup.Apply([-1])),
            LevelOf level => Position(a, level.Levels),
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

    /// <summary>A number's position among the levels, or −1.</summary>
    public static Op Position(Op number, Levels levels)
    {
        double[] values =
        [
            .. levels
                .Names.Select(name => levels.IsTruthPair ? Spellings.TruthOf(name) : Spellings.NumberOf(name))
                .Where(double.IsFinite),
        ];
        return number.Map(
            values.Union(values.Select(Spellings.InOtherPrecision)),
            value => Math.Max(-1, levels.Find(value)),
            -1
        );
    }

    public static IEnumerable<double> Positions(int count) =>
        Enumerable.Range(0, count).Select(position => (double)position);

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
