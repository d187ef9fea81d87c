using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Threading.Channels;

namespace VectorEngine.Benchmarks;

/// <summary>A way to a worker on loopback that holds everything on its way there for a while, as distance would.</summary>
internal sealed class DelayLine : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);

    public DelayLine(string worker)
    {
        listener.Start();
        _ = ServeAsync(IPEndPoint.Parse(worker));
    }

    public string Address => listener.LocalEndpoint.ToString()!;

    public double Seconds { get; set; }

    public void Dispose() => listener.Dispose();

    private async Task ServeAsync(IPEndPoint worker)
    {
        while (true)
        {
            (TcpClient client, TcpClient onward) = (await listener.AcceptTcpClientAsync(), new());
            await onward.ConnectAsync(worker);
            client.NoDelay = onward.NoDelay = true;
            _ = onward.GetStream().CopyToAsync(client.GetStream());
            _ = HoldAsync(client.GetStream(), onward.GetStream());
        }
    }

    private async Task HoldAsync(Stream from, Stream to)
    {
        var held = Channel.CreateUnbounded<(long Since, byte[] Bytes)>();

        // A timer would be late by up to its tick, and a sleep is not.
        _ = Task.Factory.StartNew(
            () =>
            {
                foreach ((long since, byte[] bytes) in held.Reader.ReadAllAsync().ToBlockingEnumerable())
                {
                    Thread.Sleep((int)Math.Round(1000 * Math.Max(0, Seconds - Stopwatch.GetElapsedTime(since).TotalSeconds)));
                    to.Write(bytes);
                }
            },
            TaskCreationOptions.LongRunning);
        byte[] buffer = new byte[1 << 16];
        while (await from.ReadAsync(buffer) is > 0 and int count)
        {
            held.Writer.TryWrite((Stopwatch.GetTimestamp(), buffer[..count]));
        }

        held.Writer.Complete();
    }
}
