using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace VectorEngine.Tests;

/// <summary>A real worker process on loopback.</summary>
internal sealed class WorkerRun : IDisposable
{
    private static int lastPort = 12_000 + (Environment.ProcessId % 800 * 10);

    private readonly ProcessStartInfo start;
    private Process process;

    public WorkerRun(string root, string[] flags = null, string backend = null)
    {
        start = Tool(["worker", "--listen", Address, "--data", root, "--threads", "1", .. flags ?? []]);
        start.Environment[Backend.Variable] = backend ?? Backend.Current.Name;
        Restart();
    }

    public string Address { get; } = FreeAddress();

    public string[] Join => ["--join", Address];

    public static ProcessStartInfo Tool(params string[] args) =>
        new("dotnet", [Path.Combine(AppContext.BaseDirectory, "vengine.dll"), .. args])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

    /// <summary>Two free ports in a row, below those that the system gives to outgoing connections.</summary>
    public static string FreeAddress()
    {
        while (true)
        {
            int port = lastPort += 2;
            using TcpListener one = new(IPAddress.Loopback, port),
                next = new(IPAddress.Loopback, port + 1);
            try
            {
                one.Start();
                next.Start();
                return $"127.0.0.1:{port}";
            }
            catch (SocketException)
            {
                // The next two are tried.
            }
        }
    }

    public void Restart()
    {
        Dispose();
        process = Process.Start(start);
        string line = process
            .StandardOutput.ReadLineAsync()
            .WaitAsync(TimeSpan.FromMinutes(2))
            .GetAwaiter()
            .GetResult();
        Assert.True(line?.Contains("ready", StringComparison.Ordinal), line ?? process.StandardError.ReadToEnd());
    }

    public void Signal(string name)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no signals.");
        using var kill = Process.Start("sh", ["-c", $"kill -{name} {process.Id}"]);
        kill.WaitForExit();
    }

    public string NextWarning() =>
        process.StandardError.ReadLineAsync().WaitAsync(TimeSpan.FromMinutes(2)).GetAwaiter().GetResult();

    public int Exit() => process.WaitForExit(TimeSpan.FromMinutes(1)) ? process.ExitCode : -1;

    public void Dispose()
    {
        process?.Kill();
        process?.WaitForExit();
    }
}
