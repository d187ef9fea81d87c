using static VectorEngine.Benchmarks.Duck;

namespace VectorEngine.Benchmarks;

/// <summary>Scoring the flights from Parquet to CSV, against DuckDB with a join for each factor.</summary>
internal static class ScoringRace
{
    /// <summary>The two differ only by the order of a sum of four numbers, and by their exponentials.</summary>
    private const double CloseEnough = 1e-12;

    private static readonly string[] Kept = ["date", "delay", "distance", "origin", "destination"];

    public static void Run(Race race, LevelSettings settings)
    {
        (string flights, string ours, string theirs) = (race["flights.parquet"], race["ours.csv"], race["theirs.csv"]);
        FlightData.Write(settings.Scale, flights);

        // The ridge gives every level a finite estimate.
        using Table table = Workload.Flights.Make(settings.Scale);
        LogisticFit fit = LogisticRegression.Fit(table, Workload.Flights.Formula, PeerRaces.RidgeFor(table));
        var options = new ScoreOptions { Threads = Race.Threads, Keep = Kept };
        void Score() => DataFiles.Write(fit.Model.Score(DataFiles.Open(flights), options), ours);
        const string Work = "flights, scored from Parquet to CSV with five kept columns";
        if (!settings.Peers.Contains("duckdb"))
        {
            race.Beat(Work, Race.Time(Score, settings.Repeats), 1, []);
            return;
        }

        using var duck = new Duck();
        AddEffects(duck, fit, "hours", "factor(hour)", "integer");
        AddEffects(duck, fit, "days", "day", "varchar");
        AddEffects(duck, fit, "routes", "route", "varchar");

        // A join may reorder the rows, and DuckDB is not made to pay for putting them back.
        string query = $"""
            copy (
                select {string.Join(", ", Kept)},
                    1 / (1 + exp(-({fit["(Intercept)"].Estimate:e17} + coalesce(hours.effect, 0)
                        + coalesce(days.effect, 0) + coalesce(routes.effect, 0)))) as probability,
                    (probability >= 0.5)::integer as class
                from read_parquet({Quoted(flights)}) as flights
                left join hours on hours.level = flights.hour
                left join days on days.level = flights.day
                left join routes on routes.level = flights.route
            ) to {Quoted(theirs)}
            """;
        (double seconds, double peer) = Race.Time(Score, () => duck.Run(query), settings.Repeats);
        static string Sorted(string path) => $"(select probability from read_csv({Quoted(path)}) order by 1)";
        object? worst = duck.Run(
            $"""
            select max(coalesce(abs(a.probability - b.probability), 1))
            from {Sorted(ours)} as a positional join {Sorted(theirs)} as b
            """
        );
        if (worst is not (double and <= CloseEnough))
        {
            throw new InvalidOperationException($"Our probabilities differ from DuckDB's by {worst}.");
        }

        race.Beat(Work, seconds, 1, [new("DuckDB", peer)]);
    }

    private static void AddEffects(Duck duck, LogisticFit fit, string table, string term, string type)
    {
        IEnumerable<string> rows = fit
            .Coefficients.Where(c => c.Term.StartsWith(term + "[", StringComparison.Ordinal))
            .Select(c => $"insert into {table} values ({Quoted(c.Term[(term.Length + 1)..^1])}, {c.Estimate:e17});");
        duck.Run($"create table {table} (level {type}, effect double); {string.Concat(rows)}");
    }
}
