namespace VectorEngine.Tests;

public class FittingTests
{
    public static TheoryData<string> Methods =>
        ["plain", "robust", "firth", "lasso", "components", "linear", "multinomial", "ordinal"];

    public static FitOptions OptionsFor(string method) =>
        method switch
        {
            "robust" => new() { Covariance = Covariance.Robust },
            "firth" => new() { Firth = true },
            "lasso" => new()
            {
                Penalty = new() { Lambda = 0.01, Alpha = 0.7 },
            },
            "components" => new() { Components = 2 },
            "linear" => new() { Model = ModelKind.LinearProbability },
            "multinomial" => new() { Model = ModelKind.Multinomial },
            "ordinal" => new() { Model = ModelKind.Ordinal },
            _ => new(),
        };

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_row_of_weight_k_equals_k_copies_in_every_statistic(string method)
    {
        var random = new Random(1);
        int classes = OptionsFor(method).Model == ModelKind.Logistic ? 2 : 3;
        (string Row, int Weight)[] rows =
        [
            .. Enumerable
                .Range(0, 150)
                .Select(i => ($"{random.Next(classes)},{random.Next(5)},{"abc"[i % 3]}", random.Next(4))),
        ];
        FitOptions options = OptionsFor(method) with { Diagnostics = true };
        LogisticFit weighted = Data.Fit(
            "y,x,g,w " + string.Join(' ', rows.Select(r => $"{r.Row},{r.Weight}")),
            "y ~ .",
            options with
            {
                Weights = "w",
            }
        );
        LogisticFit copied = Data.Fit(
            "y,x,g " + string.Join(' ', rows.SelectMany(r => Enumerable.Repeat(r.Row, r.Weight))),
            "y ~ .",
            options
        );
        SameFit(copied, weighted, 1e-7);
        IEnumerable<double> Statistics(LogisticFit f) =>
            new[]
            {
                f.Observations,
                f.NullDeviance,
                f.ResidualDf,
                f.Aic,
                f.Bic,
                f.LikelihoodRatio?.P,
                f.Factors[0].Wald?.P,
                f.Factors[0].Gvif,
                f.Coefficients[1].Vif,
                f.Conditioning?.Kw,
                f.GoodnessOfFit.Pearson,
                f.GoodnessOfFit.DevianceP,
                f.GoodnessOfFit.HosmerLemeshow?.ChiSquare,
                f.GoodnessOfFit.McFaddenR2,
            }.Select(value => value ?? -1);
        Close(Statistics(copied), Statistics(weighted), 1e-6);
    }

    [Theory]
    [InlineData("y,x 0,1 1,2 7,3", "y ~ x", "'y' is 7|row 3 (line 4)")]
    [InlineData("y,x 1,1 1,2", "y ~ x", "'y'|one class|'1'")]
    [InlineData("y,x a,1 b,2 c,3", "y ~ x", "3 values|'c'|FitOptions.Model")]
    [InlineData("y,x", "y ~ x", "no rows")]
    [InlineData("y,x 0,NA 1,NA", "y ~ x", "every row has a missing value|2 in 'x'")]
    [InlineData("y,x 0,1 1,-Inf", "y ~ x", "'x' is -Infinity|row 2")]
    [InlineData("y,x 0,1 1,0", "y ~ log(x)", "log(x) is not defined|row 2|'x' is 0")]
    [InlineData("y,x 0,a 1,b", "y ~ sqrt(x)", "'x' holds text|sqrt(x)")]
    [InlineData("y,x,z 0,1e200,1e200 1,1,2 0,3,1", "y ~ x:z", "'x:z'|too large")]
    [InlineData("y,id 0,a 1,b 0,c 1,d 0,e 1,f 0,g 1,h 0,i 1,j", "y ~ .", "'id'|looks like an id|- id")]
    public void Data_that_cannot_be_fitted_is_refused_with_its_column_and_value(
        string rows,
        string formula,
        string words
    ) => Refused(() => Data.Fit(rows, formula), words.Split('|'));

    [Fact]
    public void Bad_weights_and_counts_name_their_row()
    {
        Refused(() => Data.Fit("y,w 0,1 1,-2", "y ~ 1", new() { Weights = "w" }), "'w' is -2", "row 2");
        Refused(() => Data.Fit("y,n 0,1 5,4", "y ~ 1", new() { Trials = "n" }), "more events than trials", "row 2");
        Refused(() => Data.Fit("y,n 0,1 0.5,4", "y ~ 1", new() { Trials = "n" }), "'y' is 0.5", "row 2");
    }

    [Fact]
    public void Missing_values_are_dropped_and_counted_by_column_or_refused()
    {
        const string Clean = "y,x,g,unused 0,1,a,NA 1,2,a,1 0,3,a,1 1,1,b,1 0,2,b,1 1,4,b,1",
            Holes = Clean + " 1,,a,1 NA,,z,1 0,2,,1";
        LogisticFit fit = Data.Fit(Holes, "y ~ x + g");
        SameFit(Data.Fit(Clean, "y ~ x + g"), fit);
        Assert.Equal((6, 3), (fit.Rows, fit.RowsDropped));
        Assert.Equal(
            new Dictionary<string, long>
            {
                ["y"] = 1,
                ["x"] = 2,
                ["g"] = 1,
            },
            fit.MissingByColumn
        );
        Refused(
            () => Data.Fit(Holes, "y ~ g + x - g", new() { Missing = MissingValues.Error }),
            "missing value in row"
        );
    }

