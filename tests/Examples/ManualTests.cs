using System.Text.RegularExpressions;

namespace VectorEngine.Tests;

/// <summary>Keeps the Markdown pages true: what they show is what the tool prints, and their links lead somewhere.</summary>
public sealed partial class ManualTests
{
    public static TheoryData<string> PagesWithOutput =>
        [.. Pages.Where(page => Manual.Samples(page).Any(sample => sample.Shown is not null))];

    private static IEnumerable<string> Pages =>
        ((string[])["", "docs", "examples", "benchmarks"])
            .SelectMany(folder => Directory.GetFiles(Path.Combine(Project.Repository, folder), "*.md"))
            .Select(path => Path.GetRelativePath(Project.Repository, path))
            .Order();

    [Theory]
    [MemberData(nameof(PagesWithOutput))]
    public void A_pages_commands_run_and_print_what_it_shows(string page)
    {
        using var manual = new Manual();
        manual.Follow(page);
    }

    [Fact]
    public void Every_relative_link_leads_to_a_file_and_a_heading()
    {
        (string Page, string Target)[] links =
        [
            .. Pages.SelectMany(page => Link().Matches(Prose(page)).Select(link => (page, link.Groups[1].Value))),
        ];
        Assert.NotEmpty(links);
        Assert.All(links, link => Assert.True(Resolves(link.Page, link.Target), "It leads nowhere."));
    }

    private static bool Resolves(string page, string target)
    {
        string[] parts = target.Split('#');
        string file = parts[0] == "" ? page : Path.Combine(Path.GetDirectoryName(page), parts[0]);
        return Path.Exists(Path.Combine(Project.Repository, file))
            && (parts.Length == 1 || Anchors(file).Contains(parts[1]));
    }

    /// <summary>As GitHub makes them of the headings.</summary>
    private static IEnumerable<string> Anchors(string page) =>
        Prose(page)
            .Split('\n')
            .Where(line => line.StartsWith('#'))
            .Select(line => Punctuation().Replace(line, "").Trim().Replace(' ', '-').ToLowerInvariant());

    private static string Prose(string page) =>
        string.Concat(Manual.Read(page).Split("```").Where((_, part) => part % 2 == 0));

    [GeneratedRegex("""(?:\]\(|src=")(?![a-z]+:)([^)"\s]+)[)"]""")]
    private static partial Regex Link();

    [GeneratedRegex(@"[^\w -]")]
    private static partial Regex Punctuation();
}
