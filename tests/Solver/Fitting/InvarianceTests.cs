using CsCheck;

namespace VectorEngine.Tests;

[Trait("Layer", "Simd")]
public class InvarianceTests
{
    private static readonly Gen<(int Rows, int Columns, int Seed)> Shapes = Gen.Select(
        Gen.Int[80, 400],
        Gen.Int[1, 6],
        Gen.Int
    );

    [Fact]
    public void Units_and_origin_do_not_change_z() =>
        ForAll(Gen.Select(Shapes, OneOf(1e-200, 1e-9, -3, 1e9, 1e200), OneOf(0, 1e3, -1e9, 1e12)), 40, c =>
        {
            ((int rows, int columns, int seed), double scale, double shift) = c;
            (double[] y, double[][] x) = Data.Logistic(rows, columns, seed);

            // Eighths stay exact beside 1e12.
            x[0] = Array.ConvertAll(x[0], value => Math.Round(8 * value) / 8);
            LogisticFit plain = Data.Fit(y, x);
            x[0] = Array.ConvertAll(x[0], value => value + shift);
            x[^1] = columns > 1 || shift == 0 ? Vectors.Times(x[^1], scale) : x[^1];
            LogisticFit moved = Data.Fit(y, x);
            Assert.Equal(SeparationKind.None, moved.Separation.Kind);
            Close(
                plain.Coefficients.Skip(1).Select(k => Math.Abs(k.Z.Value)),
                moved.Coefficients.Skip(1).Select(k => Math.Abs(k.Z.Value)),
                2e-8,
                1e-9
            );
        });

    [Fact]
    public void Row_order_and_block_size_do_not_change_the_fit() => ForAll(Gen.Select(Shapes, Gen.Int[1, 9]), 20, c =>
        {
            ((int rows, int columns, int seed), int blockRows) = c;
            (double[] y, double[][] x) = Data.Logistic(rows, columns, seed);
            int[] order = [.. Enumerable.Range(0, rows)];
            new Random(seed).Shuffle(order);
            LogisticFit plain = Data.Fit(y, x);
            using Swap leaks = Swap.NoLeaks(),
                blocks = Swap.BlockRows(blockRows);
            SameFit(
                plain,
                Data.Fit(
                    Array.ConvertAll(order, i => y[i]),
                    [.. x.Select(column => Array.ConvertAll(order, i => column[i]))]
                )
            );
        });

    [Fact]
    public void Two_groups_give_the_log_odds_ratio_and_Woolfs_error()
    {
        LogisticFit fit = Data.Fit("y,x,n 1,0,2 0,0,8 1,1,6 0,1,4", "y ~ x", new() { Weights = "n" });
        Close(Math.Log(6), fit["x"].Estimate, 1e-14);
        Close(Math.Sqrt((1 / 2.0) + (1 / 8.0) + (1 / 6.0) + (1 / 4.0)), fit["x"].StdError, 1e-8);
        Assert.Equal(Backend.Current.Name, fit.Backend);
    }

    [Fact]
    public void Dependent_columns_are_dropped_and_named_with_their_relation()
    {
        (double[] y, double[][] x) = Data.Logistic(200, 2);
        double[][] all =
        [
            x[0],
            [.. x[0].Select(v => (2 * v) - 1)],
            x[1],
            [.. x[0].Zip(x[1], (a, b) => 1e9 * (a - b))],
            Vectors.Filled(200, 7),
            new double[200],
        ];
        LogisticFit fit = Data.Fit(y, all),
            reduced = Data.Fit(y, x);
        Assert.Equal(
            [null, null, "2 * x1 - 1", null, "1e+09 * x1 - 1e+09 * x3", "7", "0"],
            fit.Coefficients.Select(c => c.Relation)
        );
        Assert.Equal(
            fit.Coefficients.Select(c => c.Relation is not null),
            fit.Coefficients.Select(c => c.Aliased && c.Estimate is null)
        );
        Close(reduced["x2"].StdError, fit["x3"].StdError);
        Close(reduced.Aic, fit.Aic);
    }

    [Theory]
    [InlineData(1e-3)]
    [InlineData(1e-6)]
    [InlineData(1e-9)]
    public void A_nearly_dependent_column_is_kept_and_keeps_its_digits(double share)
    {
        (double[] y, double[][] x) = Data.Logistic(300, 2);
        double[] near = [.. x[0].Zip(x[1], (a, b) => a + (share * b))];
        Close(
            Data.Fit(y, [x[0], [.. near.Zip(x[0], (n, a) => n - a)]])["x2"].Z,
            Data.Fit(y, [x[0], near])["x2"].Z,
            1e-6
        );
    }

    [Fact]
    public void A_polynomial_in_years_matches_the_centred_one()
    {
        var random = new Random(1);
        double[] year = [.. Enumerable.Range(0, 500).Select(_ => 1990.0 + random.Next(35))],
            y = random.Outcomes(500, i => (year[i] - 2005) / 10);
        LogisticFit raw = Data.Fit(y, [year], null, "y ~ x1 + I(x1^2) + I(x1^3)"),
            centred = Data.Fit(
                y,
                [
                    [.. year.Select(v => v - 2005)],
                ],
                null,
                "y ~ x1 + I(x1^2) + I(x1^3)"
            );
        Close(centred.Coefficients[3].Z, raw.Coefficients[3].Z, 1e-7);
        Close(centred.Deviance, raw.Deviance, 1e-10);
    }

    private static Gen<double> OneOf(params double[] values) => Gen.Int[0, values.Length - 1].Select(i => values[i]);
}
