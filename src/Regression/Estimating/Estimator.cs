namespace VectorEngine.Regression.Estimating;

/// <summary>Hands a frame to the method that the options ask for.</summary>
internal sealed class Estimator(
    Frame frame,
    FitOptions options,
    SolverOptions solver,
    IProgress<WorkProgress>? progress
)
{
    private const int PathLength = 100;

    // A path is for choosing, and its coefficients are good to about 1e-5 of a standard deviation.
    private const double PathSlack = 3000;

    private readonly SolverOptions solver = solver with { Clusters = frame.Clusters };

    private ResponseModel Model => frame.Family.ModelOf(frame.Classes.Count);

    private Design PenalisedDesign => field ??= LargeDesigns.Prepare(frame.Design, solver);

    private Fitted NotFinite => new(frame, new(Solution.NotFinite), solver);

    public Fitted Estimate() =>
        options switch
        {
            { Firth: true } => Firth(),
            { Profile: true } => Profiling.Fit(frame, solver, progress),
            { Penalty: { } penalty } => Penalised(penalty),
            { Components: int count } => OnComponents(count),
            _ => new(frame, frame.Family.Fit(frame.Design, frame.ClassTotals, frame.Summary.Trials, solver), solver),
        };

    public Fitted[] Path(IReadOnlyList<double>? given)
    {
        if (PenaltyPath.Find(PenalisedDesign, Model, options.Penalty!.Alpha, solver) is not { } path)
        {
            return [NotFinite];
        }

        IReadOnlyList<double> lambdas = given ?? path.Sequence(PathLength);
        var estimates = new Fitted[lambdas.Count];
        int done = 0;
        foreach (int i in Enumerable.Range(0, lambdas.Count).OrderByDescending(i => lambdas[i]))
        {
            estimates[i] = Penalised(
                path,
                new PenaltySummary { Lambda = lambdas[i], Alpha = options.Penalty.Alpha },
                PathSlack
            );
            progress?.Report(new("Fitting the path", ++done / (double)lambdas.Count));
        }

        return estimates;
    }

    private Fitted Firth()
    {
        if (FirthFit.Find(frame.Design, frame.Summary.Trials, solver) is not { } fit)
        {
            return NotFinite;
        }

        ProfileResult?[] profiles = options.Profile
            ? fit.Profiles(Distributions.Z95, share => progress?.Report(new("Profiling", share)))
            : new ProfileResult?[frame.Columns];
        string[] warnings = fit.Disputed is { Length: > 0 } disputed
            ? [MethodAdvice.SeveralMaxima(disputed.Select(j => frame.Terms.ColumnNames[j]))]
            : [];
        return new(frame, new(fit.ToSolution()) { Warnings = warnings }, solver)
        {
            Profiles = Array.ConvertAll(profiles, Profiling.TestOf),
        };
    }

    private Fitted Penalised(Penalty penalty)
    {
        var path = PenaltyPath.Find(PenalisedDesign, Model, penalty.Alpha, solver);
        PenaltySummary? summary =
            path is null ? null
            : penalty.Lambda is double lambda ? new() { Lambda = lambda, Alpha = penalty.Alpha }
            : CrossValidate(path.Sequence(PathLength), penalty);
        return summary is null ? NotFinite : Penalised(path!, summary, slack: null);
    }

    private Fitted Penalised(PenaltyPath path, PenaltySummary summary, double? slack) =>
        new(
            frame,
            new(path.MoveTo(summary.Lambda, slack))
            {
                Warnings = MethodAdvice.Constant([.. path.Constant], frame.Terms),
            },
            solver
        )
        {
            Penalty = summary,
        };

    /// <summary>Null if some fold's design is not finite.</summary>
    private PenaltySummary? CrossValidate(double[] lambdas, Penalty penalty)
    {
        // A weight of evidence that had seen the held-out rows would make them look easy.
        Design DesignFor(Func<Design, Design> training) =>
            frame.LearntFrom(training) is var own && own != frame.Design
                ? LargeDesigns.Prepare(own, solver)
                : PenalisedDesign;
        (double Mean, double Error)[]? curve = Folds.Deviances(
            DesignFor,
            Model,
            lambdas,
            penalty.Alpha,
            new Dealing(penalty.Folds, penalty.Seed, WholeRows: options.WeightType == WeightType.Sampling),
            solver,
            share => progress?.Report(new("Cross-validating", share))
        );
        if (curve is null)
        {
            return null;
        }

        InputException.Require(
            curve.Length > 0,
            $"Cross-validation leaves a fold with only one class of {Show.Quoted(frame.Roles.Response.Label)} to "
                + "train on. Give lambda a value instead."
        );
        int best = Enumerable.Range(0, curve.Length).MinBy(i => curve[i].Mean);
        return new PenaltySummary
        {
            Lambda = lambdas[best],
            Alpha = penalty.Alpha,
            Folds = penalty.Folds,
            LambdaOneStdError = lambdas[
                Array.FindIndex(curve, point => point.Mean <= curve[best].Mean + curve[best].Error)
            ],
            CrossValidation =
            [
                .. curve.Select(
                    (point, i) =>
                        new ValidationPoint
                        {
                            Lambda = lambdas[i],
                            Deviance = point.Mean,
                            StdError = point.Error,
                        }
                ),
            ],
        };
    }

    private Fitted OnComponents(int count)
    {
        if (Components.Find(frame.Design, count, solver.Execution) is not { } components)
        {
            return NotFinite;
        }

        if (components.Columns - 1 < count)
        {
            throw new InputException(
                $"{Show.Count(count, "component")} (FitOptions.Components) cannot be had from terms that span "
                    + $"{Show.Count(components.Columns - 1, "dimension")}."
            );
        }

        if (BinomialFit.Find(components, frame.Summary.Trials, solver)?.ToSolution(solver) is not { } solution)
        {
            return NotFinite;
        }

        string[] warnings = components.Tie is var (below, above)
            ? [MethodAdvice.TiedComponents(count, below, above)]
            : [];
        return new(frame, new(components.Restate(solution, frame.Design)) { Warnings = warnings }, solver)
        {
            Components = new ComponentSummary { Count = count, VarianceExplained = components.Explained },
        };
    }
}
