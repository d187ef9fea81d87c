using System.Buffers;

namespace VectorEngine.Regression;

/// <summary>Walks a program's steps for one row in <see cref="ExtendedDouble"/>, where float64 overflows.</summary>
internal static class ExtendedProgram
{
    private const int MostOnStack = 256;

    public static void Run(Program program, ReadOnlySpan<double> inputs, Span<ExtendedDouble> results)
    {
        ExtendedDouble[]? rented =
            program.Buffers > MostOnStack ? ArrayPool<ExtendedDouble>.Shared.Rent(program.Buffers) : null;
        Span<ExtendedDouble> buffers = rented is null ? stackalloc ExtendedDouble[program.Buffers] : rented,
            arguments = stackalloc ExtendedDouble[3];
        foreach (Step step in program.Steps)
        {
            for (int j = 0; j < step.Arguments.Length; j++)
            {
                arguments[j] = At(step.Arguments[j], program, inputs, buffers);
            }

            buffers[step.Buffer] = Apply(step.Function, arguments[0], arguments[1], arguments[2]);
        }

        for (int i = 0; i < program.Results.Length; i++)
        {
            results[i] = At(program.Results[i], program, inputs, buffers);
        }

        if (rented is not null)
        {
            ArrayPool<ExtendedDouble>.Shared.Return(rented);
        }
    }

    private static ExtendedDouble At(
        Place place,
        Program program,
        ReadOnlySpan<double> inputs,
        ReadOnlySpan<ExtendedDouble> buffers
    ) =>
        place.Kind == PlaceKind.Buffer
            ? buffers[place.Index]
            : ExtendedDouble.Of(place.Kind == PlaceKind.Input ? inputs[place.Index] : program.Constants[place.Index]);

    /// <summary>Only a function that can take or give a number beyond float64 needs a case here.</summary>
    private static ExtendedDouble Apply(Function f, ExtendedDouble x, ExtendedDouble y, ExtendedDouble z)
    {
        ExtendedDouble Difference() => x + (y * ExtendedDouble.Of(-1));
        return f.Name switch
        {
            "+" => x + y,
            "-" => Difference(),
            "*" => x * y,
            "/" => x * y.Pow(-1),
            "^" => x.Pow(y.ToDouble()),
            "sqrt" => x.Pow(0.5),
            "exp" => ExtendedDouble.Of(Math.E).Pow(x.ToDouble()),
            "abs" => x with { Mantissa = Math.Abs(x.Mantissa) },
            "log" or "log2" or "log10" => ExtendedDouble.Of(f.Apply([x.Mantissa]) + (x.Exponent * f.Apply([2]))),
            "log1p" when double.IsInfinity(x.ToDouble()) => ExtendedDouble.Of(
                Math.Log(x.Mantissa) + (x.Exponent * Math.Log(2))
            ),
            "floor" when double.IsInfinity(x.ToDouble()) => x,
            "<" or "<=" or ">" or ">=" or "==" or "!=" => ExtendedDouble.Of(f.Apply([Difference().Mantissa, 0])),
            "pmin" or "pmax" when Difference().Mantissa is not double.NaN and double d => d < 0 == (f.Name == "pmin")
                ? x
                : y,
            "ifelse" when !double.IsNaN(x.Mantissa) => x.Mantissa != 0 ? y : z,
            "coalesce" => double.IsNaN(x.Mantissa) ? y : x,
            _ => ExtendedDouble.Of(
                f.Apply(((ReadOnlySpan<double>)[x.ToDouble(), y.ToDouble(), z.ToDouble()])[..f.Arity])
            ),
        };
    }
}
