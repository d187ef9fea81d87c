using System.Buffers.Binary;
using static VectorEngine.Columnar.InputException;

namespace VectorEngine.Regression.Scoring;

/// <summary>
/// A <see cref="CovarianceRoot"/> in a model file. It is one string, since as JSON numbers it would slow every load.
/// </summary>
/// <param name="Length">The numbers in each parameter's vector.</param>
/// <param name="Diagonal">Whether the last of them is the parameter's own.</param>
/// <param name="Root">
/// For each parameter, a count as an int32 and its last so many numbers as float64; those before are 0. Empty if they
/// would be too many.
/// </param>
/// <param name="Unseen">See <see cref="Solution.Unseen"/>.</param>
internal sealed record StoredCovariance(int Length, bool Diagonal, byte[] Root, double[]? Unseen)
{
    /// <summary>A thousand columns. It adds at most 11 MB to a file.</summary>
    public const int MostNumbers = 1_000_000;

    public static StoredCovariance Of(ICovarianceOperator covariance, double[]? unseen)
    {
        if (covariance.ToRoot(MostNumbers, new Execution(1)) is not { } root)
        {
            return new(0, false, [], null);
        }

        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        foreach (double[] vector in root.Vectors)
        {
            ReadOnlySpan<double> kept = vector.AsSpan().TrimStart(0);
            writer.Write(kept.Length);
            foreach (double value in kept)
            {
                writer.Write(value);
            }
        }

        return new(root.Width + (root.HasDiagonal ? 1 : 0), root.HasDiagonal, bytes.ToArray(), unseen);
    }

    public CovarianceRoot Restore(int parameters)
    {
        Require(
            Root.Length > 0,
            $"The model's file holds no covariance, which is saved only up to {Show.Count(MostNumbers)} numbers: the "
                + "coefficients times those outside the largest factor, or with robust errors, times all. "
                + "Refit it with fewer terms or levels."
        );
        const string Damaged = "The covariance in the model's file is damaged. Refit the model.";
        Require(
            Length >= (Diagonal ? 1 : 0)
                && (long)parameters * (Length - 1) <= MostNumbers
                && (Unseen is null || Unseen.Length == parameters),
            Damaged
        );
        ReadOnlySpan<byte> rest = Root;
        double[][] vectors = new double[parameters][];
        for (int i = 0; i < parameters; i++)
        {
            bool hasCount = BinaryPrimitives.TryReadInt32LittleEndian(rest, out int count);
            Require(
                hasCount && (uint)count <= Length && rest.Length >= sizeof(int) + (count * sizeof(double)),
                Damaged
            );
            rest = rest[sizeof(int)..];
            vectors[i] = new double[Length];
            for (int k = Length - count; k < Length; k++, rest = rest[sizeof(double)..])
            {
                vectors[i][k] = BinaryPrimitives.ReadDoubleLittleEndian(rest);
            }
        }

        Require(rest.IsEmpty, Damaged);
        return new(vectors, Diagonal);
    }
}
