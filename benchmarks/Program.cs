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
        BenchmarkSwitcher.FromAssembly(typeof(Shape).Assembly).Run(rest.Length > 0 ? rest : ["--filter", "*"], DefaultConfig.Instance.AddJob(job));
        return 0;
    case ["write", string name, string path]:
        Workload.All.Single(w => w.Name == name).Write(new(1, 1), path);
        return 0;
    case ["first-fit"]:
        FitRaces.FirstFit();
        return 0;
    default:
        Console.Error.WriteLine($"From the repository's root: dotnet run -c Release --project benchmarks -- compare [{string.Join('|', Comparison.Groups.Keys)}]... | micro [BenchmarkDotNet's options]");
        return 2;
}
