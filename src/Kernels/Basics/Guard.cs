namespace VectorEngine.Kernels.Basics;

/// <summary>The argument checks that make the unchecked loops safe.</summary>
internal static class Guard
{
    [MethodImpl(Compile.Inline)]
    public static void Length(int actual, int expected, string name)
    {
        if (actual != expected)
        {
            ThrowLength(actual, expected, name);
        }
    }

    /// <summary>The result has the input's length, and is either the input itself or apart from it.</summary>
    [MethodImpl(Compile.Inline)]
    public static void Result(ReadOnlySpan<double> input, ReadOnlySpan<double> result, string name = "result")
    {
        Length(result.Length, input.Length, name);
        if (input.Overlaps(result, out int offset) && offset != 0)
        {
            ThrowOverlap(name);
        }
    }

    [MethodImpl(Compile.Inline)]
    public static void Apart(ReadOnlySpan<double> input, ReadOnlySpan<double> result, string name)
    {
        if (input.Overlaps(result))
        {
            ThrowOverlap(name);
        }
    }

    /// <summary>The spans of a likelihood's terms have a value for each row. All but the events may be empty.</summary>
    [MethodImpl(Compile.Inline)]
    public static void Terms(
        int rows,
        ReadOnlySpan<double> events,
        ReadOnlySpan<double> trials,
        Span<double> r,
        Span<double> w
    )
    {
        Guard.Length(events.Length, rows, nameof(events));
        Guard.Length(trials.Length, trials.IsEmpty ? 0 : rows, nameof(trials));
        Guard.Length(r.Length, r.IsEmpty ? 0 : rows, nameof(r));
        Guard.Length(w.Length, w.IsEmpty ? 0 : rows, nameof(w));
    }

    /// <summary>Every column has the given length, and none shares memory with the result.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Columns(
        ReadOnlySpan<ReadOnlyMemory<double>> x,
        int rows,
        ReadOnlySpan<double> result,
        string name
    )
    {
        foreach (ref readonly ReadOnlyMemory<double> column in x)
        {
            Length(column.Length, rows, nameof(x));
            if (!result.IsEmpty)
            {
                Apart(column.Span, result, name);
            }
        }
    }

    /// <summary>The span holds a matrix of this shape whose columns start <paramref name="stride"/> apart.</summary>
    public static void Matrix(ReadOnlySpan<double> matrix, int rows, int columns, int stride, string name)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(stride, rows);
        if (columns > 0 && matrix.Length < ((columns - 1L) * stride) + rows)
        {
            throw new ArgumentException(
                $"{matrix.Length} values cannot hold a {rows} by {columns} matrix with stride {stride}.",
                name
            );
        }
    }

    [DoesNotReturn]
    private static void ThrowLength(int actual, int expected, string name) =>
        throw new ArgumentException($"The length is {actual}, but must be {expected}.", name);

    [DoesNotReturn]
    private static void ThrowOverlap(string name) => throw new ArgumentException("The result overlaps an input.", name);
}
