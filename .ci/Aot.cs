// A program for Native AOT, on the packages. It goes by every route that uses reflection, and fails if any answer differs.
using System.Runtime.CompilerServices;
using VectorEngine.Columnar;
using VectorEngine.Formats;
using VectorEngine.Regression;

using Table file = Csv.Read("examples/loans.csv");
Loan[] loans = [.. file.ToRecords<Loan>()];
const string Formula = "default ~ ns(impute(age), 3) + log(amount) + purpose";
LogisticFit fit = LogisticRegression.Fit(DataSources.FromRecords(loans), Formula);
await fit.Model.SaveAsync("aot.json");
LogisticModel model = await LogisticModel.LoadAsync("aot.json");
DataFiles.Write(model.Score(DataSource.From(file)), "aot.parquet");
using Table scores = DataFiles.Open("aot.parquet").ToTable();
RecordScorer<Loan> scorer = model.ForRecords<Loan>();
double[] differences =
[
    fit.Deviance - LogisticRegression.Fit(file, Formula).Deviance,
    .. loans.Select((loan, row) => scorer.Score(loan) - scores["probability"][row]),
];
bool isWhole = fit.ToJson().Contains("purpose[travel]", StringComparison.Ordinal) && model.ToOnnx().Length > 0;
Console.WriteLine($"Compiles code at run time: {RuntimeFeature.IsDynamicCodeSupported}; backend {fit.Backend}");
return isWhole && Array.TrueForAll(differences, difference => Math.Abs(difference) < 1e-10) ? 0 : 1;

internal sealed record Loan(int? Age, decimal Amount, string Purpose, int Default);
