namespace VectorEngine.Kernels;

/// <summary>An <see cref="IFormula"/> on spans or on single values, with the same bits.</summary>
internal static class FormulaKernel
{
    /// <summary>Each operand has the result's length, or is one value for all rows.</summary>
    public static void Apply<TFormula>(
        ReadOnlySpan<double> a,
        ReadOnlySpan<double> b,
        ReadOnlySpan<double> c,
        Span<double> result
    )
        where TFormula : struct, IFormula
    {
        Check(a, result);
        Check(b, result);
        Check(c, result);
        Backend.Current.Apply<TFormula>(a, b, c, result);
    }

    [MethodImpl(Compile.Hot)]
    public static double Apply<TFormula>(double a, double b, double c)
        where TFormula : struct, IFormula =>
        Unsafe.BitCast<LanesPortable, Vector<double>>(
            TFormula.Apply(LanesPortable.Of(a), LanesPortable.Of(b), LanesPortable.Of(c))
        )[0];

    [MethodImpl(Compile.Inline)]
    private static void Check(ReadOnlySpan<double> operand, Span<double> result)
    {
        if (operand.Length != 1)
        {
            Guard.Result(operand, result);
        }
    }
}
