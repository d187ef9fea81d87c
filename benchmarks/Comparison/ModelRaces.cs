using static VectorEngine.Benchmarks.FitRaces;
using static VectorEngine.Benchmarks.Race;

namespace VectorEngine.Benchmarks;

/// <summary>The other models. Each peer runs at several tolerances, and its quickest run that comes close enough to the exact answer counts.</summary>
internal static class ModelRaces
{
    private const double CloseEnough = 1e-4;

    public static void Lasso(Race race)
    {
        (double[] y, double[][] x) = (Shape.Narrow with { Rows = 200_000, Columns = 200 }).Make();
        using Table table = Shape.TableOf(y, x);
        IReadOnlyList<LogisticFit> path = [];
        double ours = Time(() => path = LogisticRegression.FitPath(table, "y ~ .", null, Options), 5);

        // The exact path is ours at the tolerance of a single fit.
        var execution = new Execution(Threads);
        PenaltyPath tight = PenaltyPath.Find(
            DesignOf(table, execution),
            new BinomialModel(Link.Logit),
            1,
            new SolverOptions(execution)
        )!;
        double[] exact = [.. path.SelectMany(fit => tight.MoveTo(fit.Penalty!.Lambda, slack: 0.01).Parameters)];
        race.Share(y, x);
        Matched(
            race,
            "Lasso path of 100, 200k × 200",
            new("VectorEngine", ours, Distance(exact, path.SelectMany(Estimates))),
            3,
            race.Outside("r-glmnet", exact)
        );
    }

    public static void Probit(Race race)
    {
        (double[] y, double[][] x) = Shape.Tall.Make();
        using Table table = Shape.TableOf(y, x);
        FitOptions options = Options with { Link = LinkFunction.Probit };
        LogisticFit plain = Fit(table, options with { Shortcuts = false });
        Verify(Fit(table, options), plain);
        race.Share(y, x);

        // Our runs stand on both sides of the peer's, in which a shared machine's speed drifts.
        double Ours() => Time(() => Fit(table, options), 5);
        (double before, Entry[] peers, double after) = (Ours(), race.Outside("probit", Estimates(plain)), Ours());
        Matched(race, "Probit, tall", new("VectorEngine", (before + after) / 2), 20, peers);
    }

    public static void Firth(Race race)
    {
        (double[] y, double[][] x) = (Shape.Narrow with { Rows = 100_000, Columns = 50 }).Make();
        using Table table = Shape.TableOf(y, x);
        FitOptions options = Options with { Firth = true };
        double ours = Time(() => Fit(table, options));
        race.Share(y, x);
        Matched(
            race,
            "Firth, 100k × 50",
            new("VectorEngine", ours),
            20,
            race.Outside("r-brglm2", Estimates(Fit(table, options)))
        );
    }

    public static void Multinomial(Race race)
    {
        double[][] x = (Shape.Narrow with { Rows = 500_000, Columns = 30 }).Predictors(),
            slopes = [.. Enumerable.Range(1, 5).Select(k => Shape.Normals(30, 1000 * k * k))];
        var random = new Random(1);

        // The largest predictor plus Gumbel noise follows the multinomial model.
        double[] y =
        [
            .. x[0]
                .Select(
                    (_, i) =>
                        (double)
                            Enumerable
                                .Range(0, 5)
                                .MaxBy(k =>
                                    (0.25 * slopes[k].Select((b, j) => b * x[j][i]).Sum())
                                    - Math.Log(-Math.Log(random.NextDouble()))
                                )
                ),
        ];
        using Table table = Shape.TableOf(y, x);
        FitOptions options = Options with { Model = ModelKind.Multinomial };
        LogisticFit plain = Fit(table, options with { Shortcuts = false });
        Verify(Fit(table, options), plain);
        double ours = Time(() => Fit(table, options));
        race.Share(y, x);
        var peer = new Lazy<MlNet>(() => new MlNet(y, x));
        Entry[] peers =
        [
            .. new[] { 1e-5f, 1e-7f }.SelectMany(tolerance =>
                Inside(
                    $"ML.NET L-BFGS, tolerance {tolerance:0e+0}",
                    () => () => peer.Value.FitClasses(tolerance),
                    Estimates(plain)
                )
            ),
        ];
        Matched(
            race,
            "Multinomial of 5 classes, 500k × 30",
            new("VectorEngine", ours),
            3,
            [.. peers, .. race.Outside("multinomial", Estimates(plain))]
        );
    }

    private static void Matched(Race race, string work, Entry ours, double target, Entry[] peers)
    {
        race.List(work, ours.Error is null ? peers : [ours, .. peers]);
        race.Beat(
            work,
            ours.Error > CloseEnough ? throw new InvalidOperationException($"Our error is {ours.Error}.") : ours.Value,
            target,
            [.. peers.Where(peer => peer.Error <= CloseEnough)]
        );
    }
}
