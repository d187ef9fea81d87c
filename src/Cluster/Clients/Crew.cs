namespace VectorEngine.Cluster.Clients;

/// <summary>
/// The workers of one job. It shares the parts out among them, and again among the rest when one is lost.
/// </summary>
internal sealed class Crew(WorkerDirectory directory, long[] sizes, Traffic traffic, CancellationToken cancellation)
    : IDisposable
{
    // With none left, a worker has this long to come back.
    private const int PatienceMilliseconds = 15_000;

    // A job that loses all its workers again and again may be what kills them.
    private const int MostFreshStarts = 5;

    private readonly Definitions definitions = new();
    private readonly Lock gate = new();
    private readonly List<Seat> seats = [];
    private readonly Seat?[] owners = new Seat?[sizes.Length];
    private int starts;
    private bool isDisposed;

    /// <summary>The best that all the first workers offer. One that comes later must offer it too.</summary>
    public string? BackendName { get; private set; }

    /// <summary>Has one worker run an order that is about no part.</summary>
    public static T RunOnce<T>(
        WorkerDirectory directory,
        IWorkOrder<T> order,
        Traffic traffic,
        CancellationToken cancellation
    )
        where T : class
    {
        using var crew = new Crew(directory, [1], traffic, cancellation);
        return crew.Run(_ => order, cancellation)[0];
    }

    /// <summary>Gives every part to one worker, and gets a result from each that took any.</summary>
    /// <param name="orderFor">The order for some parts, which are in ascending order.</param>
    /// <param name="stop">Cancels this run, after which the crew can only be disposed.</param>
    /// <exception cref="InputException">That of the first part to have one.</exception>
    public List<T> Run<T>(Func<int[], IWorkOrder<T>> orderFor, CancellationToken stop)
        where T : class
    {
        lock (gate)
        {
            ObjectDisposedException.ThrowIf(isDisposed, this);
            using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, stop);
            definitions.ForgetIfLarge();
            List<(Seat Seat, object Result)> results = [];
            int[] pending = [.. Enumerable.Range(0, owners.Length)];
            while (pending.Length > 0)
            {
                pending = Round(pending, orderFor, results, either.Token);
            }

            return results
                .Where(each => each.Result is OrderFailure)
                .OrderBy(each => ((OrderFailure)each.Result).Part)
                .FirstOrDefault() switch
            {
                (_, OrderFailure { IsInput: true } failure) => throw new InputException(failure.Message),
                (var seat, OrderFailure failure) => throw new IOException(
                    $"The worker at {seat.Address} failed. {failure.Message}"
                ),
                _ => results.ConvertAll(each => (T)each.Result),
            };
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            isDisposed = true;
            Task.WhenAll(seats.Select(seat => seat.CloseAsync())).GetAwaiter().GetResult();
            seats.Clear();
        }
    }

    /// <summary>
    /// Returns the parts whose worker was lost. A lost worker's reply is never read, so none counts twice.
    /// </summary>
    private int[] Round(
        int[] parts,
        Func<int[], IWorkOrder<object>> orderFor,
        List<(Seat, object)> results,
        CancellationToken stop
    )
    {
        Share([.. parts.Where(part => owners[part] is null)], stop);
        traffic.BeforeRound?.Invoke(traffic.Rounds);
        traffic.Rounds++;
        (Seat Seat, int[] Parts, List<byte[]> Order)[] shares =
        [
            .. parts
                .GroupBy(part => owners[part]!)
                .Select(own => (own.Key, own.ToArray(), definitions.WriteRequest(orderFor([.. own]), own.Key.Reader))),
        ];
        async Task<(object Result, long Bytes)> Ask(Seat seat, List<byte[]> order)
        {
            List<byte[]> reply = await seat.ExchangeAsync(order, traffic.Delay, stop).ConfigureAwait(false);
            return (definitions.ReadReply(reply)!, reply.Sum(piece => (long)piece.Length));
        }

        Task<(object Result, long Bytes)>[] calls = Array.ConvertAll(shares, share => Ask(share.Seat, share.Order));
        List<int> lost = [];
        foreach (((Seat seat, int[] own, List<byte[]> order), var call) in shares.Zip(calls))
        {
            try
            {
                (object result, long bytes) = call.GetAwaiter().GetResult();
                results.Add((seat, result));
                (traffic.Sent, traffic.Received) = (
                    traffic.Sent + order.Sum(piece => (long)piece.Length),
                    traffic.Received + bytes
                );
            }
            catch (WorkerLostException)
            {
                Drop(seat);
                lost.AddRange(own);
            }
        }

        return [.. lost.Order()];
    }

    private void Drop(Seat seat)
    {
        traffic.Losses++;
        seats.Remove(seat);
        _ = seat.CloseAsync();
        for (int part = 0; part < owners.Length; part++)
        {
            owners[part] = owners[part] == seat ? null : owners[part];
        }
    }

    private void Share(int[] parts, CancellationToken stop)
    {
        if (seats.Count == 0)
        {
            seats.AddRange(Task.Run(() => RecruitAsync(stop), stop).GetAwaiter().GetResult());
        }

        int[] chosen = Shares.Of(parts, sizes, [.. seats.Select(seat => seat.Threads)]);
        for (int k = 0; k < parts.Length; k++)
        {
            owners[parts[k]] = seats[chosen[k]];
        }
    }

    private async Task<Seat[]> RecruitAsync(CancellationToken stop)
    {
        long end = Environment.TickCount64 + PatienceMilliseconds;
        for (
            starts++;
            starts <= MostFreshStarts && Environment.TickCount64 < end;
            await Task.Delay(500, stop).ConfigureAwait(false)
        )
        {
            try
            {
                WorkerLink[] links = await directory.FindAsync(stop).ConfigureAwait(false);
                BackendName ??= Agreed(links);
                Seat?[] opened = await Task.WhenAll(links.Select(link => Seat.OpenAsync(link, BackendName, stop)))
                    .ConfigureAwait(false);
                if (opened.OfType<Seat>().ToArray() is { Length: > 0 } found)
                {
                    return found;
                }
            }
            catch (WorkerLostException) when (directory.HasFoundAny)
            {
                // One may yet come back.
            }
        }

        throw new IOException(
            starts > MostFreshStarts
                ? "The job keeps losing all its workers. They may be running out of memory."
                : "All the workers are gone, and none has come back."
        );
    }

    /// <summary>The client's own processor has no say, unless a backend was asked for by name.</summary>
    private static string Agreed(WorkerLink[] links)
    {
        string? asked = string.IsNullOrWhiteSpace(Environment.GetEnvironmentVariable(Backend.Variable))
            ? null
            : Backend.Current.Name;
        return Backend
            .All.Select(each => each.Name)
            .FirstOrDefault(name => (asked ?? name) == name && links.All(link => link.Greeting.Backends.Contains(name)))
            ?? throw new InputException($"Not every worker offers the backend {asked} ({Backend.Variable}).");
    }
}
