namespace VectorEngine.Solver;

/// <summary>A coefficient's penalised likelihood-ratio χ² against 0, and its profile limits. Each is NaN if it was not found.</summary>
internal sealed record ProfileResult(double ChiSquare, double Low, double High);

/// <summary>Firth's estimate, which is finite even on separated data, and the profiles of its penalised likelihood.</summary>
internal sealed class FirthFit
{
    // Half the 95% point of χ² on one degree of freedom: a maximum this near the highest fits the data about as well.
    private const double RivalGap = 1.92;

    // The objective itself holds log det XᵀWX, and with it the rounding of that matrix over its least pivot. So columns
    // are rebased much sooner than for the plain likelihood, where that rounding only bends a step.
    private const double SoundPivot = 1e-3;

    private readonly Basis basis;
    private readonly FirthSearch search;
    private readonly SolverOptions options;
    private readonly bool isLoose;
    private readonly List<Summit> summits;

    /// <exception cref="NonFiniteDesignException">The design holds NaN or an infinity.</exception>
    public FirthFit(Design design, double trials, SolverOptions options)
    {
        this.options = options;
        basis = new Basis(design, options.Execution, soundPivot: SoundPivot);
        search = new FirthSearch(basis, trials, options.Execution);
        var plain = new BinomialLikelihood(basis.Working, options.Execution);

        // On many rows the penalty moves the estimate little, so the cheap likelihood does most of the climb.
        (Point cold, QuadraticModel model, _) = WarmStart.Find(basis, plain, 1, trials, options);
        Ascent? rough = !double.IsFinite(cold.Value) ? throw new NonFiniteDesignException()
            : design.Rows > 50L * design.Columns ? WarmStart.FitRoughly(plain, WarmStart.Ridge(basis, trials), cold.Beta, model, options.Execution) : null;
        Summit first = Finish(rough?.Beta ?? cold.Beta);
        isLoose = !first.Converged || search.IsLoose;
        summits = isLoose ? search.Explore(first, null, search.Starts) : [first];
        summits[0] = summits[0] == first ? first : Finish(summits[0].Beta);
    }

    /// <summary>The columns whose coefficients differ at other maxima that are nearly as high.</summary>
    public int[] Disputed
    {
        get
        {
            double[] extents = basis.Working.ColumnsFor(basis.Original, [.. basis.Survey.Extents.Select(extent => new[] { extent })], 1).Select(extent => Math.Abs(extent[0])).ToArray();
            double[] best = Original(summits[0]);
            double[][] rivals = [.. Rivals.Select(Original)];
            return [.. basis.Kept.Where(j => rivals.Any(rival => Math.Abs(rival[j] - best[j]) * extents[j] > 0.5))];
        }
    }

    private IEnumerable<Summit> Rivals => summits.Skip(1).Where(summit => summits[0].Converged && summit.Converged && summit.Value > summits[0].Value - RivalGap);

    public Solution ToSolution()
    {
        Summit best = summits[0];
        Point end = new BinomialLikelihood(basis.Working, options.Execution).Evaluate(best.Beta, withCurvature: options.Inference);
        Cholesky? information = options.Inference && best.Converged ? QuadraticModel.At(end.Curvature!, options.Execution).Factor : null;
        double[][]? root = information?.InverseRoot(options.Execution);
        root = root is not null && options.Robust ? Sandwich.Root(basis.Working, best.Beta, root, options.Execution) : root;
        return new Solution(Original(best), end.Value, basis.Kept.Length, best.Converged, best.Steps)
        {
            Basis = basis,
            CovarianceRoot = root is null ? null : basis.Working.CoefficientsFor(basis.Original, root, basis.Kept.Length),
            Information = information is null ? null : (basis.Working, information),
        };
    }

    /// <summary>For each column that was kept, its profile at ±z. A profile that meets a higher point than the estimate moves the estimate there.</summary>
    public ProfileResult?[] Profiles(double z, Action<double> progress)
    {
        int size = basis.Kept.Length;
        double[][] identity = [.. Enumerable.Range(0, size).Select(j => (double[])[.. Enumerable.Range(0, size).Select(k => j == k ? 1.0 : 0)])];
        double[][] contrasts = basis.Working.CoefficientsFor(basis.Original, identity, size);
        var results = new ProfileResult?[contrasts.Length];
        Cholesky? curvature = null;
        for (int k = 0; k < size && summits[0].Converged; k++)
        {
            progress(k / (double)size);
            curvature ??= QuadraticModel.At(search.Likelihood.Evaluate(summits[0].Beta, withCurvature: true).Curvature!, options.Execution).Factor;
            var profile = new Profile(search, [summits[0], .. Rivals], contrasts[basis.Kept[k]], curvature, isLoose ? Math.Min(search.Starts / 4, 16) : 0);
            results[basis.Kept[k]] = new ProfileResult(profile.ChiSquareAt(0), profile.Limit(-z), profile.Limit(z));
            if (profile.Highest != summits[0])
            {
                summits.Insert(0, Finish(profile.Highest.Beta));
                Array.Clear(results);
                (k, curvature) = (-1, null);
            }
        }

        return results;
    }

    private Summit Finish(double[] beta) => search.Climb(beta, null, options.Schedule with { Slack = 0.1 });

    private double[] Original(Summit summit) => basis.Working.CoefficientsFor(basis.Original, summit.Beta);
}
