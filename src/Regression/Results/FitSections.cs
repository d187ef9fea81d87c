namespace VectorEngine.Regression.Results;

/// <summary>An estimate with what the analyses found, from which the result is put together.</summary>
internal sealed record FitSections(Fitted Fitted, Appraisal Appraisal)
{
    /// <summary>The kernels that the passes ran on.</summary>
    public string BackendName { get; init; } = Backend.Current.Name;

    /// <summary>If a condition chose the rows, where they came from.</summary>
    public RowOrigins? Chosen { get; init; }

    public Selection? Selection { get; init; }

    public TermTest[]? TermTests { get; init; }

    public CellSample? Sample { get; init; }

    public Timing? Timing { get; init; }

    public Section<GoodnessOfFit>? Goodness { get; init; }

    public Inflations? Inflations { get; init; }

    public Section<IReadOnlyList<MarginalEffect>?>? Margins { get; init; }

    public EffectCurve[]? Curves { get; init; }

    public Section<Validation>? Validation { get; init; }

    public LogisticFit ToResult(FitOptions options)
    {
        (Frame frame, Solution solution, ScanSummary totals) = (Fitted.Frame, Fitted.Solution, Fitted.Frame.Summary);
        bool isCounted = Fitted.Penalty is null;
        double logLikelihood = solution.LogLikelihood + totals.LogBinomial;
        var fit = new LogisticFit
        {
            Status = Fitted.Status,
            Kind = frame.Family.Kind,
            Link = frame.Family.LinkName,
            Formula = frame.Formula.Text,
            Response = frame.Roles.Response.Label,
            Trials = frame.Roles.Trials?.Label,
            Where = options.Where,
            Classes = frame.Classes.Names,
            Rows = totals.Rows,
            RowsDropped = totals.Dropped,
            MissingByColumn = frame.MissingByColumn,
            Observations = totals.Observations,
            WeightType = frame.Roles.Weights is null ? null : options.WeightType,
            ClassCounts = frame.ClassTotals,
            Iterations = solution.Iterations,
            Backend = BackendName,
            Covariance = options.IsRobust ? Covariance.Robust : Covariance.Model,
            Clusters = frame.Clusters is { } clusters
                ? new() { Column = options.ClusterBy!, Count = clusters.Count }
                : null,
            Firth = options.Firth,
            Coefficients = Inflations is null ? Fitted.Coefficients : Fitted.Coefficients.WithVifs(Inflations.Vifs),
            Factors = Inflations is null
                ? Appraisal.Factors
                :
                [
                    .. Appraisal.Factors.Zip(Inflations.Factors, (test, own) =>
                        test with
                        {
                            Gvif = own.Gvif,
                            GvifAdjusted = own.Adjusted,
                        }
                    ),
                ],
            LogLikelihood = logLikelihood,
            Deviance = Fitted.Deviance,
            NullDeviance = Appraisal.NullDeviance,
            ResidualDf = isCounted && totals.Observations >= solution.Rank ? totals.Observations - solution.Rank : null,
            Aic = isCounted ? 2 * (solution.Rank - logLikelihood) : null,
            Bic = isCounted ? (solution.Rank * Math.Log(totals.Observations)) - (2 * logLikelihood) : null,
            LikelihoodRatio = Appraisal.LikelihoodRatio,
            Separation = Appraisal.Separation is { } verdict ? verdict with { Chosen = Chosen } : null,
            Conditioning = Inflations?.Conditioning,
            GoodnessOfFit = Goodness?.Value,
            Penalty = Fitted.Penalty,
            Components = Fitted.Components,
            Selection = Selection,
            TermTests = TermTests,
            MarginalEffects = Margins?.Value,
            Validation = Validation?.Value,
            Warnings =
            [
                .. Appraisal.Warnings,
                .. SelectionAdvice.Warnings(Fitted, Selection, TermTests, options),
                .. Goodness?.Warnings ?? [],
                .. Margins?.Warnings ?? [],
                .. Validation?.Warnings ?? [],
            ],
            Timing = Timing,
            Sample = Sample,
            Uncertainty = Fitted.Covariance,
            EffectCurves = Curves,
            Threads = options.Threads,
        };
        return new LogisticModel(ScoringPlan.Of(frame, solution), fit).Fit;
    }
}
