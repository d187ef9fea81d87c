using static VectorEngine.Regression.Parsing.Syntax;

namespace VectorEngine.Regression.Terms;

/// <summary>Constants in a formula: one by itself, or several in c() or seq().</summary>
internal static class Lists
{
    // Far more breaks or knots than a model can use.
    public const int MostItems = 10_000;

    public static IEnumerable<Syntax> Items(Syntax list, TermCompiler compiler) =>
        list.Bare switch
        {
            Call { Function: "c" } call => call.Parts.SelectMany(item => Items(item, compiler)),
            Call { Function: "seq" } call => Sequence(call, compiler),
            var only => [only],
        };

    public static double[] Numbers(Syntax list, TermCompiler compiler) =>
        [.. Items(list, compiler).Select(item => Number(item, compiler))];

    /// <summary>Texts, with any number spelt.</summary>
    public static string[] Texts(Syntax list, TermCompiler compiler) =>
        [
            .. Items(list, compiler)
                .Select(item =>
                    item switch
                    {
                        Quote quote => quote.Value,
                        Name { IsConstant: true, Column: "TRUE" or "FALSE" } truth => truth.Column,
                        _ => Show.Number(Number(item, compiler)),
                    }
                ),
        ];

    public static bool UsesColumn(Syntax syntax) =>
        syntax is Name { IsConstant: false } || syntax.Parts.Any(UsesColumn);

    private static double Number(Syntax item, TermCompiler compiler)
    {
        double value = double.NaN;
        if (!UsesColumn(item) && compiler.Compile(item, isStepwise: true) is { } constant)
        {
            new Program(compiler.Number(constant).Node).Run([], new Span<double>(ref value));
        }

        return double.IsNaN(value)
            ? throw compiler.Lexer.Error(item.Position, "a fixed number is needed here.")
            : value;
    }

    private static IEnumerable<Syntax> Sequence(Call call, TermCompiler compiler)
    {
        Syntax?[] arguments = TermFunction.Named("seq")!.Bind(call, compiler.Lexer);
        (double from, double to) = (Number(arguments[0]!, compiler), Number(arguments[1]!, compiler));
        double by = arguments[2] is { } step ? Number(step, compiler) : Math.CopySign(1, to - from);

        // R's allowance for rounding, by which seq(0, 1, 0.1) reaches 1.
        double steps = ((to - from) / by) + 1e-10;
        return steps is >= 0 and < MostItems && double.IsFinite(by)
            ? Enumerable
                .Range(0, (int)steps + 1)
                .Select(k => new Literal(
                    call.Position,
                    by > 0 ? Math.Min(to, from + (k * by)) : Math.Max(to, from + (k * by))
                ))
            : throw compiler.Lexer.Error(
                call.Position,
                $"seq() must reach its end within {Show.Count(MostItems)} steps."
            );
    }
}
