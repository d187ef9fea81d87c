using static VectorEngine.Columnar.InputException;

namespace VectorEngine.Regression.Estimating;

/// <summary>Refuses options that are out of range or do not go together, by name, before any data is read.</summary>
internal static class OptionChecks
{
    public static void Check(FitOptions options)
    {
        Require(
            Enum.IsDefined(options.Model)
                && Enum.IsDefined(options.Link)
                && Enum.IsDefined(options.Missing)
                && Enum.IsDefined(options.Covariance)
                && Enum.IsDefined(options.WeightType)
                && Enum.IsDefined(options.LevelOrder),
            "An option has a value that its enum does not define."
        );
        bool sampling = options.WeightType == WeightType.Sampling;
        Require(
            !sampling || options.Weights is not null,
            "Sampling weights (FitOptions.WeightType = Sampling) need a column (FitOptions.Weights)."
        );
        Exclude(
            sampling ? "Sampling weights (FitOptions.WeightType = Sampling)" : null,
            options.Profile ? "profile intervals (FitOptions.Profile)" : null
        );
        Require(options.MemoryBudget is null or > 0, "The memory budget must be positive.");
        Require(
            options.Components is null or > 0,
            "The number of components (FitOptions.Components) must be at least 1."
        );
        Require(
            options.Penalty is null or { Lambda: null or (>= 0 and <= 1e100) },
            "Lambda (Penalty.Lambda) must be from 0 to 1e100."
        );
        Require(options.Penalty is null or { Alpha: >= 0 and <= 1 }, "Alpha (Penalty.Alpha) must be from 0 to 1.");
        Require(
            options.Penalty is null or { Folds: >= 2 and <= 1000 },
            "The number of folds (Penalty.Folds) must be from 2 to 1000."
        );
        Require(
            options.Validate is null or (>= 2 and <= 1000),
            "The number of folds (FitOptions.Validate) must be from 2 to 1000."
        );

        Family family = Family.Of(options);
        string model = $"The {family.Name} model (FitOptions.Model)";
        string? firth = options.Firth ? "Firth's method (FitOptions.Firth)" : null,
            penalty = options.Penalty is null ? null : "a penalty (FitOptions.Penalty)";
        string? components = options.Components is null ? null : "principal components (FitOptions.Components)";
        string? robust =
            options.Covariance == Covariance.Robust ? "robust standard errors (FitOptions.Covariance = Robust)" : null;
        string? trials = options.Trials is null ? null : "trials (FitOptions.Trials)";
        string? profile = options.Profile ? "profile intervals (FitOptions.Profile)" : null;
        string? link =
            options.Link == LinkFunction.Logit
                ? null
                : $"the {Family.Of(ModelKind.Logistic, options.Link).Name} link (FitOptions.Link)";
        Exclude(model, family.Link is null ? link ?? firth ?? penalty ?? components ?? profile : null);
        Exclude(link, firth);
        Exclude(profile, penalty ?? components ?? robust);
        Exclude(model, family.Link is null ? robust : null);
        Exclude(model, family.Link is null && options.Margins ? "marginal effects (FitOptions.Margins)" : null);
        Exclude(model, family.TakesTrials ? null : trials);
        Exclude(model, family.TakesOffset || options.Offset is null ? null : "an offset (FitOptions.Offset)");
        Exclude(firth, penalty ?? components ?? robust);
        Exclude(penalty, components ?? robust);
        Exclude(options.Inference ? null : "Estimates alone (FitOptions.Inference = false)", robust ?? profile);
        CheckInference(options, firth ?? penalty);
        Exclude(options.Classes is null ? null : "An order of classes (FitOptions.Classes)", trials);
        CheckSelection(options, firth ?? penalty ?? components ?? (family.IsBounded ? null : $"t{model[1..]}"));
    }

    public static void Check(FitOptions options, Formula formula)
    {
        string model = $"The {Family.Of(options).Name} model (FitOptions.Model)";
        string? counts = formula.Roles.Trials is null ? null : "cbind()";
        Exclude(model, Family.Of(options).TakesTrials ? null : counts);
        Exclude(model, Family.Of(options).TakesOffset || formula.Roles.Offset is null ? null : "offset()");
        Exclude(options.Classes is null ? null : "An order of classes (FitOptions.Classes)", counts);
        string? noIntercept = formula.HasIntercept ? null : "a formula without an intercept";
        Exclude(
            Family.Of(options).IsOrdered
                ? $"The {Family.Of(options).Name} model (FitOptions.Model), whose thresholds are intercepts,"
                : null,
            noIntercept
        );
        Exclude(
            options.Components is null ? null : "Principal components (FitOptions.Components), which are centred,",
            noIntercept
        );
    }

    public static void CheckScreening(FitOptions options)
    {
        var plain = new FitOptions();
        (string Name, bool IsGiven)[] forFits =
        [
            ("Offset", options.Offset is not null),
            ("Missing", options.Missing != plain.Missing),
            ("Model", options.Model != plain.Model),
            ("Link", options.Link != plain.Link),
            ("Covariance", options.Covariance != plain.Covariance),
            ("ClusterBy", options.ClusterBy is not null),
            ("Firth", options.Firth),
            ("Profile", options.Profile),
            ("Penalty", options.Penalty is not null),
            ("Components", options.Components is not null),
            ("Select", options.Select is not null),
            ("TermTests", options.TermTests),
            ("Margins", options.Margins),
            ("Validate", options.Validate is not null),
        ];
        Exclude(
            "Screening, which fits no model,",
            Array.Find(forFits, option => option.IsGiven).Name is { } name ? $"FitOptions.{name}" : null
        );
        Check(options);
    }

    /// <summary>
    /// Selection and term tests compare ordinary maxima of the likelihood, which some methods do not find.
    /// </summary>
    private static void CheckSelection(FitOptions options, string? otherMethod)
    {
        Require(
            Enum.IsDefined(options.Select ?? default) && Enum.IsDefined(options.Criterion),
            "An option has a value that its enum does not define."
        );
        Require(
            options.Select is not null || options.Criterion == default,
            "A criterion (FitOptions.Criterion) is for selection (FitOptions.Select)."
        );
        Exclude(options.Select is null ? null : "Selection (FitOptions.Select)", otherMethod);
        Exclude(
            options.TermTests ? "Term tests (FitOptions.TermTests)" : null,
            otherMethod ?? (options.Inference ? null : "estimates alone (FitOptions.Inference = false)")
        );
    }

    private static void CheckInference(FitOptions options, string? penalised)
    {
        Exclude(
            options.ClusterBy is null ? null : "Clustered errors (FitOptions.ClusterBy)",
            penalised
                ?? (options.Profile ? "profile intervals (FitOptions.Profile)" : null)
                ?? (options.Inference ? null : "estimates alone (FitOptions.Inference = false)")
        );
        Exclude(
            options.ForInfluence ? "Residuals and leverages (LogisticRegression.Influence)" : null,
            penalised
                ?? (Family.Of(options).Link is null ? $"the {Family.Of(options).Name} model (FitOptions.Model)" : null)
        );
    }

    private static void Exclude(string? one, string? other)
    {
        if (one is not null && other is not null)
        {
            throw new InputException($"{char.ToUpperInvariant(one[0])}{one[1..]} cannot be combined with {other}.");
        }
    }
}
