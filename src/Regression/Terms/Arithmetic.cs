using static VectorEngine.Regression.Terms.TermValue;

namespace VectorEngine.Regression.Terms;

/// <summary>The functions of <see cref="Definition.All"/>, as formulas use them.</summary>
internal static class Arithmetic
{
    public static TermValue Of(Invocation call) =>
        call.Compiler.Apply(Definition.Named(call.Name).Strict(call.IsStepwise), call.X);

    public static TermValue Log(Invocation call) =>
        call.Finite("base") switch
        {
            null => Of(call),
            2 => call.Compiler.Apply(Definition.Named("log2").Strict(call.IsStepwise), call.X),
            10 => call.Compiler.Apply(Definition.Named("log10").Strict(call.IsStepwise), call.X),
            > 0 and not 1 and double b => call.Compiler.Apply("/", Of(call), TermCompiler.Constant(Math.Log(b))),
            _ => throw call.Error("base", "must be positive, and not 1."),
        };

    public static TermValue Ceiling(Invocation call)
    {
        Numeric Negated(TermValue x) => call.Compiler.Apply("-", TermCompiler.Constant(0), x);
        return Negated(call.Compiler.Apply("floor", Negated(call.X)));
    }

    /// <summary>A function of two, over any number of arguments.</summary>
    public static TermValue? Fold(Invocation call) =>
        Enumerable
            .Range(1, call.Count - 1)
            .Aggregate<int, TermValue?>(call.Number, (before, place) =>
                before is not null && call.ValueAt(place) is { } next
                    ? call.Compiler.Apply(call.Name, before, next)
                    : null
            );
}
