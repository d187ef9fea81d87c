namespace VectorEngine.Columnar.Quantiles;

/// <summary>Where R's default quantile, of type 7, lies among sorted values: at a rank from 0, or between two.</summary>
internal readonly record struct QuantileRank(double Rank)
{
    public double Below => Math.Floor(Rank);

    public double Above => Math.Ceiling(Rank);

    /// <summary>R counts from 1, which decides the rounding.</summary>
    public static QuantileRank Of(long count, double share) => new(1 + ((count - 1) * share) - 1);

    /// <summary>For a rank that comes of a sum of weights. A quantile jumps at a whole one, so rounding must not decide.</summary>
    public static QuantileRank Near(double rank, double rounding) =>
        new(Math.Abs(rank - Math.Round(rank)) <= rounding ? Math.Round(rank) : rank);

    /// <summary>The quantile of some values in ascending order.</summary>
    public static double In(ReadOnlySpan<double> sorted, double share)
    {
        QuantileRank rank = Of(sorted.Length, share);
        return sorted.IsEmpty ? double.NaN : rank.Between(sorted[(int)rank.Below], sorted[(int)rank.Above]);
    }

    /// <summary>The quantile, from the values at the two ranks.</summary>
    public double Between(double below, double above) =>
        below == above ? below : ((1 - (Rank - Below)) * below) + ((Rank - Below) * above);
}
