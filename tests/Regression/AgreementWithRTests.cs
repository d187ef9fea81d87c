using System.Globalization;
using System.Text.Json;

namespace VectorEngine.Tests;

/// <summary>The cases of Fixtures/r-answers.R, through the tool.</summary>
public class AgreementWithRTests
{
    private static readonly string[] Lines = File.ReadAllLines(Data.Fixture("r-answers.tsv"));

    public static TheoryData<int, string> Cases =>
        [
            .. Lines
                .Index()
                .Where(line => line.Item.StartsWith("case\t", StringComparison.Ordinal))
                .Select(line => (line.Index, line.Item[5..].Replace('\t', ' '))),
        ];

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_fit_is_Rs_in_memory_and_with_tiny_blocks_on_disk(int line, string description)
    {
        string[] header = Lines[line].Split('\t');
        foreach (bool tiny in new[] { false, true })
        {
            using Swap leaks = Swap.NoLeaks(),
                blocks = Swap.BlockRows(tiny ? 7 : null),
                chunks = Swap.ChunkBytes(tiny ? 300 : null);
            Run run = Run.Of([
                "fit",
                Data.Example(header[1]),
                "--formula",
                header[2],
                "--json",
                .. header[3].Split(' ', StringSplitOptions.RemoveEmptyEntries),
                .. tiny ? ["--memory", "1KB"] : Array.Empty<string>(),
            ]);
            Assert.True(run.Exit == 0, $"{description}: {run.Error}");
            foreach (
                string[] answer in Lines
                    .Skip(line + 1)
                    .Select(text => text.Split('\t'))
                    .TakeWhile(cells => cells[0] != "case")
            )
            {
                double?[] expected =
                    [.. answer[1].Split(' ').Select(text => text == "NA" ? null : (double?)Parse(text))],
                    actual = [.. Select(run.Json, answer[0].Split('.'))];
                Assert.Equal(expected.Length, actual.Length);
                double tolerance = Parse(header[4]) * (answer[0].EndsWith(".p", StringComparison.Ordinal) ? 100 : 1);
                Assert.All(expected.Zip(actual), pair =>
                    Close(
                        pair.First,
                        pair.Second,
                        tolerance,
                        answer[0].EndsWith("estimate", StringComparison.Ordinal) && pair.First != 0
                            ? tolerance / 100
                            : 0
                    )
                );
            }
        }
    }

    private static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static IEnumerable<double?> Select(JsonElement json, string[] path) =>
        json.ValueKind == JsonValueKind.Array ? json.EnumerateArray().SelectMany(item => Select(item, path))
        : path.Length > 0 ? Select(json.GetProperty(path[0]), path[1..])
        : [json.ValueKind == JsonValueKind.Null ? null : json.GetDouble()];
}
