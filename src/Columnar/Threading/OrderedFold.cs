using System.Runtime.ExceptionServices;

namespace VectorEngine.Columnar.Threading;

/// <summary>Plain data that summarises some rows, and can take in the summary of the rows that follow.</summary>
[Travels]
internal interface ISummary<in TSelf>
{
    void Merge(TSelf later);
}

/// <summary>A summary that is too large to make afresh for each part.</summary>
internal interface IReusable
{
    /// <summary>Makes this the summary of no rows.</summary>
    void Clear();
}

/// <summary>
/// Summarises numbered parts in parallel and merges them strictly in order, so the result, and which error is thrown,
/// never depend on the number of threads or on their timing.
/// </summary>
internal sealed class OrderedFold<T>
    where T : class, ISummary<T>
{
    private readonly object gate = new();
    private readonly Stack<T> free = new();
    private readonly List<T> created = [];
    private readonly T?[] finished;
    private readonly int parts;
    private readonly Func<T> create;
    private readonly Action<int, int, T> summarise;
    private readonly CancellationToken cancellation;
    private T? total;
    private int claimed,
        merged,
        failedPart = int.MaxValue;
    private bool merging;
    private ExceptionDispatchInfo? failure;

    private OrderedFold(
        int parts,
        int window,
        Func<T> create,
        Action<int, int, T> summarise,
        CancellationToken cancellation
    )
    {
        (this.parts, this.create, this.summarise, this.cancellation) = (parts, create, summarise, cancellation);
        finished = new T?[window];
    }

    /// <summary>
    /// Returns the merged summary. The caller owns it; any other that is disposable has been disposed.
    /// </summary>
    /// <param name="spare">How many finished summaries may wait for an earlier part before threads do.</param>
    /// <param name="summarise">Takes a worker's number, a part's number and an empty summary to fill.</param>
    public static T Run(int parts, Execution execution, int spare, Func<T> create, Action<int, int, T> summarise)
    {
        if (parts == 1)
        {
            return RunOne(execution, create(), summarise);
        }

        int threads = Math.Clamp(parts, 1, execution.Threads);
        var fold = new OrderedFold<T>(parts, threads + spare, create, summarise, execution.Cancellation);
        Workers.Run(threads, fold.Work);
        foreach (T summary in fold.created)
        {
            if (summary != fold.total || fold.failure is not null)
            {
                (summary as IDisposable)?.Dispose();
            }
        }

        fold.failure?.Throw();
        return fold.total ?? create();
    }

    private static T RunOne(Execution execution, T summary, Action<int, int, T> summarise)
    {
        using var made = new Unfinished();
        made.Add(summary);
        execution.Cancellation.ThrowIfCancellationRequested();
        summarise(0, 0, summary);
        return made.Finish(summary);
    }

    private void Work(int worker)
    {
        while (Claim(out int part, out T? summary))
        {
            try
            {
                cancellation.ThrowIfCancellationRequested();
                (summary as IReusable)?.Clear();
                summary ??= Create();
                summarise(worker, part, summary);
                Finish(part, summary);
            }
            catch (Exception error)
            {
                lock (gate)
                {
                    if (part < failedPart)
                    {
                        (failedPart, failure) = (part, ExceptionDispatchInfo.Capture(error));
                    }

                    Monitor.PulseAll(gate);
                }
            }
        }
    }

    private bool Claim(out int part, out T? summary)
    {
        lock (gate)
        {
            // The part that everyone waits for belongs to a running thread, so this wait ends.
            while (failure is null && claimed < parts && claimed - merged >= finished.Length)
            {
                Monitor.Wait(gate);
            }

            (part, summary) = (claimed, null);
            if (failure is not null || claimed == parts)
            {
                return false;
            }

            claimed++;
            free.TryPop(out summary);
            return true;
        }
    }

    private T Create()
    {
        T summary = create();
        if (summary is IDisposable)
        {
            lock (gate)
            {
                created.Add(summary);
            }
        }

        return summary;
    }

    /// <summary>
    /// Leaves the summary for its turn. One thread at a time merges, outside the lock, all that are due.
    /// </summary>
    private void Finish(int part, T summary)
    {
        T? next;
        lock (gate)
        {
            finished[part % finished.Length] = summary;
            if (merging || (next = finished[merged % finished.Length]) is null)
            {
                return;
            }

            merging = true;
        }

        while (next is not null)
        {
            total?.Merge(next);
            lock (gate)
            {
                if (total is IReusable)
                {
                    free.Push(next);
                }

                total ??= next;
                finished[merged++ % finished.Length] = null;
                next = finished[merged % finished.Length];
                merging = next is not null;
                Monitor.PulseAll(gate);
            }
        }
    }
}
