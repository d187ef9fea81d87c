namespace VectorEngine.Solver.Algebra;

/// <summary>Arithmetic on coefficient-sized vectors.</summary>
internal static class Vectors
{
    /// <summary>The spacing of float64 at 1.</summary>
    public const double Epsilon = 2.220446049250313e-16;

    /// <summary>x + scale·y, as a new vector.</summary>
    public static double[] Plus(double[] x, double scale, ReadOnlySpan<double> y)
    {
        double[] sum = x.AsSpan().ToArray();
        Kernel.AddScaled(y, scale, sum);
        return sum;
    }

    /// <summary>x − Σ weights[k]·vectors[k], as a new vector.</summary>
    public static double[] Less(double[] x, double[] weights, double[][] vectors)
    {
        double[] rest = [.. x];
        for (int k = 0; k < weights.Length; k++)
        {
            Kernel.AddScaled(vectors[k], -weights[k], rest);
        }

        return rest;
    }

    /// <summary>scale·x, as a new vector.</summary>
    public static double[] Times(ReadOnlySpan<double> x, double scale)
    {
        double[] product = new double[x.Length];
        Kernel.VsMul(x, scale, product);
        return product;
    }

    /// <summary>The Euclidean length, even where the squares would overflow or underflow.</summary>
    public static double Norm(ReadOnlySpan<double> x)
    {
        double squares = Kernel.SumProd(x, x);
        if (squares is (> 1e-280 and < 1e280) or double.NaN)
        {
            return Math.Sqrt(squares);
        }

        double norm = 0;
        foreach (double value in x)
        {
            norm = double.Hypot(norm, value);
        }

        return norm;
    }

    /// <summary>x at unit length, or zero if it is zero.</summary>
    public static double[] Unit(ReadOnlySpan<double> x) => Times(x, Norm(x) is > 0 and double norm ? 1 / norm : 0);

    /// <summary>A copy that may be very long.</summary>
    public static double[] Copy(ReadOnlySpan<double> x)
    {
        double[] copy = HugePages.Zeros(x.Length);
        x.CopyTo(copy);
        return copy;
    }

    public static double[][] Copy(double[][] vectors) => Array.ConvertAll(vectors, vector => vector.AsSpan().ToArray());

    /// <summary>Applies a linear map of vectors to plain numbers.</summary>
    public static double[] Map(double[] numbers, Func<double[][], int, double[][]> map) =>
        Array.ConvertAll(map(Array.ConvertAll(numbers, number => new[] { number }), 1), vector => vector[0]);

    /// <summary>0, 1, … up to the count.</summary>
    public static int[] Indices(int count)
    {
        int[] indices = new int[count];
        Count(indices, 0);
        return indices;
    }

    /// <summary>Fills the span with first, first + 1, and so on.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Count(Span<int> numbers, int first)
    {
        for (int j = 0; j < numbers.Length; j++)
        {
            numbers[j] = first + j;
        }
    }

    /// <summary>Replaces each count by the sum up to it.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Accumulate(int[] counts)
    {
        for (int j = 1; j < counts.Length; j++)
        {
            counts[j] += counts[j - 1];
        }
    }

    /// <summary>For each number below the count, where it is among the indices, or −1.</summary>
    public static int[] Inverse(int[] indices, int count)
    {
        int[] places = new int[count];
        Array.Fill(places, -1);
        for (int j = 0; j < indices.Length; j++)
        {
            places[indices[j]] = j;
        }

        return places;
    }

    /// <summary>The values at these places, among zeros.</summary>
    [MethodImpl(Compile.Hot)]
    public static double[] Spread(ReadOnlySpan<double> values, int[] places, int length)
    {
        double[] spread = new double[length];
        for (int j = 0; j < values.Length; j++)
        {
            spread[places[j]] = values[j];
        }

        return spread;
    }

    /// <summary>The values that lie at these places.</summary>
    public static double[] Pick(ReadOnlySpan<double> values, int[] places)
    {
        double[] picked = new double[places.Length];
        Scatter.Pick(values, places, picked);
        return picked;
    }

    /// <summary>The unit vector along one axis.</summary>
    public static double[] Axis(int length, int axis)
    {
        double[] x = new double[length];
        x[axis] = 1;
        return x;
    }

    public static double[] Filled(int length, double value)
    {
        double[] x = new double[length];
        x.AsSpan().Fill(value);
        return x;
    }

    /// <summary>So many copies, end to end.</summary>
    public static T[] Repeated<T>(T[] values, int copies) =>
        [.. Enumerable.Repeat(values, copies).SelectMany(copy => copy)];

    /// <summary>
    /// Takes an orthonormal basis out of x. Twice, which leaves x orthogonal to it to its own precision.
    /// </summary>
    public static void Orthogonalise(Span<double> x, List<double[]> basis, Span<double> coefficients = default)
    {
        for (int sweep = 0; sweep < 2; sweep++)
        {
            for (int k = 0; k < basis.Count; k++)
            {
                double along = Kernel.SumProd(basis[k], x);
                Kernel.AddScaled(basis[k], -along, x);
                if (!coefficients.IsEmpty)
                {
                    coefficients[k] += along;
                }
            }
        }
    }

    /// <summary>A fixed vector with no structure, for probing a subspace.</summary>
    public static double[] Generic(int length, int seed)
    {
        var random = new Random(seed);
        double[] x = new double[length];
        for (int j = 0; j < length; j++)
        {
            x[j] = (random.NextDouble() + 0.5) * ((2 * random.Next(2)) - 1);
        }

        return x;
    }
}
