using VectorEngine.Columnar;
using VectorEngine.Formats;
using VectorEngine.Regression;

namespace VectorEngine.Examples;

/// <summary>Fit, save, load, score and evaluate: the README's sample.</summary>
public static class Quickstart
{
    public static void Run()
    {
        using Table loans = Csv.Read("examples/loans.csv");
        LogisticFit fit = LogisticRegression.Fit(loans, "default ~ age + log(amount) + purpose");
        Console.WriteLine(fit);                                 // the summary; check fit.Status in a job
        fit.Model.Save("loans.model.json");

        LogisticModel model = LogisticModel.Load("loans.model.json");
        using Table applications = Csv.Read("examples/applications.csv");
        double[] probabilities = new double[applications.RowCount];
        ScoreSummary scored = model.Score(applications, probabilities);
        Console.WriteLine($"First: {probabilities[0]:F3}; unscored: {scored.RowsUnscored}");

        RowScorer rows = model.ForRows(["age", "amount"], ["purpose"]);
        Console.WriteLine($"One row: {rows.Score([35, 4000], ["car"]):F3}");
        Console.WriteLine($"AUC: {model.Evaluate(loans).Auc:F3}");
    }
}
