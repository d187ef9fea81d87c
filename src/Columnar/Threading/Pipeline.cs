using System.Runtime.ExceptionServices;

namespace VectorEngine.Columnar.Threading;

/// <summary>
/// Takes items one at a time, works on several at once, and hands over the results in order, with a bounded number
/// under way. The consumer works too and only ever waits for a running thread, so a starved pool cannot hang it.
/// </summary>
/// <param name="threads">The most threads to use, the consumer's included.</param>
/// <param name="take">Gives the next item, or null at the end. It is never called from two threads at once.</param>
/// <param name="work">Turns an item, which it then owns, into a result.</param>
internal sealed class Pipeline<TItem, TResult>(int threads, Func<TItem?> take, Func<TItem, TResult> work)
    : IThreadPoolWorkItem,
        IDisposable
    where TItem : class
    where TResult : class, IDisposable
{
    private readonly object gate = new();
    private readonly Lock taking = new();
    private readonly ExecutionSettings settings = ExecutionSettings.Current;
    private readonly Dictionary<long, (TResult? Result, ExceptionDispatchInfo? Failure)> done = [];
    private long numbered,
        consumed;
    private int underWay,
        running,
        helpers;
    private bool ended;

    /// <summary>The next result, which the caller owns, or null at the end. A failure is thrown in its turn.</summary>
    public TResult? Next()
    {
        while (true)
        {
            lock (gate)
            {
                for (; helpers < threads - 1 && HasRoom; helpers++)
                {
                    ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
                }

                if (done.Remove(consumed, out var next))
                {
                    (consumed, underWay) = (consumed + 1, underWay - 1);
                    next.Failure?.Throw();
                    return next.Result;
                }

                if (!TryClaim())
                {
                    Monitor.Wait(gate);
                    continue;
                }
            }

            Produce();
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            ended = true;
            while (running > 0)
            {
                Monitor.Wait(gate);
            }

            foreach ((TResult? result, _) in done.Values)
            {
                result?.Dispose();
            }

            done.Clear();
        }
    }

    void IThreadPoolWorkItem.Execute()
    {
        using ExecutionSettings.Scope scope = settings.Enter();
        while (true)
        {
            lock (gate)
            {
                if (!TryClaim())
                {
                    helpers--;
                    return;
                }
            }

            Produce();
        }
    }

    private bool HasRoom => !ended && underWay < 3 * threads;

    private bool TryClaim()
    {
        bool room = HasRoom;
        (underWay, running) = room ? (underWay + 1, running + 1) : (underWay, running);
        return room;
    }

    private void Produce()
    {
        (TResult? Result, ExceptionDispatchInfo? Failure) outcome = default;
        long number = 0;
        try
        {
            TItem? item = null;
            lock (taking)
            {
                number = numbered++;
                try
                {
                    item = Volatile.Read(ref ended) ? null : take();
                }
                finally
                {
                    if (item is null)
                    {
                        Volatile.Write(ref ended, true);
                    }
                }
            }

            outcome.Result = item is null ? null : work(item);
        }
        catch (Exception error)
        {
            outcome.Failure = ExceptionDispatchInfo.Capture(error);
        }

        lock (gate)
        {
            (done[number], running) = (outcome, running - 1);
            Monitor.PulseAll(gate);
        }
    }
}
