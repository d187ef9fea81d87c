using System.Runtime.ExceptionServices;

namespace VectorEngine.Columnar.Threading;

/// <summary>
/// Runs work on the calling thread and on whichever pool threads arrive in time. The caller never waits for a thread
/// that has not started, so a starved pool or a single-threaded synchronisation context only costs speed.
/// </summary>
internal sealed class Workers : IThreadPoolWorkItem
{
    private readonly object gate = new();
    private readonly ExecutionSettings settings = ExecutionSettings.Current;
    private Action<int>? body;
    private int joined,
        running;
    private ExceptionDispatchInfo? failure;

    private Workers(Action<int> body) => this.body = body;

    /// <summary>
    /// Calls the body with a distinct number below <paramref name="threads"/>; only number 0 is sure to run.
    /// </summary>
    public static void Run(int threads, Action<int> body)
    {
        if (threads <= 1)
        {
            body(0);
            return;
        }

        var workers = new Workers(body);
        for (int i = 1; i < threads; i++)
        {
            ThreadPool.UnsafeQueueUserWorkItem(workers, preferLocal: false);
        }

        try
        {
            body(0);
        }
        finally
        {
            workers.Close();
        }

        workers.failure?.Throw();
    }

    /// <summary>Calls the body once for each index, in no fixed order.</summary>
    public static void For(int count, int threads, Action<int> body)
    {
        int next = -1;
        Run(Math.Min(threads, count), _ =>
        {
            int i;
            while ((i = Interlocked.Increment(ref next)) < count)
            {
                body(i);
            }
        });
    }

    void IThreadPoolWorkItem.Execute()
    {
        Action<int>? work;
        int number;
        lock (gate)
        {
            if ((work = body) is null)
            {
                return;
            }

            number = ++joined;
            running++;
        }

        try
        {
            using ExecutionSettings.Scope scope = settings.Enter();
            work(number);
        }
        catch (Exception error)
        {
            Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
        }

        lock (gate)
        {
            running--;
            Monitor.PulseAll(gate);
        }
    }

    private void Close()
    {
        // Helpers are usually moments from done, and waking a sleeping thread costs more than that.
        var spin = new SpinWait();
        while (Volatile.Read(ref running) > 0 && spin.Count < 200)
        {
            spin.SpinOnce(sleep1Threshold: -1);
        }

        lock (gate)
        {
            body = null;
            while (running > 0)
            {
                Monitor.Wait(gate);
            }
        }
    }
}
