namespace VectorEngine.Columnar;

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

    public static Expr[] ArgumentsOf(Expr expr) => (expr as CallExpr)?.Arguments ?? [];
}
