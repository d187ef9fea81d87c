using CsCheck;

namespace VectorEngine.Tests;

[Trait("Layer", "Simd")]
public class CholeskyTests
{
    [Fact]
    public void Solving_and_inverting_undo_the_matrix_at_any_size_and_scale() =>
        ForAll(Gen.Select(Gen.Frequency((5, Gen.Int[1, 30]), (1, Gen.Int[90, 210])), Gen.Int), 30, pair =>
        {
            (int size, var random) = (pair.Item1, new Random(pair.Item2));
            double[] scales = [.. random.Normals(size).Select(z => Math.Exp(10 * z))],
                x = random.Normals(size);
            Matrix a = Matrix.Gram([.. scales.Select(scale => Vectors.Times(random.Normals((2 * size) + 5), scale))]);
            double[,] upper = new double[size, size];
            for (int j = 0; j < size * size; j++)
            {
                upper[j / size, j % size] = j / size <= j % size ? a[j / size, j % size] : double.NaN;
            }

            var factor = Cholesky.Factor(upper);
            double[,] inverse = factor.Inverse();
            IEnumerable<int> all = Enumerable.Range(0, size);
            double[] b = [.. all.Select(j => all.Sum(k => a.Symmetric(j, k) * x[k] / scales[k]))];
            Close(x, factor.Solve(b).Zip(scales, (value, scale) => value * scale), 1e-10, 1e-10);
            Close(x, all.Select(j => scales[j] * all.Sum(k => inverse[j, k] * b[k])), 1e-10, 1e-10);
        });

    [Fact]
    public void A_matrix_that_is_not_positive_definite_is_refused_by_column() =>
        Assert.Contains(
            "column 1",
            Assert
                .Throws<ArgumentException>(() =>
                    Cholesky.Factor(
                        new double[,]
                        {
                            { 1, 2 },
                            { 2, 4 },
                        }
                    )
                )
                .Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void Lanczos_finds_the_largest_of_close_singular_values()
    {
        double[][] columns =
        [
            .. Enumerable
                .Range(0, 200)
                .Select(j => (double[])[.. Enumerable.Range(0, 200).Select(i => i == j ? 1 + (j / 1000.0) : 0)]),
        ];
        Close(1.199, Lanczos.LargestSingularValue(columns), 1e-9);
    }
}
