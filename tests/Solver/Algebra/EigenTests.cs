namespace VectorEngine.Tests;

public class EigenTests
{
    [Fact]
    public void Every_pair_solves_its_equation_and_the_vectors_are_orthonormal()
    {
        var random = new Random(1);
        for (int size = 1; size <= 40; size++)
        {
            double[][] noise = random.Columns(size, size);
            IsDecomposed(size, (j, k) => noise[j][k] + noise[k][j]);
        }
    }

    [Fact]
    public void Ties_zeros_and_blocks_are_no_obstacle()
    {
        IsDecomposed(9, (_, _) => 0);
        IsDecomposed(9, (j, k) => j == k ? 1 : 0);
        IsDecomposed(9, (j, k) => j == k ? j % 4 : 0);
        IsDecomposed(9, (_, _) => 1);
        IsDecomposed(9, (j, k) => j == k ? 1
            : j / 3 == k / 3 ? 0.5
            : 0);
        IsDecomposed(9, (j, k) => j + k == 8 ? 1 : 0);
        IsDecomposed(9, (j, k) => j == k ? 1 : 1e-170);
        IsDecomposed(12, (j, k) => 1.0 / (j + k + 1));

        // Wilkinson's matrix, whose largest values differ in the fifteenth digit.
        IsDecomposed(21, (j, k) => j == k ? Math.Abs(j - 10)
            : Math.Abs(j - k) == 1 ? 1
            : 0);
    }

    [Fact]
    public void Second_differences_have_their_known_values()
    {
        const int Size = 50;
        Matrix a = Of(Size, (j, k) => j == k ? 2
            : Math.Abs(j - k) == 1 ? -1
            : 0);
        IEnumerable<double> known = Enumerable.Range(1, Size).Select(k => 2 + (2 * Math.Cos(k * Math.PI / (Size + 1))));
        Close(known, SymmetricEigen.Of(a, CancellationToken.None).Values, 0, 1e-13);
    }

    [Fact]
    public void The_work_can_be_cancelled() =>
        Assert.Throws<OperationCanceledException>(() => SymmetricEigen.Of(Of(3, (_, _) => 1), new(canceled: true)));

    /// <summary>Only the upper triangle is filled, as the callers do.</summary>
    private static Matrix Of(int size, Func<int, int, double> entry)
    {
        var a = new Matrix(size);
        for (int k = 0; k < size; k++)
        {
            for (int j = 0; j <= k; j++)
            {
                a[j, k] = entry(j, k);
            }
        }

        return a;
    }

    private static void IsDecomposed(int size, Func<int, int, double> entry)
    {
        var eigen = SymmetricEigen.Of(Of(size, entry), CancellationToken.None);
        int[] all = [.. Enumerable.Range(0, size)];
        double[][] vectors = Array.ConvertAll(all, eigen.Vector);
        double rounding = 1e-13 * eigen.Values.Max(Math.Abs);
        Assert.Equal(eigen.Values.OrderDescending(), eigen.Values);
        foreach (int i in all)
        {
            double[] v = vectors[i];
            Close(v.Select(x => eigen.Values[i] * x), all.Select(j => all.Sum(k => entry(j, k) * v[k])), 0, rounding);
            Close(all.Select(j => j == i ? 1.0 : 0), vectors.Select(u => all.Sum(k => u[k] * v[k])), 0, 1e-13);
        }
    }
}
