namespace VectorEngine.Tests;

public class OwnershipTests
{
    // Long enough that a table read from a table shares its memory rather than copies it.
    private const int Rows = 40_000;

    private static readonly (double[] Y, double[][] X) Truth = Data.Logistic(Rows, 2);
    private static readonly LogisticFit Expected = Data.Fit(Truth.Y, Truth.X);
    private static readonly string[] Names = ["y", "x1", "x2"];

    [Fact]
    public void A_table_read_from_a_table_outlives_it()
    {
        using Swap leaks = Swap.NoLeaks();
        Table original = Pooled();
        using Table read = DataSource.From(original).ToTable();
        original.Dispose();
        AssertFits(read);
    }

    [Fact]
    public void Record_batches_that_are_used_in_place_may_be_disposed_as_soon_as_they_are_read()
    {
        static Apache.Arrow.RecordBatch Batch() =>
            new Apache.Arrow.RecordBatch.Builder()
                .Append("y", false, column => column.Double(values => values.AppendRange(Truth.Y)))
                .Append("x1", false, column => column.Double(values => values.AppendRange(Truth.X[0])))
                .Append("x2", false, column => column.Double(values => values.AppendRange(Truth.X[1])))
                .Build();

        static IEnumerable<Apache.Arrow.RecordBatch> Batches()
        {
            using Apache.Arrow.RecordBatch batch = Batch();
            yield return batch.Slice(0, Rows);
        }

        using Apache.Arrow.RecordBatch like = Batch();
        using Table table = DataSources.FromArrow(like.Schema, Batches()).ToTable();
        AssertHolds(table);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Disposing_one_of_two_tables_that_share_columns_leaves_the_other_whole(bool derivedFirst)
    {
        using Swap leaks = Swap.NoLeaks();
        using Table original = Pooled(),
            derived = Derived(original);
        (derivedFirst ? derived : original).Dispose();
        AssertFits(derivedFirst ? original : derived);
    }

    [Fact]
    public void A_table_disposes_the_columns_that_it_was_first_to_get_unless_it_is_refused()
    {
        using Swap leaks = Swap.NoLeaks();
        Column column = Column.From([1.0, 2]);
        Refused(() => new Table(("a", column), ("a", column)), "both named");
        var table = new Table(("a", column), ("b", column));
        Assert.Same(column, table["a"]);
        table.Dispose();
        Assert.Throws<ObjectDisposedException>(() => column[0]);
    }

    [Fact]
    public void A_table_is_usable_without_a_column_that_was_disposed()
    {
        using Swap leaks = Swap.NoLeaks();
        using Table table = Pooled();
        table["x2"].Dispose();
        Assert.Equal(FitStatus.Converged, LogisticRegression.Fit(table, "y ~ x1").Status);
        Assert.Throws<ObjectDisposedException>(() => LogisticRegression.Fit(table, "y ~ x2"));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void Every_use_after_Dispose_says_so(int rows)
    {
        var table = new Table(Names.Select(name => (name, Column.From(new double[rows]))));
        (Column column, DataSource source) = (table["x1"], DataSource.From(table));
        table.Dispose();
        Action[] uses =
        [
            () => _ = table["x1"],
            () => column.CopyTo(0, new double[rows]),
            () => Q.Sum(column),
            () => Q.Logit(column),
            () => _ = new Table(("x", column)),
            () => source.ToTable(),
            () => DataFiles.Write(source, new MemoryStream(), FileFormat.Csv),
            () => DataFiles.Write(source, new MemoryStream(), FileFormat.Parquet),
            () => LogisticRegression.Fit(table, "y ~ ."),
            () => LogisticRegression.Fit(source, "y ~ ."),
            () => LogisticRegression.FitPath(table, "y ~ ."),
            () => Expected.Model.Scores(table),
            () => Expected.Model.Evaluate(table),
            () => Expected.Model.Score(source).ToTable(),
        ];
        Assert.All(uses, use => Assert.Throws<ObjectDisposedException>(use));
    }

    [Fact]
    public void A_call_whose_table_is_disposed_while_it_runs_gives_the_right_answer()
    {
        using Swap leaks = Swap.NoLeaks();
        Table table = Pooled();
        var disposing = new Listener(() => table.Dispose());
        Assert.Equal(Estimates(Expected), Estimates(LogisticRegression.Fit(table, "y ~ .", null, disposing)));

        table = Pooled();
        LogisticFit penalised = LogisticRegression.FitPath(table, "y ~ .", [0.1, 0.01])[1];
        LogisticFit disturbed = LogisticRegression.FitPath(table, "y ~ .", [0.1, 0.01], null, disposing)[1];
        Assert.Equal(Estimates(penalised), Estimates(disturbed));
    }

    [Fact]
    public void A_spill_file_stays_open_for_the_tables_that_share_it()
    {
        using Swap leaks = Swap.NoLeaks();
        Table spilled = Spilled();
        Assert.Equal(0, spilled["x1"].Segments[0].Bytes);
        using Table derived = Derived(spilled),
            read = DataSource.From(spilled).ToTable();
        spilled.Dispose();
        AssertFits(derived);
        AssertFits(read);
    }

    [Fact]
    public void A_Dispose_on_another_thread_gives_the_right_answer_or_says_disposed()
    {
        using Swap leaks = Swap.NoLeaks();
        var random = new Random(1);
        for (int round = 0; round < 120; round++)
        {
            (Table table, int spins) = (Pooled(), random.Next(1 << random.Next(16)));
            var other = new Thread(() =>
            {
                Thread.SpinWait(spins);
                table.Dispose();
            });
            other.Start();
            Exception error = Record.Exception(() => Use(table, round));
            other.Join();
            Assert.True(error is null or ObjectDisposedException, error?.ToString());
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void No_sequence_of_calls_reads_memory_that_was_given_back(int seed)
    {
        using Swap leaks = Swap.NoLeaks();
        var random = new Random(seed);
        List<Table> all = [];
        HashSet<Table> disposed = [];
        for (int step = 0; step < 300; step++)
        {
            if (all.TakeLast(5).Count(table => !disposed.Contains(table)) < 2)
            {
                all.Add(random.Next(3) == 0 ? Spilled() : Pooled());
            }

            Table Pick() => all[^random.Next(1, Math.Min(all.Count, 5) + 1)];
            (Table table, Table other, int choice) = (Pick(), Pick(), random.Next(10));
            Action call = choice switch
            {
                0 => () => all.Add(Derived(table)),
                1 => () => all.Add(DataSource.From(table).ToTable()),
                2 => () => all.Add(new Table(("y", table["y"]), ("x1", other["x1"]), ("x2", Q.VsMul(table["x2"], 1)))),
                3 => () => all.Add(Expected.Model.Score(DataSource.From(table), new() { Keep = Names }).ToTable(Names)),
                _ => () => Use(table, random.Next()),
            };
            if (choice >= 7)
            {
                table.Dispose();
                disposed.Add(table);
            }
            else if (disposed.Contains(table) || (choice == 2 && disposed.Contains(other)))
            {
                Assert.Throws<ObjectDisposedException>(call);
            }
            else
            {
                call();
            }
        }

        foreach (Table table in all.Except(disposed))
        {
            AssertHolds(table);
            table.Dispose();
        }
    }

    private static Table Pooled() =>
        new(("y", Column.From(Truth.Y)), ("x1", Column.From(Truth.X[0])), ("x2", Column.From(Truth.X[1])));

    private static Table Derived(Table table) => new(Names.Select(name => (name, table[name])));

    private static Table Spilled()
    {
        using Table table = Pooled();
        DataSource source = DataSource.From(table);
        return source.Load(source.RequestFor(null, new Execution(1)) with { MemoryBudget = 1 });
    }

    private static void Use(Table table, int way)
    {
        using Table truth = Data.Of(Truth.Y, Truth.X);
        switch (way % 6)
        {
            case 0:
                AssertFits(table);
                break;
            case 1:
                Assert.True(Expected.Model.Scores(table).AsSpan().SequenceEqual(Expected.Model.Scores(truth)));
                break;
            case 2:
                Assert.Equal(Expected.Model.Evaluate(table).LogLoss, Expected.Model.Evaluate(truth).LogLoss);
                break;
            case 3:
                Assert.Equal(Q.SumProd(table["x1"], table["x2"]), Q.SumProd(truth["x1"], truth["x2"]));
                break;
            case 4:
                Assert.Equal(Estimates(Expected), Estimates(LogisticRegression.Fit(DataSource.From(table), "y ~ .")));
                break;
            default:
                AssertHolds(table);
                break;
        }
    }

    private static void AssertHolds(Table table)
    {
        double[][] values = [Truth.Y, .. Truth.X];
        for (int j = 0; j < values.Length; j++)
        {
            Assert.True(table[Names[j]].Values().AsSpan().SequenceEqual(values[j]));
        }
    }

    private static void AssertFits(Table table) =>
        Assert.Equal(Estimates(Expected), Estimates(LogisticRegression.Fit(table, "y ~ .")));

    private static double?[] Estimates(LogisticFit fit) => [.. fit.Coefficients.Select(term => (double?)term.Estimate)];

    private sealed class Listener(Action listen) : IProgress<WorkProgress>
    {
        public void Report(WorkProgress value) => listen();
    }
}
