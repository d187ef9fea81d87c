namespace VectorEngine.Solver.Fitting.Separating;

/// <summary>
/// Sorts a small set of signed rows, of length at most 1, into those that overlap and those that are separated. Rows
/// with a positive combination of zero overlap, and so does every row in their span. That span is taken out, and the
/// question is asked again of what is left, until one direction is positive on all the rest.
/// </summary>
/// <param name="dimension">The length of a row.</param>
/// <param name="rounding">The error that a row's entries may already have.</param>
internal sealed class WorkingSet(int dimension, double rounding)
{
    /// <summary>A margin must be this many times the noise to be believed. Below the noise it is a tie.</summary>
    public const double Clearance = 16;

    private const double MostNoise = 1e-4;

    private readonly List<double[]> overlapping = [],
        open = [],
        span = [];
    private readonly double rounding = rounding;
    private NearestPoint nearest = new(dimension);

    /// <summary>How far from the span a row may lie by rounding alone.</summary>
    public double Noise { get; private set; } = rounding;

    /// <summary>Whether the overlapping rows leave no direction free.</summary>
    public bool SpansAll => span.Count == dimension;

    public bool HasSpan => span.Count > 0;

    /// <summary>
    /// A direction that is zero on the span and positive on every other row; zero if there is no other.
    /// </summary>
    public double[] Direction => Vectors.Unit(OffSpan(nearest.Direction));

    /// <summary>The part of a vector that is orthogonal to the overlapping rows.</summary>
    public double[] OffSpan(double[] x)
    {
        double[] rest = (double[])x.Clone();
        Vectors.Orthogonalise(rest, span);
        return rest;
    }

    public void Add(double[] row)
    {
        double[] rest = OffSpan(row);
        bool inSpan = Vectors.Norm(rest) <= Noise;
        (inSpan ? overlapping : open).Add(row);
        if (!inSpan)
        {
            nearest.Add(rest);
        }
    }

    /// <summary>False if float64 cannot tell.</summary>
    public bool Solve(CancellationToken cancellation)
    {
        for (int round = 0; round < 100 + (4 * dimension); round++)
        {
            if (SpansAll || open.Count == 0)
            {
                return SpansAll || Noise < MostNoise;
            }

            if (Noise >= MostNoise || !nearest.Solve(Noise, cancellation))
            {
                return false;
            }

            if (nearest.Distance > Noise)
            {
                return nearest.Distance > Clearance * Noise;
            }

            // A tiny weight may be rounding. If it is real, the row turns up again once the heavy ones are taken out.
            double heaviest = nearest.Support.Max(s => s.Weight);
            HashSet<int> heavy = [.. nearest.Support.Where(s => s.Weight >= 1e-4 * heaviest).Select(s => s.Point)];
            overlapping.AddRange(heavy.Order().Select(i => open[i]));
            double[][] rest = [.. open.Where((_, i) => !heavy.Contains(i))];

            // Rows that fall in the new span may give it a better basis, and so less noise.
            Restart(rest);
            if (!SpansAll && Noise > 16 * rounding)
            {
                Restart([.. open]);
            }
        }

        return false;
    }

    private void Restart(double[][] rows)
    {
        RebuildSpan();
        open.Clear();
        nearest = new NearestPoint(dimension);
        if (!SpansAll)
        {
            Array.ForEach(rows, Add);
        }
    }

    /// <summary>
    /// Gram-Schmidt with pivoting, from the rows themselves each time, so that error does not build up.
    /// </summary>
    private void RebuildSpan()
    {
        span.Clear();
        Noise = rounding;
        List<double[]> rests = [.. overlapping.Select(row => (double[])row.Clone())];
        while (
            !SpansAll
            && rests.MaxBy(rest => Kernel.SumProd(rest, rest)) is { } pivot
            && Vectors.Norm(pivot) is var length
            && length > Clearance * Noise
        )
        {
            double[] axis = Vectors.Unit(OffSpan(pivot));
            span.Add(axis);
            Noise = Math.Max(Noise, rounding / length);
            rests.ForEach(rest => Kernel.AddScaled(axis, -Kernel.SumProd(axis, rest), rest));
        }
    }
}
