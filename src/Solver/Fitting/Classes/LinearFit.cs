namespace VectorEngine.Solver.Fitting.Classes;

/// <summary>The linear probability model by maximum likelihood, with every fitted probability inside (0, 1).</summary>
internal sealed class LinearFit
{
    private readonly Basis basis;
    private readonly Design working;
    private readonly int classes;
    private readonly SolverOptions options;
    private int iterations;

    private LinearFit(Basis basis, int classes, SolverOptions options)
    {
        this.basis = basis;
        this.classes = classes;
        this.options = options;
        working = basis.Working;
    }

    public double[] LeastSquares { get; private set; } = [];

    /// <summary>
    /// Null if no coefficients at all give probabilities inside (0, 1). It has not converged if the maximum is on the
    /// boundary.
    /// </summary>
    public Solution? Solution { get; private set; }

    public bool IsOnBoundary { get; private set; }

    private Restatement Restatement => new(new LinearModel(classes) { Expected = true }, working, basis.Original);

    /// <summary>Null if the design is not finite.</summary>
    public static LinearFit? Find(Design design, double[] classTotals, SolverOptions options)
    {
        if (Basis.Find(SparseDesign.Of(design, options, classTotals.Length - 1), options.Execution) is not { } basis)
        {
            return null;
        }

        var fit = new LinearFit(basis, classTotals.Length, options);
        double[] leastSquares = fit.SolveLeastSquares();
        fit.LeastSquares = fit.Restatement.Of(leastSquares);
        fit.Solution = fit.Centre(classTotals) is { } centre
            ? fit.Climb(fit.Feasible(leastSquares, centre), centre)
            : null;
        return fit;
    }

    private double[] SolveLeastSquares()
    {
        Layout layout = working.Layout;
        using Sums sums = Totals.BySlotAndClass(working, classes, options.Execution);
        return
        [
            .. Enumerable
                .Range(1, classes - 1)
                .SelectMany(k => basis.Factor.Solve(layout.ToColumns(sums.Totals[(k * layout.SlotCount)..]))),
        ];
    }

    private IObjective Likelihood(double barrier = 0) =>
        new LinearModel(classes) { Barrier = barrier }.LikelihoodOf(working, options.Execution);

    /// <summary>
    /// A point well inside: the classes' overall rates, or with no intercept, a multiple of a predictor that is
    /// positive on every row.
    /// </summary>
    private double[]? Centre(double[] classTotals)
    {
        double[] positive = new double[working.Columns];
        if (working.Layout.HasIntercept)
        {
            positive[0] = 1;
        }
        else if (SeparationSearch.Run(new AllEvents(working), options.Execution) is { Rows.Count: > 0 } found)
        {
            positive = Vectors.Times(
                found.Direction,
                1 / found.Direction.Zip(basis.Normal.Extents, (d, extent) => Math.Abs(d) * extent).Sum()
            );
        }

        double[] centre =
        [
            .. classTotals.Skip(1).SelectMany(total => Vectors.Times(positive, total / classTotals.Sum())),
        ];
        return IsFeasible(centre) ? centre : null;
    }

    private bool IsFeasible(double[] beta) => double.IsFinite(Likelihood().Evaluate(beta, withCurvature: false).Value);

    /// <summary>Draws the least-squares estimate towards the centre until it is inside, and a little further.</summary>
    private double[] Feasible(double[] leastSquares, double[] centre)
    {
        double[] away = Vectors.Plus(leastSquares, -1, centre);
        double share = 1;
        while (share > 1e-9 && !IsFeasible(Vectors.Plus(centre, share, away)))
        {
            share /= 2;
        }

        return share > 1e-9 ? Vectors.Plus(centre, 0.95 * share, away) : centre;
    }

    private Solution Climb(double[] start, double[] centre)
    {
        // Newton can jam against a boundary that the maximum is not on. Following a shrinking barrier cannot.
        Ascent ascent = Maximise(start, barrier: 0, mostHessians: 10);
        bool interior = IsInterior(ascent);
        if (!interior)
        {
            Ascent path = Maximise(
                Vectors.Plus(start, 0.1, Vectors.Plus(centre, -1, start)),
                barrier: 1e-2,
                mostHessians: 30
            );
            for (double barrier = 1e-3; barrier > 5e-13; barrier /= 10)
            {
                path = Maximise(path.Last.Beta, barrier, mostHessians: 30);
            }

            ascent = Maximise(path.Last.Beta, barrier: 0, mostHessians: 3);
            interior = IsInterior(ascent);
            IsOnBoundary = !interior && path.History.Last.Gain < 1e-6 * Math.Abs(path.Last.Value) + 1e-6;
            ascent = interior ? ascent : path;
        }

        double[] beta = interior ? ascent.Beta : ascent.Last.Beta;
        bool infer = interior && options.Inference;
        Point end = Restatement.Model.LikelihoodOf(working, options.Execution).Evaluate(beta, infer);
        QuadraticModel? information = infer ? QuadraticModel.At(end.Curvature!, options.Execution) : null;
        return new Solution(Restatement.Of(beta), end.Value, beta.Length, interior, iterations)
        {
            Basis = basis,
            Covariance = information is { IsExact: true, Factor: var factor }
                ? options.CovarianceOf(Restatement, factor, factor.InverseRoot(options.Execution), beta)
                : null,
        };
    }

    /// <summary>
    /// Steps that shrink only because the boundary is near do not count: there must be room for many more of them.
    /// </summary>
    private bool IsInterior(Ascent ascent) =>
        ascent.Converged
        && IsFeasible(Vectors.Plus(ascent.Last.Beta, 100, ascent.Step))
        && IsFeasible(Vectors.Plus(ascent.Last.Beta, -100, ascent.Step));

    private Ascent Maximise(double[] beta, double barrier, int mostHessians)
    {
        var schedule = new Schedule
        {
            Shortcuts = false,
            Slack = 1e-3,
            MostHessians = mostHessians,
            LeastGain = 1e-6 * barrier,
            Progress = options.Progress,
        };
        Ascent ascent = Newton.Maximise(Likelihood(barrier), beta, schedule, options.Execution);
        iterations += ascent.History.Steps;
        return ascent;
    }

    private sealed class AllEvents(Design inner) : DerivedDesign(inner, inner.Layout)
    {
        protected override void Change(Block block) =>
            block.Events = block.Trials.IsEmpty ? block.Scratch.Ones(block.Rows) : block.Trials;
    }
}
