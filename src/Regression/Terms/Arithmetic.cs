using System.Runtime.CompilerServices;
using static VectorEngine.Regression.Value;

namespace VectorEngine.Regression;

/// <summary>The functions of <see cref="Function.All"/>, as formulas use them.</summary>
internal static class Arithmetic
{
    private static readonly Dictionary<(string Name, bool IsStepwise), Function> Variants = ListVariants();

    /// <param name="name">R's name.</param>
    /// <param name="isStepwise">Whether the result's last bit could decide a level or a truth.</param>
    public static Function Named(string name, bool isStepwise) =>
        Variants.GetValueOrDefault((name, isStepwise))
        ?? Variants.GetValueOrDefault((name, false))
        ?? Function.Named(name)!;

    public static Value Of(Invocation call) => call.Compiler.Apply(Named(call.Name, call.IsStepwise), call.X);

    public static Value Log(Invocation call) =>
        call.Finite("base") switch
        {
            null => Of(call),
            2 => call.Compiler.Apply(Named("log2", call.IsStepwise), call.X),
            10 => call.Compiler.Apply(Named("log10", call.IsStepwise), call.X),
            > 0 and not 1 and double b => call.Compiler.Apply("/", Of(call), TermCompiler.Constant(Math.Log(b))),
            _ => throw call.Error("base", "must be positive, and not 1."),
        };

    public static Value Ceiling(Invocation call)
    {
        Numeric Negated(Value x) => call.Compiler.Apply("-", TermCompiler.Constant(0), x);
        return Negated(call.Compiler.Apply("floor", Negated(call.X)));
    }

    /// <summary>A function of two, over any number of arguments.</summary>
    public static Value? Fold(Invocation call) =>
        Enumerable
            .Range(1, call.Count - 1)
            .Aggregate<int, Value?>(call.Number, (before, place) =>
                before is not null && call.ValueAt(place) is { } next
                    ? call.Compiler.Apply(call.Name, before, next)
                    : null
            );

    private static Dictionary<(string Name, bool IsStepwise), Function> ListVariants()
    {
        Dictionary<(string Name, bool IsStepwise), Function> variants = new()
        {
            [("/", false)] = new WithoutPole(Function.Named("/")!, 1, 0),
            [("^", false)] = new WithoutPole(Function.Named("^")!, 0, 0),
        };
        foreach (string name in (string[])["log", "log2", "log10", "log1p", "exp"])
        {
            Function kernel = Function.Named(name)!;
            variants[(name, false)] = new OfRuntime(
                name,
                name == "exp" ? kernel : new WithoutPole(kernel, 0, name == "log1p" ? -1 : 0)
            );
            variants[(name, true)] = new OfRuntime(name, null);
        }

        return variants;
    }

    /// <summary>NaN in place of the infinity that log(0) or a division by 0 gives, so that it is no overflow.</summary>
    private sealed class WithoutPole(Function inner, int argument, double pole) : Function(inner.Name, inner.Arity)
    {
        public override bool TakesSingleValues => inner.TakesSingleValues;

        public override double Apply(ReadOnlySpan<double> arguments) =>
            inner.Apply(arguments) is var value && double.IsInfinity(value) && arguments[argument] == pole
                ? double.NaN
                : value;

        [MethodImpl(Compile.Hot)]
        public override void Apply(ReadOnlySpan<ReadOnlyMemory<double>> arguments, Span<double> result)
        {
            inner.Apply(arguments, result);
            ReadOnlySpan<double> x = arguments[argument].Span;
            for (int i = double.IsFinite(Kernel.SumAbs(result)) ? result.Length : 0; i < result.Length; i++)
            {
                if (double.IsInfinity(result[i]) && x[x.Length == 1 ? 0 : i] == pole)
                {
                    result[i] = double.NaN;
                }
            }
        }
    }

    /// <summary>
    /// The runtime's own value, which is the quicker for one row. The kernels' may differ from it in the last bit, and
    /// from one backend to the next, so they take blocks only where no saved level or edge of a bin must be met
    /// exactly.
    /// </summary>
    private sealed class OfRuntime(string name, Function? forBlocks) : Function(name, 1)
    {
        private readonly Kind kind = Enum.Parse<Kind>(name, ignoreCase: true);

        private enum Kind
        {
            Log,
            Log2,
            Log10,
            Log1P,
            Exp,
        }

        public override double Apply(ReadOnlySpan<double> arguments) => Of(arguments[0]);

        [MethodImpl(Compile.Hot)]
        public override void Apply(ReadOnlySpan<ReadOnlyMemory<double>> arguments, Span<double> result)
        {
            if (forBlocks is not null)
            {
                forBlocks.Apply(arguments, result);
                return;
            }

            ReadOnlySpan<double> x = arguments[0].Span;
            for (int i = 0; i < result.Length; i++)
            {
                result[i] = Of(x[i]);
            }
        }

        [MethodImpl(Compile.Inline)]
        private double Of(double x) =>
            kind switch
            {
                Kind.Exp => Math.Exp(x),
                _ when !(x > (kind == Kind.Log1P ? -1 : 0)) => double.NaN,
                Kind.Log => Math.Log(x),
                Kind.Log2 => Math.Log2(x),
                Kind.Log10 => Math.Log10(x),

                // The quotient makes up for what 1 + x lost to rounding.
                _ => 1 + x == 1 || double.IsInfinity(x) ? x : Math.Log(1 + x) * (x / (1 + x - 1)),
            };
    }
}
