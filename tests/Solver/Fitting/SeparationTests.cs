namespace VectorEngine.Tests;

public class SeparationTests
{
    [Theory]
    [InlineData("plain", 1500)]
    [InlineData("scaled", 1500)]
    [InlineData("weights and trials", 700)]
    [InlineData("guessing", 700)]
    public void The_verdict_the_rows_and_the_terms_match_exact_arithmetic(string kind, int problems)
    {
        SeparationKind[] verdicts =
        [
            .. Enumerable.Range(0, problems).Select(seed => CheckProblem(kind, seed)).OfType<SeparationKind>(),
        ];
        Assert.All(Enum.GetValues<SeparationKind>(), verdict =>
            Assert.True(verdicts.Count(v => v == verdict) > problems / 20)
        );
    }

    [Fact]
    [Trait("Layer", "Simd")]
    public void A_separated_level_gets_no_estimate_and_the_others_come_from_the_remaining_rows()
    {
        const string Rest = "y,g 0,a 0,a 1,a 0,b 1,b 1,b";
        LogisticFit fit = Data.Fit(Rest + " 0,c 0,c", "y ~ g"),
            rest = Data.Fit(Rest, "y ~ g");
        Assert.Equal((FitStatus.Separated, SeparationKind.QuasiComplete), (fit.Status, fit.Separation.Kind));
        Assert.Equal([6, 7], fit.Separation.ListRows());
        Assert.Equal(new Coefficient { Term = "g[c]", Divergence = -1 }, fit["g[c]"]);
        Assert.Null(fit.LikelihoodRatio);
        Assert.Null(fit.Factors[0].Wald);
        Close(rest["g[b]"].StdError, fit["g[b]"].StdError);
        Assert.Contains("FitOptions.Firth", fit.Separation.Message, StringComparison.Ordinal);
        using Table levels = Data.Rows("g a b c");
        Close([1 / 3.0, 2 / 3.0, 0], fit.Model.Scores(levels), 1e-9, 0);
    }

    [Fact]
    [Trait("Layer", "Simd")]
    public void Saturated_rows_are_counted_and_called_harmless()
    {
        Separation verdict = Data.Fit("y,x 0,1 0,2 1,3 0,4 1,5 1,1000 0,-1e6", "y ~ x").Separation;
        Assert.Equal((SeparationKind.None, 2), (verdict.Kind, verdict.SaturatedRows));
        Assert.Contains("harmless", verdict.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1e-3)]
    [InlineData(1e-7)]
    [InlineData(1e-11)]
    public void The_narrowest_gap_or_overlap_decides(double gap)
    {
        double[] y = [0, 0, 0, 1, 1, 1];
        Assert.Equal(
            SeparationKind.Complete,
            Data.Fit(
                y,
                [
                    [1, 2, 3, 3 + gap, 4, 5],
                ]
            ).Separation.Kind
        );
        Assert.Equal(
            SeparationKind.None,
            Data.Fit(
                y,
                [
                    [1, 2, 3, 3 - gap, 4, 5],
                ]
            ).Separation.Kind
        );
    }

