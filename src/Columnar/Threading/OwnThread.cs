namespace VectorEngine.Columnar.Threading;

/// <summary>
/// Joins the work, which keeps its thread busy, to asynchronous code. It runs on a thread of its own, so that neither
/// the caller nor the pool is held up, and only that thread waits for the caller's streams and sequences.
/// </summary>
internal static class OwnThread
{
    public static Task<T> Run<T>(Func<T> work, CancellationToken cancellation) =>
        Task.Factory.StartNew(
            work,
            cancellation,
            TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously,
            TaskScheduler.Default
        );

    public static Task Run(Action work, CancellationToken cancellation) =>
        Task.Factory.StartNew(
            work,
            cancellation,
            TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously,
            TaskScheduler.Default
        );

    /// <summary>
    /// Starts it with no context, which it could otherwise wait for while this holds that context's thread.
    /// </summary>
    public static T Await<T>(Func<ValueTask<T>> start)
    {
        SynchronizationContext? context = SynchronizationContext.Current;
        SynchronizationContext.SetSynchronizationContext(null);
        try
        {
            ValueTask<T> task = start();
            return task.IsCompleted ? task.Result : task.AsTask().GetAwaiter().GetResult();
        }
        finally
        {
            SynchronizationContext.SetSynchronizationContext(context);
        }
    }

    /// <summary>The same for a call with no result.</summary>
    public static void Await(Func<ValueTask> start) =>
        Await(async () =>
        {
            await start().ConfigureAwait(false);
            return true;
        });

    public static IEnumerable<T> Await<T>(IAsyncEnumerable<T> items, CancellationToken cancellation)
    {
        IAsyncEnumerator<T> each = items.GetAsyncEnumerator(cancellation);
        try
        {
            Func<ValueTask<bool>> next = each.MoveNextAsync;
            while (Await(next))
            {
                yield return each.Current;
            }
        }
        finally
        {
            Await(each.DisposeAsync);
        }
    }
}
