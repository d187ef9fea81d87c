namespace VectorEngine.Cluster.Clients;

/// <summary>A job's place on one worker, seen from the client. Once it is lost, it is never used again.</summary>
internal sealed class Seat
{
    private readonly Guid id = Guid.NewGuid();
    private readonly WorkerLink link;
    private volatile bool isClosed;

    private Seat(WorkerLink link) => this.link = link;

    public string Address => link.Address.ToString();

    public int Threads => link.Greeting.Threads;

    public Definitions.Reader Reader { get; } = new();

    /// <summary>Null if the worker is lost, or cannot run the backend.</summary>
    public static async Task<Seat?> OpenAsync(WorkerLink link, string backend, CancellationToken cancellation)
    {
        var seat = new Seat(link);
        try
        {
            bool isOpen = await link.CallAsync(grain => grain.Open(seat.id, link.Greeting.Build, backend), cancellation)
                .ConfigureAwait(false);
            _ = isOpen ? seat.KeepAliveAsync() : null;
            return isOpen ? seat : null;
        }
        catch (WorkerLostException)
        {
            return null;
        }
    }

    /// <summary>Sends an order, and waits for its reply for as long as the worker answers.</summary>
    /// <exception cref="WorkerLostException">It does not, or it has forgotten the job.</exception>
    public async Task<List<byte[]>> ExchangeAsync(List<byte[]> order, TimeSpan delay, CancellationToken cancellation)
    {
        (Queue<byte[]> unsent, List<byte[]> reply) = (new(order), []);
        while (true)
        {
            await Task.Delay(delay, cancellation).ConfigureAwait(false);
            byte[][] pieces = Delivery.Take(unsent);
            bool endsOrder = pieces.Length > 0 && unsent.Count == 0;
            Delivery delivery = await link.CallAsync(grain => grain.Exchange(id, pieces, endsOrder), cancellation)
                .ConfigureAwait(false);
            reply.AddRange(
                delivery.Pieces ?? throw new WorkerLostException($"The worker at {Address} has forgotten the job.")
            );
            if (delivery.EndsReply)
            {
                return reply;
            }
        }
    }

    /// <summary>A worker that does not hear this lets go of the job when its lease ends.</summary>
    public async Task CloseAsync()
    {
        isClosed = true;
        Task told = link.CallAsync(grain => grain.Close(id), CancellationToken.None);
        await told.WaitAsync(TimeSpan.FromSeconds(0.5)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task KeepAliveAsync()
    {
        using var beat = new PeriodicTimer(Worker.Lease / 5);
        try
        {
            while (await beat.WaitForNextTickAsync().ConfigureAwait(false) && !isClosed)
            {
                await link.CallAsync(grain => grain.Renew(id), CancellationToken.None).ConfigureAwait(false);
            }
        }
        catch (WorkerLostException)
        {
            // The next order meets the same loss.
        }
    }
}
