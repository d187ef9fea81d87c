// Scores applications over HTTP, and takes up a new model without a pause.
//   dotnet run --project examples/Service -- --model "$PWD/loans.model.json" --urls http://127.0.0.1:5080
using VectorEngine.Columnar;
using VectorEngine.Regression;

WebApplication app = WebApplication.CreateSlimBuilder(args).Build();
string path = app.Configuration["model"] ?? "loans.model.json";
async Task<RecordScorer<Application>> LoadAsync() => (await LogisticModel.LoadAsync(path)).ForRecords<Application>();

RecordScorer<Application> current;
try
{
    current = await LoadAsync();
}
catch (InputException error)
{
    Console.Error.WriteLine(error.Message);
    return 2;
}

app.MapPost("/score", (Application application) =>
{
    // One request keeps to one model, whatever is swapped in meanwhile.
    RecordScorer<Application> scorer = Volatile.Read(ref current);
    double probability = scorer.Score(application);
    if (double.IsNaN(probability))
    {
        return Results.UnprocessableEntity(new { reason = scorer.WhyUnscored(application) });
    }

    double[] parts = new double[scorer.Terms.Count];
    scorer.Contributions(application, parts);
    return Results.Ok(new { probability, contributions = scorer.Terms.Zip(parts).ToDictionary() });
});

// Saving replaces the file whole, so this never sees half a model. One that cannot be used leaves the old one serving.
app.MapPost("/reload", async () =>
{
    try
    {
        Volatile.Write(ref current, await LoadAsync());
        return Results.NoContent();
    }
    catch (InputException error)
    {
        return Results.Conflict(new { reason = error.Message });
    }
});

await app.RunAsync();
return 0;

internal sealed record Application(int? Age, decimal? Amount, string? Purpose);
