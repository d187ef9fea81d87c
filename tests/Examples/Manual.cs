using System.CommandLine.Parsing;
using System.Text.RegularExpressions;

namespace VectorEngine.Tests;

/// <summary>Follows the pages as a reader would, from a temporary working folder that holds examples/.</summary>
internal sealed partial class Manual : IDisposable
{
    private readonly string before = Environment.CurrentDirectory;

    public Manual()
    {
        Array.ForEach(Directory.GetFiles(Data.Example("")), file =>
            Folder.Write($"examples/{Path.GetFileName(file)}", File.ReadAllText(file))
        );
        Environment.CurrentDirectory = Folder.Root;
    }

    public Folder Folder { get; } = new();

    public static string Read(string path) =>
        File.ReadAllText(Path.Combine(Project.Repository, path)).ReplaceLineEndings("\n");

    /// <summary>Each `sh` block's commands that need no server, and the `text` block right after it, if any.</summary>
    public static IEnumerable<(string[] Commands, string Shown)> Samples(string page) =>
        from block in Block().Matches(Read(page).Replace("\\\n", ""))
        let commands = block.Groups[1].Value.Split('\n').Where(line => Runnable().IsMatch(line)).ToArray()
        where commands.Length > 0
        select (commands, block.Groups[2].Success ? block.Groups[2].Value : null);

    /// <summary>Runs a page's commands in order. A block must print just what is shown, where "…" stands for anything.</summary>
    public void Follow(string page)
    {
        foreach ((string[] commands, string shown) in Samples(page))
        {
            Run[] runs = Array.ConvertAll(commands, RunOf);
            int exit = shown?.Contains("SEPARATED", StringComparison.Ordinal) == true ? 3 : 0;
            Assert.All(runs, run => Assert.True(run.Exit == exit, run.ToString()));
            if (shown is not null)
            {
                string printed = Portable(string.Concat(runs.Select(run => run.Output + run.Error))),
                    pattern = string.Join(".*", Portable(shown).Split('…').Select(Regex.Escape));
                Assert.True(
                    Regex.IsMatch(printed, $@"\A{pattern}\z", RegexOptions.Singleline),
                    $"{page} shows\n{shown}\nbut {commands[^1]} prints\n{printed}"
                );
            }
        }
    }

    public void Dispose()
    {
        Environment.CurrentDirectory = before;
        Folder.Dispose();
    }

    /// <summary>Workers give a local run's answer, so a command for them is run here.</summary>
    private Run RunOf(string command) =>
        CommandLineParser.SplitCommandLine(Workers().Replace(command, "")).ToArray() switch
        {
            ["cat", string file] => new(0, File.ReadAllText(Folder[file]), ""),
            var words => Run.Of(words[1..]),
        };

    private static string Portable(string output) => OfTheMachine().Replace(output.ReplaceLineEndings("\n"), "").Trim();

    [GeneratedRegex(@"```sh\n([^`]*)```(?:\s*```text\n([^`]*)```)?")]
    private static partial Regex Block();

    [GeneratedRegex("^(cat|vengine) (?!worker )")]
    private static partial Regex Runnable();

    [GeneratedRegex(@" --workers \S+")]
    private static partial Regex Workers();

    /// <summary>The backend's name, times, and the digits after the eighth decimal, which differ between backends.</summary>
    [GeneratedRegex("""avx512|avx2|portable|(?<=Seconds": )[^,\n]+|(?<=\.\d{8})\d+""")]
    private static partial Regex OfTheMachine();
}
