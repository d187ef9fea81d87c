using System.Numerics.Tensors;
using VectorEngine.Examples;
using static VectorEngine.Benchmarks.Race;
using static VectorEngine.Columnar.Expr;

namespace VectorEngine.Benchmarks;

/// <summary>Lazy expressions: the Newton step, a chain of operators, and a query.</summary>
internal static class ExpressionRaces
{
    private const int Rows = 20_000_000,
        Groups = 1000;

    private static readonly ComputeOptions Compute = new() { Threads = Threads };

    public static void Run(Race race)
    {
        Chain(race);
        Query(race);
    }

    public static void Newton(Race race)
    {
        Newton(race, Shape.Narrow);
        Newton(race, Shape.Tall);
    }

    private static void Newton(Race race, Shape shape)
    {
        (double[] y, double[][] x) = shape.Make();
        using Table table = Shape.TableOf(y, x);
        Expr[] columns = [1, .. table.Columns.Skip(1)];
        (double[] ours, double[] plain) = ([], []);
        (double inQ, double solver) = Time(
            () => ours = NewtonInQ.Fit(columns, table["y"], Compute),
            () => plain = Estimates(FitRaces.Fit(table, Options with { Shortcuts = false })),
            3
        );
        Agree(Distance(ours, plain), 1e-8);
        race.Within(
            $"Newton's method as expressions, {shape.Name}",
            inQ,
            1.5,
            new("the solver's plain Newton", solver)
        );
    }

    /// <summary>The peer has a half of the rows on each thread, and works in place in a result that exists already.</summary>
    private static void Chain(Race race)
    {
        double[] Positive(int seed) =>
            [.. Enumerable.Range(0, Rows).Select(row => 0.5 + (100 * Scramble.Uniform(row, seed)))];
        using Column a = Column.From(Positive(1)),
            b = Column.From(Positive(2)),
            c = Column.From(Positive(3)),
            theirs = Column.Allocate(Rows);
        void Peer() => Workers.For(Threads, Threads, thread =>
            {
                // Both sides have the pool's memory, whose segments these pieces do not cross.
                for (
                    int start = thread * (Rows / Threads), end = start + (Rows / Threads), count;
                    start < end;
                    start += count
                )
                {
                    (ReadOnlyMemory<double> run, long first) = a.RunAt(start);
                    count = (int)Math.Min(end, first + run.Length) - start;
                    Span<double> result = theirs.Writable(start, count);
                    TensorPrimitives.Divide<double>(a.Writable(start, count), b.Writable(start, count), result);
                    TensorPrimitives.Add(result, 1, result);
                    TensorPrimitives.Log<double>(result, result);
                    TensorPrimitives.Multiply<double>(result, c.Writable(start, count), result);
                }
            });

        Expr chain = ((a / b) + 1).Log() * c;
        (double seconds, double peer) = Time(() => chain.ToColumn(Compute).Dispose(), Peer);
        Agree(((chain / theirs) - 1).Abs().IfMissing(1).Max().Compute(), 1e-14);
        race.Beat("`log(a / b + 1) * c`, 20M rows", seconds, 2, [new("TensorPrimitives, call after call", peer)]);
    }

    private static void Query(Race race)
    {
        using var duck = new Duck();
        duck.Run(
            $"""
            create table t as select (hash(i, 1) % {Groups})::integer as g, (hash(i, 2) % 100000) / 10.0 as amount,
              1000 + (hash(i, 3) % 100000) / 1.0 as income, (18 + hash(i, 4) % 60)::integer as age from range({Rows}) r(i);
            copy t to {Duck.Quoted(race["query.parquet"])} (compression uncompressed)
            """
        );
        using Table table = DataFiles.Open(race["query.parquet"]).ToTable();
        File.Delete(race["query.parquet"]);
        const string Sql =
            "select g, count(ratio) as n, sum(ratio) as total, avg(amount) as mean "
            + "from (select *, amount / income as ratio from t where age > 30) group by g order by g";
        Table Ours() =>
            table
                .Filter(Col("age") > 30)
                .With("ratio", Col("amount") / Col("income"))
                .GroupBy(
                    ["g"],
                    [("n", Col("ratio").Count()), ("total", Col("ratio").Sum()), ("mean", Col("amount").Mean())],
                    Compute
                );

        (double seconds, double peer) = Time(() => Ours().Dispose(), () => duck.Run(Sql));
        using Table groups = Ours();
        double check = ((groups["g"] + 1) * groups["total"] * groups["mean"] / groups["n"]).Sum().Compute();
        Agree(Math.Abs((check / (double)duck.Run($"select sum((g + 1) * total * mean / n) from ({Sql})")!) - 1), 1e-11);
        race.Beat(
            "Filter, derive and group, 20M rows in 1,000 groups",
            seconds,
            1,
            [new("DuckDB, on its own table", peer)]
        );
    }

    private static void Agree(double distance, double tolerance)
    {
        if (!(distance <= tolerance))
        {
            throw new InvalidOperationException($"Our answer differs from the peer's by {distance}.");
        }
    }
}
