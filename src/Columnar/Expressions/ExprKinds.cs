namespace VectorEngine.Columnar.Expressions;

/// <summary>One number for all rows.</summary>
internal sealed class NumberExpr(double value) : Expr
{
    public double Value => value;
}

/// <summary>One text for all rows, to compare with.</summary>
internal sealed class TextExpr(string text) : Expr
{
    public string Text => text;
}

/// <summary>A column of whatever the expression is given to.</summary>
internal sealed class NamedExpr(string name) : Expr
{
    public string Name => name;
}

/// <summary>A function of other expressions.</summary>
internal sealed class CallExpr : Expr
{
    public CallExpr(Function function, Expr[] arguments)
    {
        Array.ForEach(arguments, operand => ArgumentNullException.ThrowIfNull(operand));
        (Function, Arguments) = (function, arguments);
    }

    public Function Function { get; }

    public Expr[] Arguments { get; }

    /// <summary>For bins, the texts that its numbers stand for.</summary>
    public string[]? Labels { get; init; }

    public static CallExpr OfBins(Expr x, double[] breaks)
    {
        static string Spelt(double end) => double.IsInfinity(end) ? (end < 0 ? "-Inf" : "Inf") : Show.Number(end);
        return breaks.Length < 2 || !breaks.Zip(breaks.Skip(1)).All(ends => ends.First < ends.Second)
            ? throw new InputException(
                $"Bins need two or more breaks, each above the one before, not [{Show.List(breaks.Select(Spelt))}]."
            )
            : new(new Bins(breaks, isRightClosed: true, takesBothEnds: false), [x])
            {
                Labels = [.. breaks.Zip(breaks.Skip(1), (low, high) => $"({Spelt(low)},{Spelt(high)}]")],
            };
    }

    public static Expr[] ArgumentsOf(Expr expr) => (expr as CallExpr)?.Arguments ?? [];
}
