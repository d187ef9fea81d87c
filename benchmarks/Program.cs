using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using VectorEngine.Benchmarks;

switch (args)
{
    case ["compare", .. string[] groups] when File.Exists("benchmarks/peers/peers.py"):
        return Comparison.Run(groups);
    case ["micro", .. string[] rest]:
        Job job = Job.ShortRun.WithToolchain(new InProcessEmitToolchain(TimeSpan.FromMinutes(30), logOutput: false));
        BenchmarkSwitcher
            .FromAssembly(typeof(Shape).Assembly)
            .Run(rest.Length > 0 ? rest : ["--filter", "*"], DefaultConfig.Instance.AddJob(job));
        return 0;
    case ["levels", ..] when File.Exists("benchmarks/peers/levels.py"):
    case ["write", ..]:
        return LevelCommands.Run(args);
    case ["same-results", string other, .. string[] words] when File.Exists(other) && Directory.Exists("benchmarks"):
        return ResultComparison.Run(Tools(other), words);
    case ["same-speed", string other, .. string[] workloads] when File.Exists(other):
        return WarmRaces.Run(Tools(other), workloads);
    case ["mlnet", string folder, string tolerance, string runs]:
        Peer.ServeMlNet(folder, (float)Race.Parse(tolerance), (int)Race.Parse(runs));
        return 0;
    case ["first-fit"]:
        FitRaces.FirstFit();
        return 0;
    case ["memory", .. string[] check]:
        return MemoryChecks.Run(check);
    default:
        Console.Error.WriteLine(
            $"""
            From the repository's root: dotnet run -c Release --project benchmarks -- COMMAND
              compare [{string.Join('|', Comparison.Groups.Keys)}]...
              levels [RACE]... [--help]
              write WORKLOAD FILE [--help]
              same-results OTHER/vengine.dll [WORD]...
              same-speed OTHER/vengine.dll [WORKLOAD]...
              micro [BenchmarkDotNet's options]
            """
        );
        return 2;
}

static string[] Tools(string other) => [Path.Join(AppContext.BaseDirectory, "vengine.dll"), Path.GetFullPath(other)];
