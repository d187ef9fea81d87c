using System.CommandLine;

namespace VectorEngine.Benchmarks;

/// <summary>The commands that race on the workloads with many levels, and that write one to a file.</summary>
internal static class LevelCommands
{
    private static readonly Option<double> Rows = Positive(
        "--scale",
        1.0,
        "Multiplies the rows, and the levels of the large factors."
    );

    private static readonly Option<double> Levels = Positive(
        "--level-scale",
        1.0,
        "Multiplies the levels of the large factors again."
    );

    public static int Run(string[] args) =>
        new RootCommand { Races(), Write() }
            .Parse(args)
            .Invoke();

    private static Command Races()
    {
        string[] all = [.. LevelRaces.All.Keys],
            everyPeer = [.. Peer.All.Select(peer => peer.Name), "duckdb"];
        var races = new Argument<string[]>("races") { Description = "All of them by default." };
        var peers = new Option<string[]>("--peer") { Description = "Only this peer. It may be repeated." };
        Option<int> repeats = Positive("--repeats", 3, "The runs of which each time is the median.");
        Option<double> limit = Positive("--limit", 300.0, "The seconds after which a peer's fit is stopped.");
        var ourRidge = new Option<bool>("--our-ridge") { Description = "Gives the peers exactly our ridge." };
        var release = new Option<string>("--release") { Description = "A vengine.dll to compare memory with." };
        races.AcceptOnlyFromAmong(all);
        peers.AcceptOnlyFromAmong([.. everyPeer, "none"]);
        var command = new Command("levels", "Races on tables with many levels, rare levels and skew.")
        {
            races,
            peers,
            Rows,
            Levels,
            repeats,
            limit,
            ourRidge,
            release,
        };
        command.SetAction(parsed =>
        {
            var settings = new LevelSettings(
                ScaleOf(parsed),
                parsed.GetValue(peers) is [_, ..] named ? named : everyPeer,
                parsed.GetValue(repeats),
                TimeSpan.FromSeconds(parsed.GetValue(limit)),
                parsed.GetValue(ourRidge),
                parsed.GetValue(release)
            );
            return LevelRaces.Run(parsed.GetValue(races) is [_, ..] chosen ? chosen : all, settings);
        });
        return command;
    }

    private static Command Write()
    {
        var name = new Argument<string>("workload");
        var path = new Argument<string>("file") { Description = "Parquet, if its name ends in .parquet." };
        name.AcceptOnlyFromAmong([.. Workload.All.Select(workload => workload.Name)]);
        var command = new Command("write", "Writes a workload to a file.") { name, path, Rows, Levels };
        command.SetAction(parsed =>
            Workload
                .All.Single(workload => workload.Name == parsed.GetValue(name))
                .Write(ScaleOf(parsed), parsed.GetRequiredValue(path))
        );
        return command;
    }

    private static Scale ScaleOf(ParseResult parsed) =>
        new(parsed.GetValue(Rows), parsed.GetValue(Rows) * parsed.GetValue(Levels));

    private static Option<T> Positive<T>(string flag, T usual, string help)
        where T : System.Numerics.INumber<T>
    {
        var option = new Option<T>(flag) { Description = help, DefaultValueFactory = _ => usual };
        option.Validators.Add(result =>
        {
            if (result.Tokens.Any(token => !T.TryParse(token.Value, null, out T? value) || !(value > T.Zero)))
            {
                result.AddError($"{flag} must be a positive number.");
            }
        });
        return option;
    }
}
