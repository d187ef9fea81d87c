using System.CommandLine;

namespace VectorEngine.Cli.Flags;

/// <summary>The flags that say how a model is estimated, chosen and validated.</summary>
internal sealed class MethodOptions
{
    private readonly Option<string> lambda,
        alpha,
        folds,
        components,
        select,
        criterion,
        validate,
        seed;
    private readonly Option<bool> firth;

    public MethodOptions(Verb verb)
    {
        verb.Under("Other estimates");
        firth = verb.Switch("--firth", "Firth's method: finite estimates even on separated data.");
        lambda = verb.Value(
            "--lambda",
            "number|cv",
            "The strength of a penalty, as in glmnet; cv chooses it by cross-validation."
        );
        alpha = verb.Value("--alpha", "number", "With --lambda: 1 is the lasso, 0 is ridge. Default: 1.");
        folds = verb.Value("--folds", "n", "With --lambda cv: the number of folds. Default: 10.");
        components = verb.Value("--components", "n", "Fit on the first principal components.");
        verb.Under("Selection and validation");
        select = verb.Value("--select", "forward|backward|both", "Choose among the formula's terms, as R's step does.");
        criterion = verb.Value("--criterion", "aic|bic", "With --select: what to choose by. Default: aic.");
        validate = verb.Value(
            "--validate",
            "folds",
            "Out-of-fold AUC, KS and log-loss. Learnt terms, selection and lambda are redone in each fold."
        );
        seed = verb.Value("--seed", "n", "With --validate or --lambda cv: decides the folds. Default: 1.");
    }

    public FitOptions AddTo(FitOptions options, ParseResult parsed)
    {
        bool penalised = parsed.GetValue(lambda) is not null,
            chosen = "cv".Equals(parsed.GetValue(lambda), StringComparison.OrdinalIgnoreCase);
        void Needs(Option<string> option, bool isAllowed, string other) =>
            InputException.Require(parsed.GetValue(option) is null || isAllowed, $"{option.Name} needs {other}.");
        Needs(alpha, penalised, "--lambda");
        Needs(folds, chosen, "--lambda cv");
        Needs(seed, chosen || parsed.GetValue(validate) is not null, "--lambda cv or --validate");
        Needs(criterion, parsed.GetValue(select) is not null, "--select");

        var usual = new Penalty();
        return options with
        {
            Firth = parsed.GetValue(firth),
            Penalty = !penalised
                ? null
                : new Penalty
                {
                    Lambda = chosen ? null : parsed.Number(lambda),
                    Alpha = parsed.Number(alpha) ?? usual.Alpha,
                    Folds = parsed.Whole(folds) ?? usual.Folds,
                    Seed = parsed.Whole(seed) ?? usual.Seed,
                },
            Components = parsed.Whole(components),
            Select = parsed.GetValue(select) is null ? null : (SelectionDirection)parsed.Choice(select),
            Criterion = (Criterion)parsed.Choice(criterion),
            Validate = parsed.Whole(validate),
            ValidationSeed = parsed.Whole(seed) ?? options.ValidationSeed,
        };
    }
}
