using System.Text.Json.Nodes;

namespace VectorEngine.Tests;

public class CheckTests
{
    [Theory]
    [InlineData("""{ "p": 1e-30 }""", """{ "p": 1.0000001e-30 }""", true)]
    [InlineData("""{ "p": 1e-30 }""", """{ "p": 2e-30 }""", false)]
    [InlineData("""{ "pearsonP": 1e-30 }""", """{ "pearsonP": 0 }""", false)]
    [InlineData("""{ "p": 0 }""", """{ "p": 1e-30 }""", false)]
    [InlineData("""{ "estimate": 1e-30 }""", """{ "estimate": 0 }""", true)]
    public void Small_p_values_must_agree_in_their_digits(string expected, string actual, bool agree) =>
        Assert.Equal(
            agree,
            Record.Exception(() => SameJson(JsonNode.Parse(expected), JsonNode.Parse(actual), 1e-8)) is null
        );
}
