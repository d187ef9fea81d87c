namespace VectorEngine.Tests;

public class NotFiniteTests
{
    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    public void Every_method_says_so_in_its_result(double hole)
    {
        (double[] y, double[][] x) = Data.Logistic(40_000, 2);
        x[1][^1] = hole;
        using var problem = new Problem(Data.Of(y, x), "y ~ .");
        (Design design, SolverOptions options) = (problem.Design, Problem.Options);
        double[] totals = [y.Length - y.Sum(), y.Sum()];

        Assert.Null(BinomialFit.Find(design, y.Length, options));
        Assert.Same(Solution.NotFinite, ClassFit.Find(design, new OrdinalModel(2), totals, options));
        Assert.Null(LinearFit.Find(design, totals, options));
        Assert.Null(FirthFit.Find(design, y.Length, options));
        Assert.Null(Components.Find(design, 1, Problem.Execution));
        Assert.Null(PenaltyPath.Find(design, options.Binomial, 1, options));
        Assert.Null(Folds.Deviances(_ => design, options.Binomial, [0.1], 1, new(3, 1, false), options, _ => { }));
        Assert.Equal(default, Optimum.Climb(new(design, null, [0, 1, 2]), new double[3], 0, options, false));
    }

    [Fact]
    public void It_is_tried_again_with_a_scan_and_then_without_shortcuts()
    {
        List<(bool TrustsNumbers, bool Shortcuts)> attempts = [];
        Solution Attempt(SolverOptions options)
        {
            attempts.Add((options.TrustsNumbers, options.Shortcuts));
            return Solution.NotFinite;
        }

        Solution last = Recovery.Settle(Problem.Options with { TrustsNumbers = true }, Attempt, each => each.Verdict);

        Assert.Equal(Verdict.NotFinite, last.Verdict);
        Assert.Equal([(true, true), (false, true), (false, false)], attempts);
    }

    [Fact]
    public void A_refusal_is_not_tried_again()
    {
        int attempts = 0;
        Solution Refuse(SolverOptions options) => throw new InputException($"Attempt {++attempts}.");

        Refused(
            () => Recovery.Settle(Problem.Options with { TrustsNumbers = true }, Refuse, each => each.Verdict),
            "Attempt 1."
        );
    }

    public static TheoryData<FitOptions> Methods =>
        [
            new FitOptions { Firth = true },
            new FitOptions { Components = 1 },
            new FitOptions { Penalty = new() { Lambda = 0.01 } },
            new FitOptions { Penalty = new() { Folds = 3 } },
            new FitOptions { Model = ModelKind.Multinomial },
            new FitOptions { Select = SelectionDirection.Both },
            new FitOptions { Profile = true },
        ];

    [Theory]
    [MemberData(nameof(Methods), DisableDiscoveryEnumeration = true)]
    public void A_hole_in_a_large_table_leaves_out_its_row(FitOptions options)
    {
        (double[] y, double[][] x) = Data.Logistic(40_000, 2);
        LogisticFit without = Data.Fit(y[..^1], [x[0][..^1], x[1][..^1]], options);
        x[1][^1] = double.NaN;

        LogisticFit fit = Data.Fit(y, x, options);

        Assert.Equal(1, fit.RowsDropped);
        SameFit(without, fit, 1e-6);
    }

    [Fact]
    public void A_row_that_is_left_out_may_have_any_response()
    {
        (double[] y, double[][] x) = Data.Logistic(40_000, 2);
        (y[^1], x[1][^1]) = (7, double.NaN);

        SameFit(Data.Fit(y[..^1], [x[0][..^1], x[1][..^1]]), Data.Fit(y, x));
    }
}
