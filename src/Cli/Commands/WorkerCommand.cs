using System.CommandLine;

namespace VectorEngine.Cli.Commands;

internal sealed class WorkerCommand : Verb
{
    private readonly Option<string> listen,
        data,
        join,
        membership,
        threads,
        memory;
    private readonly TlsOptions tls;

    public WorkerCommand()
        : base("worker", "Take work from commands that are given --workers, until stopped.")
    {
        listen = Value(
            "--listen",
            "host:port",
            "Its address. It uses the next port too. Any but loopback needs TLS.",
            required: true
        );
        data = Value("--data", "folder", "It reads and writes only under this.", required: true);
        join = Value("--join", "host:port", "A running worker. With neither this nor --membership, it is the seed.");
        membership = Value(
            "--membership",
            "redis",
            "The connection string of a Redis server that keeps the list of workers."
        );
        threads = Value("--threads", "n", "The most threads for all its jobs together.");
        memory = RowOptions.Memory(this);
        tls = new(this);
    }

    public override string Examples =>
        """
            Examples:
              vengine worker --listen 127.0.0.1:7400 --data /data
              vengine worker --listen 127.0.0.1:7402 --data /data --join 127.0.0.1:7400
              vengine fit /data/loans --formula "default ~ ." --workers 127.0.0.1:7400
            """;

    public override int Run(ParseResult parsed, Terminal terminal)
    {
        var options = new WorkerOptions
        {
            Listen = parsed.GetRequiredValue(listen),
            Data = parsed.GetRequiredValue(data),
            Join = parsed.GetValue(join),
            Membership = parsed.GetValue(membership),
            Threads = parsed.Whole(threads),
            MemoryBudget = parsed.Bytes(memory),
            Tls = tls.Of(parsed),
        };
        void Joined(Greeting own, bool isFirst)
        {
            if (isFirst)
            {
                terminal.Print(
                    $"ready on {own.Members[0]}, with {Show.Count(own.Threads, "thread")} of {own.Backends[0]}\n"
                );
            }

            terminal.Warn(isFirst ? [] : ["This worker was no longer a member, and has joined again."]);
        }

        WorkerProcess.Serve(options, Joined, terminal.Cancellation);
        return ExitCode.Done;
    }
}
