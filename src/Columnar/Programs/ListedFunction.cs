namespace VectorEngine.Columnar.Programs;

/// <summary>A function whose rules are in a <see cref="Definition"/>. It travels without them.</summary>
internal abstract class ListedFunction(string name, int arity) : Function(name, arity)
{
    [field: NonSerialized]
    public Definition Definition => field ??= Definition.Named(Name);

    public override ExtendedDouble Extended(ReadOnlySpan<ExtendedDouble> arguments) =>
        Definition.Extended(this, arguments);

    public override Slope SlopeOf(Node value, Node[] arguments, Slope[] slopes) =>
        Definition.SlopeOf(value, arguments, slopes);

    public override Node? Exported(Node[] arguments) => Definition.Exported?.Invoke(arguments);
}

/// <summary>A formula over lanes, of one to three arguments.</summary>
internal sealed class LaneFunction<TFormula>(string name, int arity) : ListedFunction(name, arity)
    where TFormula : struct, IFormula
{
    public override bool TakesSingleValues => true;

    public override double Apply(ReadOnlySpan<double> arguments) =>
        FormulaKernel.Apply<TFormula>(arguments[0], arguments[arguments.Length / 2], arguments[^1]);

    public override void Apply(ReadOnlySpan<ReadOnlyMemory<double>> arguments, Span<double> result) =>
        FormulaKernel.Apply<TFormula>(
            arguments[0].Span,
            arguments[arguments.Length / 2].Span,
            arguments[^1].Span,
            result
        );
}

/// <summary>x^y. Squares and cubes are products, and other powers are the runtime's.</summary>
internal sealed class PowerFunction() : ListedFunction("^", 2)
{
    public override bool TakesSingleValues => true;

    public override double Apply(ReadOnlySpan<double> arguments) => Of(arguments[0], arguments[1]);

    [MethodImpl(Compile.Hot)]
    public override void Apply(ReadOnlySpan<ReadOnlyMemory<double>> arguments, Span<double> result)
    {
        ReadOnlySpan<double> x = arguments[0].Span,
            y = arguments[1].Span;
        if (y is [2 or 3])
        {
            FormulaKernel.Apply<OfTwo<Multiply>>(x, x, x, result);
            if (y[0] == 3)
            {
                FormulaKernel.Apply<OfTwo<Multiply>>(result, x, x, result);
            }

            return;
        }

        for (int i = 0; i < result.Length; i++)
        {
            result[i] = Of(x[x.Length == 1 ? 0 : i], y[y.Length == 1 ? 0 : i]);
        }
    }

    // Math.Pow makes 1 of NaN^0 and 1^NaN, which would hide a missing value.
    private static double Of(double x, double y) =>
        y == 2 ? x * x
        : y == 3 ? x * x * x
        : double.IsNaN(x) || double.IsNaN(y) ? double.NaN
        : Math.Pow(x, y);
}

/// <summary>The logistic function or its slope, by the kernels that a fit uses.</summary>
internal sealed class LogisticFunction(string name, bool isSlope) : ListedFunction(name, 1)
{
    public override double Apply(ReadOnlySpan<double> arguments)
    {
        double value = 0;
        Map(arguments, new Span<double>(ref value));
        return value;
    }

    public override void Apply(ReadOnlySpan<ReadOnlyMemory<double>> arguments, Span<double> result) =>
        Map(arguments[0].Span, result);

    private void Map(ReadOnlySpan<double> t, Span<double> result)
    {
        if (isSlope)
        {
            Kernel.Logit2(t, result);
        }
        else
        {
            Kernel.Logit(t, result);
        }
    }
}

/// <summary>
/// A function as formulas have it. It is NaN at its pole, so that log(0) or a division by 0 is no overflow. Its value
/// is the runtime's, where that has one, which is the quicker for one row.
/// </summary>
/// <param name="inner">The function as expressions have it.</param>
/// <param name="isStepwise">
/// Whether blocks get the runtime's value too. The kernels' may differ in the last bit, and between backends.
/// </param>
internal sealed class StrictFunction(Function inner, bool isStepwise) : ListedFunction(inner.Name, inner.Arity)
{
    public override bool TakesSingleValues => inner.TakesSingleValues;

    public override double Apply(ReadOnlySpan<double> arguments)
    {
        double value = Definition.OfRuntime?.Invoke(arguments[0]) ?? inner.Apply(arguments);
        return double.IsInfinity(value) && Definition.Pole is var (argument, pole) && arguments[argument] == pole
            ? double.NaN
            : value;
    }

    [MethodImpl(Compile.Hot)]
    public override void Apply(ReadOnlySpan<ReadOnlyMemory<double>> arguments, Span<double> result)
    {
        ReadOnlySpan<double> x = arguments[Definition.Pole?.Argument ?? 0].Span;
        if (isStepwise && Definition.OfRuntime is { } runtime)
        {
            for (int i = 0; i < result.Length; i++)
            {
                result[i] = runtime(x[i]);
            }
        }
        else
        {
            inner.Apply(arguments, result);
        }

        if (Definition.Pole is (_, double pole) && !double.IsFinite(Kernel.SumAbs(result)))
        {
            for (int i = 0; i < result.Length; i++)
            {
                result[i] = double.IsInfinity(result[i]) && x[x.Length == 1 ? 0 : i] == pole ? double.NaN : result[i];
            }
        }
    }
}