    [Theory]
    [InlineData("bad good good", "good")]
    [InlineData("no Yes YES", "Yes")]
    [InlineData("false TRUE True", "TRUE")]
    public void The_later_text_is_the_event_and_the_summary_names_it(string values, string expected)
    {
        LogisticFit fit = Data.Fit("y " + values, "y ~ 1");
        Close(Math.Log(2), fit.Coefficients[0].Estimate);
        Assert.Contains($"y = {expected}", fit.ToString(), StringComparison.Ordinal);
        Close(
            -Math.Log(2),
            Data.Fit("y " + values, "y ~ 1", new() { Classes = [.. fit.Classes.Reverse()] }).Coefficients[0].Estimate
        );
    }

    [Theory]
    [InlineData("rent", "Rent.", true)]
    [InlineData("AA+", "AA-", false)]
    public void Levels_that_look_alike_stay_apart_with_a_warning(string one, string other, bool warned) =>
        Assert.Equal(
            warned,
            Data.Fit($"y,g 0,{one} 1,{one} 0,{other} 1,{other}", "y ~ g")
                .Warnings.Any(warning => warning.Contains("nearly alike", StringComparison.Ordinal))
        );

    [Fact]
    public void Narrow_types_and_plain_arrays_give_the_same_bits_as_float64()
    {
        (double[] y, double[][] x) = Data.Logistic(3000, 2);
        (float[] singles, int[] wholes) = (
            Array.ConvertAll(x[0], v => (float)v),
            Array.ConvertAll(x[1], v => (int)(10 * v))
        );
        using var table = new Table(
            ("y", Column.Wrap(Array.ConvertAll(y, v => v == 1))),
            ("x1", Column.Wrap(singles)),
            ("x2", Column.Wrap(wholes))
        );
        Assert.Equal(
            LogisticRegression
                .Fit([Array.ConvertAll(singles, v => (double)v), Array.ConvertAll(wholes, v => (double)v)], y)
                .Coefficients,
            LogisticRegression.Fit(table, "y ~ .").Coefficients
        );
    }

    [Fact]
    public void P_values_keep_their_digits_down_to_1e_minus_300()
    {
        // R: 2 * pnorm(-37) and pchisq(1380, 3, lower.tail = FALSE).
        Close(1.1451142445049e-299, Distributions.NormalTails(37), 1e-10, 0);
        Close(6.4417142547850e-299, Distributions.ChiSquareTail(1380, 3), 1e-10, 0);
    }

    [Fact]
    public void Collinearity_is_told_apart_from_near_separation()
    {
        (double[] y, double[][] x) = Data.Logistic(2000, 2);
        Conditioning collinear = Data.Fit(
            y,
            [x[0], [.. x[0].Zip(x[1], (a, b) => a + (0.01 * b))]],
            new() { Diagnostics = true }
        ).Conditioning;
        Conditioning steep = Data.Fit(
            new Random(2).Outcomes(2000, i => 100 * (x[0][i] - x[1][i])),
            x,
            new() { Diagnostics = true }
        ).Conditioning;
        Assert.StartsWith("The terms are collinear (kx > 30):", collinear.Message, StringComparison.Ordinal);
        Assert.StartsWith("The data is nearly separated", steep.Message, StringComparison.Ordinal);
        Assert.Contains(
            "blurs the intercept",
            Data.Fit(
                y,
                [
                    [.. x[0].Select(v => v + 100)],
                ],
                new() { Diagnostics = true }
            ).Conditioning.Message,
            StringComparison.Ordinal
        );
        Assert.Null(Data.Fit(y, x).Conditioning);
    }

    [Fact]
    public void Diagnostics_use_all_rows_when_the_fit_began_on_a_sample()
    {
        (double[] y, double[][] x) = Data.Logistic(300_000, 3);
        x[1] = [.. x[1].Select((v, i) => v + (i < 9000 ? 20 * x[0][i] : 0))];
        LogisticFit fast = Data.Fit(y, x, new() { Diagnostics = true }),
            plain = Data.Fit(y, x, new() { Diagnostics = true, Shortcuts = false });
        Close(plain["x2"].Vif, fast["x2"].Vif);
        Close(plain.Conditioning.Kw, fast.Conditioning.Kw, 1e-7);
        Assert.Equal(8, fast.GoodnessOfFit.HosmerLemeshow.Df);
    }

    [Theory]
    [InlineData("y,x,w 0,1,1e200 1,2,1e200", "y ~ x", "w", "too extreme for counts")]
    [InlineData("y,x,z 0,1,1 1,2,Inf 0,3,", "y ~ ifelse(x > 2, 0, z)", null, "must be finite")]
    [InlineData("y,x 0,1 1,2 0,3", "y ~ I(x %/% 2)", null, "floor(a / b)")]
    [InlineData("y,x 0,1 1,2 0,3", "y ~ ns(x, 2, Boundary.knots = c(1, 1))", null, "two different, finite numbers")]
    [InlineData("y,x 0,1 1,2 0,3", "y ~ lump(x * 1e17, 1)", null, "too many digits")]
    public void Rows_and_terms_that_cannot_be_fitted_are_refused_with_the_cause(
        string rows,
        string formula,
        string? weights,
        string cause
    ) => Refused(() => Data.Fit(rows, formula, new() { Weights = weights }), cause);

    [Fact]
    public void More_classes_than_the_limit_are_refused()
    {
        double[] y = [.. Enumerable.Range(0, Limits.Classes + 1).Select(k => (double)k)];
        Refused(() => Data.Fit(y, [y], new() { Model = ModelKind.Multinomial }), "at most 100 classes");
    }

    [Fact]
    public void A_fold_that_holds_the_only_event_is_refused() =>
        Refused(
            () => Data.Fit("y,x 0,1 0,2 1,3 0,4 0,5 0,6", "y ~ x", new() { Penalty = new() { Folds = 3 } }),
            "only one class"
        );
}
