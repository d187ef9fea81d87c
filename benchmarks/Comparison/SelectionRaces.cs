using System.Diagnostics;
using static VectorEngine.Benchmarks.FitRaces;
using static VectorEngine.Benchmarks.Race;

namespace VectorEngine.Benchmarks;

/// <summary>Stepwise selection, where the real effects are of nearly one size, so that many candidates run close.</summary>
internal static class SelectionRaces
{
    public static void Backward(Race race)
    {
        int rows = Rows(20_000);
        using Table table = Make(Shape.Narrow with { Rows = rows, Columns = 40 }, effects: 10, race);
        FitOptions options = Options with { Select = SelectionDirection.Backward };
        double ours = Time(() => Fit(table, options), 21);

        // R prints the numbers of the columns that it kept, and its deviance.
        LogisticFit fit = Fit(table, options);
        Entry[] peers = race.Outside(
            "r-step",
            [fit.Deviance, .. fit.Selection!.Terms.Select(term => Parse(term[1..]))]
        );
        if (peers.Any(peer => !(peer.Error < 1e-4)))
        {
            throw new InvalidOperationException("R's step chose other terms.");
        }

        race.Beat($"Backward selection by AIC, {Show.Count(rows)} × 40", ours, 100, peers);
    }

    public static void Forward(Race race)
    {
        const int Effects = 20;
        int rows = Rows(1_000_000);
        Shape shape = Shape.Narrow with { Rows = rows, Columns = 500 };
        shape = Environment.GetEnvironmentVariable("SHARED") is { } a ? shape with { A = Parse(a) } : shape;
        using Table table = Make(shape, Effects, null);
        FitOptions options = Options with { Select = SelectionDirection.Forward, Criterion = Criterion.Bic };
        double all = Time(() => Fit(table), 3);
        long started = Stopwatch.GetTimestamp();
        LogisticFit fit = Fit(table, options);
        double ours = Stopwatch.GetElapsedTime(started).TotalSeconds;
        if (Real(shape, Effects).Any(j => !fit.Selection!.Terms.Contains($"x{j + 1}")))
        {
            throw new InvalidOperationException($"A real effect is not in {fit.Formula}.");
        }

        race.Within($"Forward selection by BIC, {Show.Count(rows)} × 500", ours, 10, new("one fit of all 500", all));
    }

    public static void Screening(Race race)
    {
        const int Effects = 20;
        int rows = Rows(1_000_000);
        Shape shape = Shape.Narrow with { Rows = rows, Columns = 500 };
        using Table table = Make(shape, Effects, null);
        Screening Screen() => LogisticRegression.Screen(table, "y ~ .", Options);
        Screening? found = null;
        (double ours, double all) = Time(() => found = Screen(), () => Fit(table), 1);
        if (!found!.Variables.Take(Effects / 2).All(v => Real(shape, Effects).Contains((int)Parse(v.Term[1..]) - 1)))
        {
            throw new InvalidOperationException("A column with no effect of its own is among the strongest.");
        }

        race.Within($"Screening, {Show.Count(rows)} × 500", ours, 1, new("one fit of all 500", all));
    }

    public static void Validation(Race race)
    {
        (double[] y, double[][] x) = Shape.Tall.Make();
        using Table table = Shape.TableOf(y, x);
        (double ours, double one) = Time(() => Fit(table, Options with { Validate = 5 }), () => Fit(table), 3);
        race.Within("A fit with `--validate 5`, tall", ours, 5, new("one fit", one));
    }

    /// <summary>ROWS in the environment shortens a table, since one is 4 GB and the other keeps R busy for long.</summary>
    private static int Rows(int full) =>
        Environment.GetEnvironmentVariable("ROWS") is { } given ? (int)Parse(given) : full;

    private static int[] Real(Shape shape, int effects) =>
        [.. Enumerable.Range(0, effects).Select(k => k * shape.Columns / effects)];

    /// <summary>The slopes run from 0.2 to 0.4, and every third is negative.</summary>
    private static Table Make(Shape shape, int effects, Race? peers)
    {
        double[][] x = shape.Predictors();
        int[] real = Real(shape, effects);
        double[] slopes = [.. real.Select((_, k) => (k % 3 == 2 ? -1 : 1) * (0.2 + (0.2 * k / (effects - 1))))];
        double[] y = Shape.Outcomes(shape.Rows, i => real.Select((j, k) => slopes[k] * x[j][i]).Sum() - 1);
        peers?.Share(y, x);
        return new([("y", Column.Wrap(y)), .. x.Select((column, j) => ($"x{j + 1}", Column.Wrap(column)))]);
    }
}