    [Fact]
    public void A_gap_of_a_few_roundings_is_called_undecided()
    {
        LogisticFit fit = Data.Fit(
            [0, 0, 0, 1, 1, 1],
            [
                [1, 2, 3, 3 + 1e-13, 4, 5],
            ]
        );
        Assert.Equal((FitStatus.NotConverged, null), (fit.Status, fit.Separation.Kind));
        Assert.All(fit.Coefficients, c => Assert.Null(c.P));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Separation_is_found_among_many_rows(bool inference)
    {
        (double[] y, double[][] x) = Data.Logistic(200_000, 30);
        int[] rare = [.. Enumerable.Range(0, y.Length).Where(i => y[i] == 1).Skip(999).Take(7)];
        double[] level = new double[y.Length];
        Array.ForEach(rare, i => level[i] = 1);
        LogisticFit quasi = Data.Fit(y, [.. x, level], new() { Inference = inference });
        Assert.Equal(rare.Select(i => (long)i), quasi.Separation.ListRows());
        Assert.Equal(["x31"], quasi.Separation.Terms);

        double[] sides = [.. x[0].Zip(x[1], (a, b) => a + b > 0.3 ? 1.0 : 0)];
        using Table table = Data.Of(sides, x);
        LogisticFit complete = LogisticRegression.Fit(table, "y ~ .", new() { Inference = inference });
        Assert.Equal(SeparationKind.Complete, complete.Separation.Kind);
        Assert.Equal(sides, complete.Model.Scores(table));
    }

    [Theory]
    [InlineData(ModelKind.Multinomial)]
    [InlineData(ModelKind.Ordinal)]
    public void Models_of_three_classes_converge_exactly_when_their_comparisons_overlap(ModelKind kind)
    {
        int separated = 0;
        for (int seed = 0; seed < 300; seed++)
        {
            var random = new Random(seed);
            int[][] x =
            [
                .. Enumerable.Range(0, random.Next(7, 13)).Select(_ => new[] { 1, random.Next(-2, 3), random.Next(2) }),
            ];
            int[] y =
            [
                .. x.Select(
                    (row, i) =>
                        i < 3 ? i
                        : seed % 2 == 0 ? random.Next(3)
                        : Math.Clamp(row[1] + random.Next(0, 3), 0, 2)
                ),
            ];
            IEnumerable<int[]> Comparisons(int[] row, int own) =>
                kind == ModelKind.Ordinal
                    ? Enumerable
                        .Range(own - 1, 2)
                        .Where(cut => cut is 0 or 1)
                        .Select(cut =>
                            Array.ConvertAll([1 - cut, cut, -row[1], -row[2]], (int v) => cut == own ? v : -v)
                        )
                    : Enumerable
                        .Range(0, 3)
                        .Where(k => k != own)
                        .Select(k =>
                            (int[])
                                [
                                    .. Enumerable
                                        .Range(1, 2)
                                        .SelectMany(e =>
                                            row.Select(v =>
                                                e == own ? v
                                                : e == k ? -v
                                                : 0
                                            )
                                        ),
                                ]
                        );
            bool expected = ExactSeparation.Of([.. x.Zip(y, Comparisons).SelectMany(rows => rows)]).Contains(true);
            LogisticFit fit = Data.Fit(
                [.. y.Select(v => (double)v)],
                [
                    [.. x.Select(row => (double)row[1])],
                    [.. x.Select(row => (double)row[2])],
                ],
                new() { Model = kind }
            );
            Assert.True(fit.Status == (expected ? FitStatus.Separated : FitStatus.Converged), $"seed {seed}: {fit}");
            Assert.Equal(expected, fit.Coefficients.Any(c => c.Divergence is not null));
            separated += expected ? 1 : 0;
        }

        Assert.InRange(separated, 10, 290);
    }

    /// <summary>Small whole numbers give many ties and duplicates.</summary>
    private static SeparationKind? CheckProblem(string kind, int seed)
    {
        var random = new Random(seed);
        (int n, int p, int range, bool intercept, bool grouped) = (
            random.Next(3, 15),
            random.Next(1, 5),
            random.GetItems<int>([1, 1, 2, 4, 30], 1)[0],
            random.Next(4) > 0,
            kind == "weights and trials"
        );
        int[][] x =
        [
            .. Enumerable
                .Range(0, n)
                .Select(_ =>
                    (int[])[intercept ? 1 : 0, .. Enumerable.Range(0, p).Select(_ => random.Next(-range, range + 1))]
                ),
        ];
        double[] trials = [.. x.Select(_ => grouped ? random.Next(1, 3) : 1.0)],
            weights = [.. x.Select(_ => grouped ? random.GetItems<double>([0, 0.25, 1, 1, 1000], 1)[0] : 1)];
        double[] y = [.. x.Select((row, i) => random.Outcomes((int)trials[i], _ => 2.0 * row[1] / range).Sum())];
        (int Row, int[] Signed)[] signed =
        [
            .. Enumerable
                .Range(0, 2 * n)
                .Where(k => weights[k / 2] > 0 && (k % 2 == 0 ? y[k / 2] > 0 : y[k / 2] < trials[k / 2]))
                .Select(k => (k / 2, Array.ConvertAll(x[k / 2], v => k % 2 == 0 ? v : -v))),
        ];
        if (Kernel.SumProd(y, weights) == 0 || Kernel.SumProd(y, weights) == Kernel.SumProd(trials, weights))
        {
            return null;
        }

        double[][] columns =
        [
            .. Enumerable
                .Range(1, p)
                .Select(j =>
                {
                    (double scale, double shift) =
                        kind == "scaled"
                            ? (Math.Pow(10, random.Next(-12, 13)), intercept && random.Next(3) == 0 ? 1e8 : 0)
                            : (1, 0);
                    return Array.ConvertAll(x, row => shift == 0 ? row[j] * scale : row[j] + shift);
                }),
        ];
        LogisticFit fit = Data.Fit(
            y,
            [.. columns, trials, weights],
            new()
            {
                Trials = $"x{p + 1}",
                Weights = $"x{p + 2}",
                Tuning = kind == "guessing" ? solver => solver with { LeastColumnsToGuess = 1 } : null,
            },
            intercept ? "y ~ ." : "y ~ . - 1"
        );
        long[] rows =
        [
            .. signed
                .Zip(ExactSeparation.Of([.. signed.Select(s => s.Signed)]))
                .Where(pair => pair.Second)
                .Select(pair => (long)pair.First.Row),
        ];
        SeparationKind expected =
            rows.Length == 0 ? SeparationKind.None
            : rows.Length == signed.Length ? SeparationKind.Complete
            : SeparationKind.QuasiComplete;
        Assert.True(
            expected == fit.Separation.Kind && rows.SequenceEqual(fit.Separation.ListRows()),
            $"seed {seed}: expected {expected} in rows {string.Join(' ', rows)}\n{fit}"
        );

        // A term is identified when leaving it out lowers the rank of the remaining rows. A shift changes what the intercept means.
        int[] kept =
        [
            .. fit.Coefficients.Index().Where(c => !c.Item.Aliased).Select(c => c.Index + (intercept ? 0 : 1)),
        ];
        int[][] remaining = [.. signed.Where(s => !rows.Contains(s.Row)).Select(s => s.Signed)];
        Assert.Equal(ExactSeparation.Rank(signed.Select(s => s.Signed), [.. Enumerable.Range(0, p + 1)]), kept.Length);
        foreach (int j in kept.Where(j => j > 0 || kind != "scaled"))
        {
            bool identified =
                ExactSeparation.Rank(remaining, [.. kept.Except([j])]) < ExactSeparation.Rank(remaining, kept);
            Assert.True(
                identified == fit.Coefficients[j - (intercept ? 0 : 1)].StdError.HasValue,
                $"seed {seed}, column {j}\n{fit}"
            );
        }

        return expected;
    }
}
