namespace VectorEngine.Tests;

public class ThreadingTests
{
    [Fact]
    public void The_fold_gives_the_same_bits_for_any_number_of_threads()
    {
        double[] values = [.. new Random(1).Normals(500).Select(z => Math.Exp(20 * z) * Math.Sign(z))];
        double Sum(int threads)
        {
            using Sums sums = OrderedFold<Sums>.Run(
                values.Length,
                new Execution(threads),
                1,
                () => new Sums(1),
                (_, part, sum) =>
                {
                    Thread.SpinWait(part * 37 % 900);
                    sum.Totals[0] = values[part] * (part % 2 == 0 ? 1 : -1);
                }
            );
            return sums.Totals[0];
        }

        double serial = values.Select((value, part) => value * (part % 2 == 0 ? 1 : -1)).Aggregate((a, b) => a + b);
        Assert.All(new[] { 1, 2, 3, 8, 32 }, threads => Assert.Equal(serial, Sum(threads)));
    }

    [Fact]
    public void The_earliest_failure_is_the_one_thrown_and_nothing_leaks()
    {
        using Swap leaks = Swap.NoLeaks();
        Refused(
            () =>
                OrderedFold<Sums>.Run(
                    100,
                    new Execution(8),
                    8,
                    () => new Sums(1),
                    (_, part, _) =>
                        Thread.Sleep(part >= 7 && part != 40 ? throw new InputException($"part {part}.") : 1)
                ),
            "part 7."
        );
    }

    [Fact]
    public void Reading_and_fitting_finish_with_the_pool_starved_and_a_context_that_runs_nothing()
    {
        ThreadPool.GetMaxThreads(out int workers, out int ports);
        var release = new ManualResetEventSlim();
        LogisticFit fit = null;
        var caller = new Thread(() =>
        {
            SynchronizationContext.SetSynchronizationContext(new DeadContext());
            fit = LogisticRegression.Fit(
                DataFiles.Open(Data.Example("loans.csv")),
                "default ~ age + purpose",
                new() { Threads = 8 }
            );
        });
        using Swap blocks = Swap.BlockRows(16),
            chunks = Swap.ChunkBytes(512);
        int capped = Math.Max(Environment.ProcessorCount, ThreadPool.ThreadCount),
            blocked = capped + 4;
        try
        {
            Assert.True(ThreadPool.SetMaxThreads(capped, ports));
            for (int i = 0; i < blocked; i++)
            {
                ThreadPool.UnsafeQueueUserWorkItem(_ => SpinWait.SpinUntil(() => release.IsSet), null);
            }

            caller.Start();
            Assert.True(caller.Join(TimeSpan.FromMinutes(2)));
        }
        finally
        {
            release.Set();
            ThreadPool.SetMaxThreads(workers, ports);
        }

        Assert.Equal(FitStatus.Converged, fit.Status);
    }

    [Fact]
    public void Cancelling_stops_a_fit_and_leaks_nothing()
    {
        using Swap leaks = Swap.NoLeaks();
        using var cancellation = new CancellationTokenSource();
        var progress = new Listener(step =>
            (step.Stage.StartsWith("Fitting", StringComparison.Ordinal) ? cancellation : null)?.Cancel()
        );
        Assert.Throws<OperationCanceledException>(() =>
            LogisticRegression.Fit(
                DataFiles.Open(Data.Example("loans.csv")),
                "default ~ age",
                null,
                progress,
                cancellation.Token
            )
        );
    }

    private sealed class DeadContext : SynchronizationContext
    {
        public override void Post(SendOrPostCallback d, object state) { }
    }

    private sealed class Listener(Action<WorkProgress> listen) : IProgress<WorkProgress>
    {
        public void Report(WorkProgress value) => listen(value);
    }
}
