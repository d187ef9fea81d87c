using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using System.Text.RegularExpressions;

namespace VectorEngine.Tests;

public class WordingTests
{
    private static readonly Type[] Options =
    [
        typeof(CsvOptions),
        typeof(FitOptions),
        typeof(LogisticRegression),
        typeof(Penalty),
        typeof(ScoreOptions),
        typeof(WorkerOptions),
    ];

    /// <summary>Every string in the libraries' code, so that a message counts even if no test provokes it.</summary>
    private static readonly string[] Literals =
    [
        .. new[]
        {
            typeof(Table),
            typeof(Design),
            typeof(FitOptions),
            typeof(CsvOptions),
            typeof(WorkerOptions),
        }.SelectMany(LiteralsBeside),
    ];

    [Fact]
    public void No_library_message_names_a_flag()
    {
        Assert.Contains(Literals, text => text.Contains("FitOptions.Firth", StringComparison.Ordinal));
        Assert.All(Literals, text => Assert.DoesNotMatch("(?<!-)--[a-z]", text));
    }

    [Fact]
    public void Every_option_that_a_message_names_has_a_flag()
    {
        IEnumerable<string> named = Literals
            .SelectMany(text => Regex.Matches(text, @"\b(?:\w+Options|Penalty)\.[A-Z]\w+(?: = [A-Za-z]+)?"))
            .Select(match => match.Value);
        Assert.Empty(named.Except(Wording.Flags.Keys));
    }

    [Fact]
    public void Every_option_and_flag_in_the_table_exists()
    {
        string help = string.Concat(
            ((string[])["fit", "score", "evaluate", "screen", "worker"]).Select(verb => Run.Of(verb, "--help").Output)
        );
        Assert.All(Wording.Flags, pair =>
        {
            string[] words = pair.Key.Split('.', ' ');
            Assert.NotEmpty(Options.Single(type => type.Name == words[0]).GetMember(words[1]));
            Assert.Contains($"{pair.Value.Split(' ')[0]} ", help, StringComparison.Ordinal);
        });
    }

    [Fact]
    public void The_tool_names_flags_and_leaves_the_users_text_alone() =>
        Assert.Equal(
            "Column 'FitOptions.Firth' isn't numbers: name it in --text, or say so (--weight-type sampling).",
            Wording.Of(
                "Column 'FitOptions.Firth' isn't numbers: name it in CsvOptions.TextColumns, "
                    + "or say so (FitOptions.WeightType = Sampling)."
            )
        );

    private static IEnumerable<string> LiteralsBeside(Type type)
    {
        using var file = new PEReader(File.OpenRead(type.Assembly.Location));
        MetadataReader metadata = file.GetMetadataReader();
        for (UserStringHandle at = MetadataTokens.UserStringHandle(1); !at.IsNil; at = metadata.GetNextHandle(at))
        {
            yield return metadata.GetUserString(at);
        }
    }
}
