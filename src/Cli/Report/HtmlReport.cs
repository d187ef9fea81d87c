namespace VectorEngine.Cli.Report;

/// <summary>One self-contained page about a model and some data: the verdict first, then the evidence.</summary>
internal static class HtmlReport
{
    public static void Write(string path, LogisticFit fit, Func<Evaluation> evaluate, string data, bool isTraining)
    {
        // The first chart is slow to draw, and this one need not wait for the evaluation.
        Task<Figure?> forest = Task.Run(() => FitCharts.Forest(fit));
        Evaluation evaluation = evaluate();
        string title = isTraining
            ? $"{FitText.Title(fit)} of {fit.Response}"
            : $"Evaluation of the model of {fit.Response}";
        var html = new Html(title);
        html.Text("h1", title);
        html.Text("code", fit.Formula);
        Verdict(html, fit, evaluation, data, isTraining);
        if (!isTraining)
        {
            Performance(html, fit, evaluation, $"Performance on {data}", null);
        }

        SelectionSection.Write(html, fit.Selection);
        html.Text("h2", "Coefficients");
        (Grid coefficients, Grid? large, string? note) = FitText.Coefficients(fit);
        html.Table(coefficients);
        if (note is not null)
        {
            html.Table(large);
            html.Text("p", note, "note");
        }

        html.Table(FitText.Factors(fit));
        html.Table(SelectionText.Tests(fit.TermTests));
        html.Table(FitText.Contrasts(fit));
        html.Figures(
            forest.GetAwaiter().GetResult(),
            EvaluationCharts.FittedCurve(evaluation),
            FitCharts.Inflation(fit),
            FitCharts.CrossValidation(fit)
        );
        EffectsSection.Write(html, fit);
        if (isTraining)
        {
            OutOfFold(html, fit.Validation, evaluation);
            Performance(
                html,
                fit,
                evaluation,
                "Performance on the training data",
                "These rows were used for the fit, so new data will usually score worse."
            );
        }

        html.Text("h2", "The fit");
        html.Within("div", "cards", () =>
        {
            html.Table(FitText.Overview(fit));
            html.Table(FitText.Statistics(fit));
        });
        html.Text("p", $"Made by VectorEngine from {data}.", "note");
        html.Save(path);
    }

    private static void Verdict(Html html, LogisticFit fit, Evaluation evaluation, string data, bool isTraining)
    {
        bool doubtful = fit.Conditioning?.IsDoubtful == true;
        string[] verdicts = [.. fit.Verdicts],
            warnings = [.. fit.Warnings.Except(verdicts), .. isTraining ? [] : evaluation.Warnings];
        html.Within(
            "section",
            fit.Status != FitStatus.Converged ? "verdict bad"
                : doubtful || warnings.Length > 0 ? "verdict caution"
                : "verdict",
            () =>
            {
                html.Text(
                    "h2",
                    fit.Status switch
                    {
                        FitStatus.Separated => "The data is separated: not every estimate is finite",
                        FitStatus.NotConverged => "The fit did not converge: do not rely on it",
                        _ => doubtful ? "The fit converged, but read its coefficients with care" : "The fit converged",
                    }
                );
                Array.ForEach(verdicts, verdict => html.Text("p", verdict));
                if (!isTraining)
                {
                    string measure = evaluation.Auc is null
                        ? $"classifies {Numbers.Fixed(100 * evaluation.Accuracy, 1)}% rightly"
                        : "has an AUC of "
                            + $"{Numbers.Fixed(evaluation.Auc, 3)}{EvaluationText.AucInterval(evaluation, 3)}";
                    html.Text("p", $"On the {Show.Count(evaluation.Rows, "row")} of {data}, the model {measure}.");
                    if (evaluation.Psi is double psi)
                    {
                        html.Text("p", $"Its scores show {EvaluationText.Shift(psi)} (PSI {Numbers.Fixed(psi, 3)}).");
                    }
                }

                html.List(warnings);
            }
        );
    }

    private static void OutOfFold(Html html, Validation? validation, Evaluation training)
    {
        if (validation is null)
        {
            return;
        }

        (string Name, double? Training, double? HeldOut)[] measures =
        [
            ("AUC", training.Auc, validation.Auc),
            ("KS", training.Ks, validation.Ks),
            ("Log-loss", training.LogLoss, validation.LogLoss),
        ];
        html.Text("h2", "Out of fold");
        html.Text(
            "p",
            $"The whole fit was redone without each of {Show.Count(validation.Folds, "fold")}, "
                + "and scored on that fold. Expect these figures on new data.",
            "note"
        );
        html.Table(
            Grid.Of(
                measures.Where(measure => measure.HeldOut is not null),
                ("Measure", measure => measure.Name),
                ("Training", measure => Numbers.Fixed(measure.Training, 4)),
                ("Out of fold", measure => Numbers.Fixed(measure.HeldOut, 4))
            )
        );
    }

    private static void Performance(Html html, LogisticFit fit, Evaluation evaluation, string heading, string? note)
    {
        html.Text("h2", heading);
        if (note is not null)
        {
            html.Text("p", note, "note");
        }

        html.Figures(
            EvaluationCharts.Roc(evaluation),
            EvaluationCharts.Ks(evaluation),
            EvaluationCharts.Calibration(evaluation),
            EvaluationCharts.Histogram(evaluation, fit.Kind)
        );
        html.Within("div", "cards", () =>
        {
            html.Table(EvaluationText.Measures(evaluation));
            html.Table(EvaluationText.Confusion(evaluation));
        });
        if (EvaluationText.Deciles(evaluation) is { } deciles)
        {
            html.Text("h2", "Calibration and lift, from the highest scores down");
            html.Table(deciles);
        }

        if (EvaluationText.Stability(evaluation) is { } bins)
        {
            html.Text("h2", "Stability against the baseline");
            html.Figures(EvaluationCharts.Stability(evaluation));
            html.Table(bins);
        }
    }
}
