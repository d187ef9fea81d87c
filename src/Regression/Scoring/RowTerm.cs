using System.Runtime.CompilerServices;

namespace VectorEngine.Regression;

/// <summary>A term's share of one row's linear predictor.</summary>
/// <param name="Factors">Its parts that have levels.</param>
/// <param name="Numbers">The others.</param>
/// <param name="Slot">Its first slot.</param>
/// <param name="Width">How many products of its numbers there are, the first number varying fastest.</param>
/// <param name="Stride">How far apart the products' coefficients are.</param>
/// <param name="Cells">The combinations of levels that have a slot; null for all.</param>
/// <param name="IsPlain">Whether it is a column as it stands, which a dot product takes care of.</param>
internal sealed record RowTerm(
    RowVariable[] Factors,
    RowVariable[] Numbers,
    int Slot,
    int Width,
    int Stride,
    Cells? Cells,
    bool IsPlain
)
{
    /// <summary>For a term with one product.</summary>
    [MethodImpl(Compile.Inline)]
    public double Times(double coefficient, ReadOnlySpan<double> numbers, ReadOnlySpan<string?> texts)
    {
        foreach (RowVariable part in Numbers)
        {
            coefficient *= part.Value(numbers, texts);
        }

        return coefficient;
    }

    [MethodImpl(Compile.Hot)]
    public double Sum(ReadOnlySpan<double> coefficients, ReadOnlySpan<double> numbers, ReadOnlySpan<string?> texts)
    {
        Span<double> products = stackalloc double[Width],
            values = stackalloc double[Width];
        products.Fill(1);
        for (int p = 0, run = 1; p < Numbers.Length; run *= Numbers[p++].Width)
        {
            Numbers[p].Values(numbers, texts, values);
            for (int k = 0; k < Width; k++)
            {
                products[k] *= values[k / run % Numbers[p].Width];
            }
        }

        double sum = 0;
        for (int k = 0; k < Width; k++)
        {
            sum += coefficients[k * Stride] * products[k];
        }

        return sum;
    }

    /// <summary>The same, for a row that overflows.</summary>
    public ExtendedDouble SumExtended(
        ReadOnlySpan<double> coefficients,
        ReadOnlySpan<double> numbers,
        ReadOnlySpan<string?> texts
    )
    {
        Span<ExtendedDouble> products = stackalloc ExtendedDouble[Width],
            values = stackalloc ExtendedDouble[Width];
        products.Fill(ExtendedDouble.Of(1));
        for (int p = 0, run = 1; p < Numbers.Length; run *= Numbers[p++].Width)
        {
            Numbers[p].Values(numbers, texts, values);
            for (int k = 0; k < Width; k++)
            {
                products[k] *= values[k / run % Numbers[p].Width];
            }
        }

        ExtendedDouble sum = default;
        for (int k = 0; k < Width; k++)
        {
            sum += ExtendedDouble.Of(coefficients[k * Stride]) * products[k];
        }

        return sum;
    }
}
