using System.Runtime.CompilerServices;

namespace VectorEngine.Regression;

/// <summary>
/// A derived term's value, for a block of rows, for one row, or for one row beyond the range of float64.
/// </summary>
internal abstract class Arithmetic
{
    public static IReadOnlyList<string> Functions { get; } = ["log", "sqrt", "exp", "abs", "log2", "log10"];

    public abstract ReadOnlyMemory<double> Evaluate(Column[] inputs, long start, int count, Scratch scratch);

    /// <summary>Input i is <c>row[places[i]]</c>.</summary>
    public abstract double Evaluate(ReadOnlySpan<double> row, int[] places);

    /// <inheritdoc cref="Evaluate(ReadOnlySpan{double}, int[])"/>
    public abstract ExtendedDouble EvaluateExtended(ReadOnlySpan<double> row, int[] places);

    public sealed class Input(int number) : Arithmetic
    {
        public override ReadOnlyMemory<double> Evaluate(Column[] inputs, long start, int count, Scratch scratch) =>
            inputs[number].Numbers(start, count, scratch);

        public override double Evaluate(ReadOnlySpan<double> row, int[] places) => row[places[number]];

        public override ExtendedDouble EvaluateExtended(ReadOnlySpan<double> row, int[] places) =>
            ExtendedDouble.Of(row[places[number]]);
    }

    public sealed class Constant(double value) : Arithmetic
    {
        public double Value => value;

        public override ReadOnlyMemory<double> Evaluate(Column[] inputs, long start, int count, Scratch scratch)
        {
            Memory<double> result = scratch.Doubles(count);
            result.Span.Fill(value);
            return result;
        }

        public override double Evaluate(ReadOnlySpan<double> row, int[] places) => value;

        public override ExtendedDouble EvaluateExtended(ReadOnlySpan<double> row, int[] places) =>
            ExtendedDouble.Of(value);
    }

    /// <summary>A function of one argument. Outside its domain, the logarithm of 0 included, it is NaN.</summary>
    public sealed class Function(string name, Arithmetic argument) : Arithmetic
    {
        private readonly Kind kind = Enum.Parse<Kind>(name, ignoreCase: true);

        private enum Kind
        {
            Log,
            Log2,
            Log10,
            Exp,
            Abs,
            Sqrt,
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override ReadOnlyMemory<double> Evaluate(Column[] inputs, long start, int count, Scratch scratch)
        {
            ReadOnlySpan<double> x = argument.Evaluate(inputs, start, count, scratch).Span;
            Memory<double> result = scratch.Doubles(count);
            Span<double> y = result.Span;
            if (kind == Kind.Sqrt)
            {
                Kernel.Sqrt(x, y);
                return result;
            }

            for (int i = 0; i < y.Length; i++)
            {
                y[i] = Apply(x[i]);
            }

            return result;
        }

        public override double Evaluate(ReadOnlySpan<double> row, int[] places) =>
            Apply(argument.Evaluate(row, places));

        public override ExtendedDouble EvaluateExtended(ReadOnlySpan<double> row, int[] places)
        {
            ExtendedDouble x = argument.EvaluateExtended(row, places);
            return kind switch
            {
                Kind.Sqrt => x.Pow(0.5),
                Kind.Exp => ExtendedDouble.Of(Math.E).Pow(x.ToDouble()),
                Kind.Abs => x with { Mantissa = Math.Abs(x.Mantissa) },
                _ => ExtendedDouble.Of(Apply(x.Mantissa) + (x.Exponent * Apply(2))),
            };
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private double Apply(double x) =>
            kind switch
            {
                Kind.Log => x > 0 ? Math.Log(x) : double.NaN,
                Kind.Log2 => x > 0 ? Math.Log2(x) : double.NaN,
                Kind.Log10 => x > 0 ? Math.Log10(x) : double.NaN,
                Kind.Exp => Math.Exp(x),
                Kind.Abs => Math.Abs(x),
                _ => Math.Sqrt(x),
            };
    }

    /// <summary>+, −, *, / or ^, applied from the left. A division by zero is NaN.</summary>
    public sealed class Operators(Arithmetic first, (char Symbol, Arithmetic Operand)[] links) : Arithmetic
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override ReadOnlyMemory<double> Evaluate(Column[] inputs, long start, int count, Scratch scratch)
        {
            ReadOnlySpan<double> x = first.Evaluate(inputs, start, count, scratch).Span;
            Memory<double> result = scratch.Doubles(count);
            Span<double> z = result.Span;
            foreach ((char symbol, Arithmetic operand) in links)
            {
                ReadOnlySpan<double> y = operand.Evaluate(inputs, start, count, scratch).Span;
                switch (symbol)
                {
                    case '+':
                        Kernel.VvAdd(x, y, z);
                        break;
                    case '-':
                        Kernel.VvSub(x, y, z);
                        break;
                    case '*':
                        Kernel.VvMul(x, y, z);
                        break;
                    case '^' when operand is Constant { Value: 2 }:
                        Kernel.VvMul(x, x, z);
                        break;
                    default:
                        for (int i = 0; i < z.Length; i++)
                        {
                            z[i] = Apply(symbol, x[i], y[i]);
                        }

                        break;
                }

                x = z;
            }

            return result;
        }

        public override double Evaluate(ReadOnlySpan<double> row, int[] places)
        {
            double x = first.Evaluate(row, places);
            foreach ((char symbol, Arithmetic operand) in links)
            {
                x = Apply(symbol, x, operand.Evaluate(row, places));
            }

            return x;
        }

        public override ExtendedDouble EvaluateExtended(ReadOnlySpan<double> row, int[] places)
        {
            ExtendedDouble x = first.EvaluateExtended(row, places);
            foreach ((char symbol, Arithmetic operand) in links)
            {
                ExtendedDouble y = operand.EvaluateExtended(row, places);
                x = symbol switch
                {
                    '+' => x + y,
                    '-' => x + (y * ExtendedDouble.Of(-1)),
                    '*' => x * y,
                    '/' => x * y.Pow(-1),
                    _ => x.Pow(y.ToDouble()),
                };
            }

            return x;
        }

        // Math.Pow makes 1 of NaN^0 and 1^NaN, which would hide a missing value.
        private static double Apply(char symbol, double x, double y) =>
            symbol switch
            {
                '+' => x + y,
                '-' => x - y,
                '*' => x * y,
                '/' => y == 0 ? double.NaN : x / y,
                _ => y == 2 ? x * x
                : y == 3 ? x * x * x
                : double.IsNaN(x) || double.IsNaN(y) || (x == 0 && y < 0) ? double.NaN
                : Math.Pow(x, y),
            };
    }
}
