using System.CommandLine;

namespace VectorEngine.Cli.Flags;

/// <summary>The flags for standard errors and tests, and for questions about the covariance and the rows.</summary>
internal sealed class InferenceOptions(Verb verb)
{
    private readonly Option<string> covariance = verb.Value(
        "--covariance",
        "model|robust",
        "Standard errors from the model, or HC0. Default: model."
    );

    private readonly Option<string> clusterBy = verb.Value(
        "--cluster-by",
        "column",
        "Standard errors that allow for dependence among the rows that share this id."
    );

    private readonly Option<bool> profile = verb.Switch(
            "--profile",
            "Each coefficient's likelihood-ratio test and profile interval."
        ),
        termTests = verb.Switch("--term-tests", "A likelihood-ratio test of each term."),
        margins = verb.Switch("--margins", "Each predictor's average effect on the probability.");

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

    private readonly Option<bool> noInference = verb.Switch(
        "--no-inference",
        "Estimates alone, which is faster on wide data."
    );

    public string?[] Paths(ParseResult parsed) => [parsed.GetValue(vcov), parsed.GetValue(influence)];

    /// <summary>Adds to the options, and refuses at once what no such fit could answer.</summary>
    public FitOptions AddTo(FitOptions options, ParseResult parsed)
    {
        options = options with
        {
            Covariance = (Covariance)parsed.Choice(covariance),
            ClusterBy = parsed.GetValue(clusterBy),
            Profile = parsed.GetValue(profile),
            TermTests = parsed.GetValue(termTests),
            Margins = parsed.GetValue(margins),
            ForInfluence = parsed.GetValue(influence) is not null,
            Inference = !parsed.GetValue(noInference),
        };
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

        if (
            parsed.GetValue(clusterBy) is not null
            && parsed.GetValue(covariance) is not null
            && options.Covariance == Covariance.Model
        )
        {
            throw new InputException("--cluster-by cannot be combined with --covariance model.");
        }

        return options;
    }

    /// <summary>The fit with its contrasts, if any are asked for.</summary>
    public LogisticFit WithContrasts(LogisticFit fit, ParseResult parsed, CancellationToken cancellation) =>
        parsed.GetValue(contrasts) is { Length: > 0 } texts
            ? fit.Model.With(fit with { Contrasts = fit.TestContrasts(texts, cancellation) }).Fit
            : fit;

    /// <summary>Writes the files that are asked for, and returns any warnings.</summary>
    public IReadOnlyList<string> Write(
        FitWithRows held,
        ParseResult parsed,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellation
    )
    {
        LogisticFit fit = held.Fit;
        if (parsed.GetValue(influence) is { } rowsPath)
        {
            DataFiles.Write(held.Influence(), rowsPath, progress, cancellation);
        }

        if (parsed.GetValue(vcov) is not { } path)
        {
            return [];
        }

        progress?.Report(new("Finding the covariances", null));
        CovarianceMatrix matrix = fit.CovarianceMatrix(cancellation: cancellation);
        using Table table = matrix.ToTable();
        DataFiles.Write(DataSource.From(table), path, progress, cancellation);
        return fit.Coefficients.Count - matrix.Terms.Count is > 0 and int absent
            ?
            [
                $"{Show.Printable(path)} leaves out {Show.Count(absent)} levels of the largest factors, to keep within "
                    + $"{Show.Count(CovarianceMatrix.MostTerms)} coefficients. --contrast can compare any of them.",
            ]
            : [];
    }
}
