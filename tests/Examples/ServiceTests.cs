using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using System.Reflection;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace VectorEngine.Tests;

public class ServiceTests
{
    [Fact]
    public async Task The_service_answers_with_one_model_or_the_other_while_they_are_swapped()
    {
        using var folder = new Folder();
        using Table loans = Data.Loans();
        LogisticModel[] models =
        [
            .. ((string[])["age + log(amount) + purpose", "purpose + age"]).Select(terms =>
                LogisticRegression.Fit(loans, $"default ~ {terms}").Model
            ),
        ];
        double[] expected =
        [
            .. models.Select(model => model.ForRows(["age", "amount"], ["purpose"]).Score([35, 4000], ["car"])),
        ];
        models[0].Save(folder["m.json"]);

        string program = typeof(ServiceTests)
            .Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
            .Single(each => each.Key == "Service")
            .Value;
        string[] args =
        [
            program,
            "--model",
            folder["m.json"],
            "--urls",
            "http://127.0.0.1:0",
            "--Logging:LogLevel:Microsoft.AspNetCore",
            "Warning",
        ];
        using var service = Process.Start(new ProcessStartInfo("dotnet", args) { RedirectStandardOutput = true });
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        try
        {
            Match address;
            do
            {
                address = Regex.Match(
                    await service.StandardOutput.ReadLineAsync(patience.Token),
                    @"http://127\.0\.0\.1:\d+"
                );
            } while (!address.Success);

            using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false })
            {
                BaseAddress = new(address.Value),
            };
            async Task<JsonNode> Ask(string purpose) =>
                await (
                    await client.PostAsJsonAsync(
                        "/score",
                        new
                        {
                            age = 35,
                            amount = 4000,
                            purpose,
                        }
                    )
                ).Content.ReadFromJsonAsync<JsonNode>();
            async Task<double> Score() => (double)(await Ask("car"))["probability"];
            async Task<HttpStatusCode> Reload() => (await client.PostAsync("/reload", null)).StatusCode;
            for (int turn = 1; turn <= 6; turn++)
            {
                Task<double[]> meanwhile = Task.WhenAll(Enumerable.Range(0, 20).Select(_ => Score()));
                await models[turn % 2].SaveAsync(folder["m.json"]);
                Assert.Equal(HttpStatusCode.NoContent, await Reload());
                Close(expected[turn % 2], await Score());
                Assert.All(await meanwhile, p => Assert.Contains(expected, one => Math.Abs(p - one) < 1e-12));
            }

            folder.Write("m.json", "{");
            Assert.Equal(HttpStatusCode.Conflict, await Reload());
            Close(expected[0], await Score());
            Assert.Contains("'purpose' is 'boat'", (string)(await Ask("boat"))["reason"], StringComparison.Ordinal);
        }
        finally
        {
            service.Kill();
        }
    }
}
