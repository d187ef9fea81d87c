namespace VectorEngine.Solver.Methods.Firth;

/// <summary>
/// Firth's estimate, which is finite even on separated data, and the profiles of its penalised likelihood.
/// </summary>
internal sealed class FirthFit
{
    // Half the 95% point of χ² on one degree of freedom: a maximum this near the highest fits the data about as well.
    private const double RivalGap = 1.92;

    // The objective itself holds log det XᵀWX, and with it the rounding of that matrix over its least pivot. So columns
    // are rebased much sooner than for the plain likelihood, where that rounding only bends a step.
    private const double SoundPivot = 1e-3;

    // On many rows the penalty moves the estimate little, so the cheap likelihood does most of the climb.
    private const long ManyRowsForEachColumn = 50;

    // A rival disputes a coefficient if the difference moves some row's linear predictor by this much.
    private const double DisputedMove = 0.5;

    // The curvature is not exact, so the last step does not square the error, and the tolerance is tighter instead.
    private const double FinalSlack = 0.1;

    private readonly Basis basis;
    private readonly FirthSearch search;
    private readonly SolverOptions options;
    private bool isLoose;
    private List<LocalMaximum> maxima = [];

    private FirthFit(Basis basis, FirthSearch search, SolverOptions options)
    {
        this.basis = basis;
        this.options = options;
        this.search = search;
    }

    /// <summary>The columns whose coefficients differ at other maxima that are nearly as high.</summary>
    public int[] Disputed
    {
        get
        {
            double[] extents = basis
                .Working.ColumnsFor(basis.Original, [.. basis.Normal.Extents.Select(extent => new[] { extent })], 1)
                .Select(extent => Math.Abs(extent[0]))
                .ToArray();
            double[] best = Original(maxima[0]);
            double[][] rivals = [.. Rivals.Select(Original)];
            return
            [
                .. basis.Kept.Where(j => rivals.Any(rival => Math.Abs(rival[j] - best[j]) * extents[j] > DisputedMove)),
            ];
        }
    }

    private IEnumerable<LocalMaximum> Rivals =>
        maxima
            .Skip(1)
            .Where(maximum => maxima[0].Converged && maximum.Converged && maximum.Value > maxima[0].Value - RivalGap);

    /// <summary>Null if the design is not finite.</summary>
    public static FirthFit? Find(Design design, double trials, SolverOptions options)
    {
        if (Basis.Find(design, options.Execution, soundPivot: SoundPivot) is not { } basis)
        {
            return null;
        }

        var plain = new BinomialLikelihood(basis.Working, options.Execution);
        (Point cold, QuadraticModel? model, _) = WarmStart.Find(basis, plain, 1, trials, options);
        if (!double.IsFinite(cold.Value))
        {
            return null;
        }

        Ascent? rough =
            design.Rows <= ManyRowsForEachColumn * design.Columns
                ? null
                : WarmStart.FitRoughly(
                    plain,
                    WarmStart.Ridge(basis, trials, options.Execution),
                    cold.Beta,
                    model,
                    options.Execution
                );
        var fit = new FirthFit(basis, FirthSearch.Over(basis, trials, options.Execution), options);
        fit.Search(rough?.Beta ?? cold.Beta);
        return fit;
    }

    public Solution ToSolution()
    {
        LocalMaximum best = maxima[0];
        Point end = new BinomialLikelihood(basis.Working, options.Execution).Evaluate(
            best.Beta,
            withCurvature: options.Inference
        );
        IFactor? information =
            options.Inference && best.Converged ? QuadraticModel.At(end.Curvature!, options.Execution).Factor : null;

        return new Solution(Original(best), end.Value, basis.Kept.Length, best.Converged, best.Steps)
        {
            Basis = basis,
            Covariance = information is null
                ? null
                : options.CovarianceOf(
                    new Restatement(options.Binomial, basis.Working, basis.Original),
                    information,
                    information.InverseRoot(options.Execution),
                    best.Beta
                ),
            Information = information is null ? null : (basis.Working, information),
        };
    }

    /// <summary>
    /// For each column that was kept, its profile at ±z. A profile that meets a higher point than the estimate moves
    /// the estimate there.
    /// </summary>
    public ProfileResult?[] Profiles(double z, Action<double> progress)
    {
        int size = basis.Kept.Length;
        double[][] identity = Array.ConvertAll(Vectors.Indices(size), j => Vectors.Axis(size, j));
        double[][] contrasts = basis.Working.CoefficientsFor(basis.Original, identity, size);
        var results = new ProfileResult?[contrasts.Length];
        IFactor? curvature = null;
        for (int k = 0; k < size && maxima[0].Converged; k++)
        {
            progress(k / (double)size);
            curvature ??= QuadraticModel
                .At(search.Likelihood.Evaluate(maxima[0].Beta, withCurvature: true).Curvature!, options.Execution)
                .Factor;
            var profile = new FirthProfile(
                search,
                [maxima[0], .. Rivals],
                new Constraint([contrasts[basis.Kept[k]]], curvature, options.Execution),
                isLoose ? search.ConfirmingStarts : 0
            );
            results[basis.Kept[k]] = new ProfileResult(profile.ChiSquareAt(0), profile.Limit(-z), profile.Limit(z));
            if (profile.Highest != maxima[0])
            {
                maxima.Insert(0, Finish(profile.Highest.Beta));
                Array.Clear(results);
                (k, curvature) = (-1, null);
            }
        }

        return results;
    }

    private void Search(double[] start)
    {
        LocalMaximum first = Finish(start);
        isLoose = !first.Converged || search.IsLoose;
        maxima = isLoose ? search.Explore(first) : [first];
        maxima[0] = maxima[0] == first ? first : Finish(maxima[0].Beta);
    }

    private LocalMaximum Finish(double[] beta) =>
        search.Climb(beta, null, options.Schedule with { Slack = FinalSlack });

    private double[] Original(LocalMaximum maximum) => basis.Working.CoefficientsFor(basis.Original, maximum.Beta);
}
