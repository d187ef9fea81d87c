using System.Globalization;
using VectorEngine.Examples;

namespace VectorEngine.Tests;

/// <summary>Runs the examples as a user would, from a folder that holds examples/.</summary>
public sealed class ExampleTests : IDisposable
{
    private readonly Manual manual = new();
    private readonly StringWriter printed = new();
    private readonly (TextWriter Output, CultureInfo Culture) before = (Console.Out, CultureInfo.CurrentCulture);

    public ExampleTests()
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        Console.SetOut(printed);
    }

    public void Dispose()
    {
        CultureInfo.CurrentCulture = before.Culture;
        Console.SetOut(before.Output);
        printed.Dispose();
        manual.Dispose();
    }

    [Fact]
    public void The_READMEs_sample_is_the_example_and_prints_Rs_figures()
    {
        string sample = Manual.Read("README.md").Split("```csharp")[1].Split("```")[0];
        static string[] Lines(string code) =>
            [
                .. code.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
                    .Where(line =>
                        line.Contains(';', StringComparison.Ordinal)
                        && !line.StartsWith("namespace", StringComparison.Ordinal)
                    ),
            ];
        Assert.Equal(Lines(Manual.Read("examples/Quickstart.cs")), Lines(sample));
        Quickstart.Run();
        Assert.EndsWith(
            "First: 0.324; unscored: 0\nOne row: 0.370\nAUC: 0.750\n",
            printed.ToString().ReplaceLineEndings("\n"),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void The_samples_of_expressions_are_the_examples_and_print_what_they_say()
    {
        static string[] Lines(string code) =>
            [.. code.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)];
        string[] samples =
        [
            .. Manual
                .Read("docs/expressions.md")
                .Split("```csharp")
                .Skip(1)
                .SelectMany(part => Lines(part.Split("```")[0])),
        ];
        Assert.Equal(
            samples,
            Lines(Manual.Read("examples/Expressions.cs") + Manual.Read("examples/NewtonInQ.cs")).Intersect(samples)
        );
        Expressions.Run();
        Assert.Equal(
            samples
                .Where(line => line.StartsWith("Console", StringComparison.Ordinal))
                .Select(line => line.Split("// ")[1]),
            Lines(printed.ToString())
        );
    }

    [Fact]
    public void The_walkthroughs_commands_give_what_it_says_and_write_their_four_files()
    {
        manual.Follow("docs/walkthrough.md");
        Assert.Equal(["fit.html", "model.json", "scores.csv", "screen.html"], manual.Folder.Names);
    }

    [Fact]
    public void The_six_line_Newton_step_reaches_the_solvers_answer()
    {
        (double[] y, double[][] x) = Data.Logistic(5000, 4);
        using Swap leaks = Swap.NoLeaks();
        Close(
            Data.Fit(y, x).Coefficients.Select(c => c.Estimate.Value),
            NewtonInQ.Fit(
                [.. x.Prepend(Vectors.Filled(5000, 1)).Select(column => Column.Wrap(column))],
                Column.Wrap(y)
            ),
            1e-11
        );
    }

    [Fact]
    public void The_ETL_job_writes_the_scores_that_its_model_gives_the_file()
    {
        EtlJob.Run();
        using Table loans = Data.Loans(),
            scores = DataFiles.Open("scores.parquet").ToTable();
        Assert.Equal(loans["id"].Texts()[800..], scores["id"].Texts());
        Assert.Equal(LogisticModel.Load("loans.model.json").Scores(loans)[800..], scores["probability"].Values());
    }

    [Fact]
    public void Matched_pairs_give_Rs_clogit()
    {
        LogisticFit fit = MatchedPairs.Fit();
        Close(
            [0.7933575120650, 0.1301707753239, 0.4417431020797, 0.0785167536242, -38.4279690704368],
            [
                .. fit.Coefficients.Select(c => c.Estimate.Value),
                .. fit.Coefficients.Select(c => c.StdError.Value),
                fit.LogLikelihood,
            ],
            1e-7
        );
    }
}
