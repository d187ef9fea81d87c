using System.Runtime.CompilerServices;
using VectorEngine.Kernels;

namespace VectorEngine.Columnar;

/// <summary>
/// A function of each row's numbers, as plain data. A truth is 1 or 0. NaN is a missing value, and is carried as R
/// carries NA.
/// </summary>
/// <param name="name">R's name, where R has the function.</param>
/// <param name="arity">How many arguments it takes.</param>
internal abstract class Function(string name, int arity)
{
    /// <summary>Every function that learns nothing from the data.</summary>
    public static IReadOnlyList<Function> All { get; } =
    [
        new LaneFunction<OfTwo<Add>>("+", 2),
        new LaneFunction<OfTwo<Subtract>>("-", 2),
        new LaneFunction<OfTwo<Multiply>>("*", 2),
        new LaneFunction<OfTwo<Divide>>("/", 2),
        new Power(),
        new LaneFunction<IsLess>("<", 2),
        new LaneFunction<IsAtMost>("<=", 2),
        new LaneFunction<IsGreater>(">", 2),
        new LaneFunction<IsAtLeast>(">=", 2),
        new LaneFunction<IsEqual>("==", 2),
        new LaneFunction<IsUnequal>("!=", 2),
        new LaneFunction<Both>("&", 2),
        new LaneFunction<Either>("|", 2),
        new LaneFunction<IsFalse>("!", 1),
        new LaneFunction<Choice>("ifelse", 3),
        new LaneFunction<IsMissing>("is.na", 1),
        new LaneFunction<FirstKnown>("coalesce", 2),
        new LaneFunction<Least>("pmin", 2),
        new LaneFunction<Greatest>("pmax", 2),
        new LaneFunction<Absolute>("abs", 1),
        new LaneFunction<OfTwo<SquareRoot>>("sqrt", 1),
        new LaneFunction<Exp>("exp", 1),
        new LaneFunction<NaturalLog>("log", 1),
        new LaneFunction<LogOfOnePlus>("log1p", 1),
        new LaneFunction<BinaryLog>("log2", 1),
        new LaneFunction<DecimalLog>("log10", 1),
        new LaneFunction<RoundDown>("floor", 1),
        new Logistic("logit", isSlope: false),
        new Logistic("logit2", isSlope: true),
    ];

    public string Name => name;

    public int Arity => arity;

    /// <summary>Whether a constant argument may come as one value, in place of a block full of it.</summary>
    public virtual bool TakesSingleValues => false;

    /// <summary>The entry of <see cref="All"/> with this name, or null.</summary>
    public static Function? Named(string name) => All.FirstOrDefault(function => function.Name == name);

    /// <summary>The value for one row. It allocates nothing.</summary>
    public abstract double Apply(ReadOnlySpan<double> arguments);

    /// <summary>The same bits for each row of a block. The result lies apart from the arguments.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public virtual void Apply(ReadOnlySpan<ReadOnlyMemory<double>> arguments, Span<double> result)
    {
        Span<double> row = stackalloc double[arguments.Length];
        for (int i = 0; i < result.Length; i++)
        {
            for (int j = 0; j < row.Length; j++)
            {
                row[j] = arguments[j].Span[i];
            }

            result[i] = Apply(row);
        }
    }

    public override string ToString() => Name;

    /// <summary>x^y. Squares and cubes are products, and other powers are the runtime's.</summary>
    private sealed class Power() : Function("^", 2)
    {
        public override bool TakesSingleValues => true;

        public override double Apply(ReadOnlySpan<double> arguments) => Of(arguments[0], arguments[1]);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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
    private sealed class Logistic(string name, bool isSlope) : Function(name, 1)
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
}

/// <summary>A formula over lanes, of one to three arguments.</summary>
internal sealed class LaneFunction<TFormula>(string name, int arity) : Function(name, arity)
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
