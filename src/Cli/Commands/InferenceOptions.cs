using System.CommandLine;

namespace VectorEngine.Cli;

/// <summary>The flags that ask more of a fit's covariance, and of its rows.</summary>
internal sealed class InferenceOptions(Verb verb)
{
    private readonly Option<string> clusterBy = verb.Value(
        "--cluster-by",
        "column",
        "Standard errors that allow for dependence among the rows that share this id."
    );

    private readonly Option<string[]> contrasts = verb.List(
        "--contrast",
        "sum",
        "Test a sum of coefficients, such as \"a - b\" or \"2 * a = 1\". Repeat it for a joint test."
    );

    private readonly Option<string> vcov = verb.Value("--vcov", "file.csv", "Write the covariance matrix.");

    private readonly Option<string> influence = verb.Value(
        "--influence",
        "file",
        "Write each row's residuals, leverage and Cook's distance: .csv, .tsv, .csv.gz, .parquet or .arrow."
    );

    public string?[] Paths(ParseResult parsed) => [parsed.GetValue(vcov), parsed.GetValue(influence)];

    /// <summary>Adds to the options, and refuses at once what no such fit could answer.</summary>
    public FitOptions AddTo(FitOptions options, ParseResult parsed, bool isCovarianceGiven)
    {
        string? asking =
            parsed.GetValue(vcov) is not null ? vcov.Name
            : parsed.GetValue(contrasts) is { Length: > 0 } ? contrasts.Name
            : null;
        string? lacking =
            options.Penalty is { Lambda: not 0 } ? "--lambda"
            : !options.Inference ? "--no-inference"
            : null;
        if (asking is not null && lacking is not null)
        {
            throw new InputException($"{asking} cannot be combined with {lacking}, which gives no standard errors.");
        }

        if (parsed.GetValue(clusterBy) is not null && isCovarianceGiven && options.Covariance == Covariance.Model)
        {
            throw new InputException("--cluster-by cannot be combined with --covariance model.");
        }

        return options with
        {
            ClusterBy = parsed.GetValue(clusterBy),
            ForInfluence = parsed.GetValue(influence) is not null,
        };
    }

    /// <summary>The fit with its contrasts, if any are asked for.</summary>
    public LogisticFit WithContrasts(LogisticFit fit, ParseResult parsed, Execution execution) =>
        parsed.GetValue(contrasts) is { Length: > 0 } texts
            ? fit.Model.With(fit with { Contrasts = new Contrasts(fit, execution).Test(texts) }).Fit
            : fit;

    /// <summary>Writes the files that are asked for, and returns any warnings.</summary>
    public IReadOnlyList<string> Write(
        InfluenceSource? rows,
        LogisticFit fit,
        ParseResult parsed,
        IProgress<WorkProgress>? progress,
        Execution execution
    )
    {
        if (rows is not null)
        {
            DataFiles.Write(rows, parsed.GetRequiredValue(influence), progress, execution.Cancellation);
        }

        if (parsed.GetValue(vcov) is not { } path)
        {
            return [];
        }

        progress?.Report(new("Finding the covariances", null));
        var matrix = new CovarianceMatrix(fit, null, execution);
        using Table table = matrix.ToTable();
        DataFiles.Write(DataSource.From(table), path, progress, execution.Cancellation);
        return fit.Coefficients.Count - matrix.Terms.Count is > 0 and int absent
            ?
            [
                $"{Show.Printable(path)} leaves out {Show.Count(absent)} levels of the largest factors, to keep within "
                    + $"{Show.Count(CovarianceMatrix.MostTerms)} coefficients. --contrast can compare any of them.",
            ]
            : [];
    }
}
