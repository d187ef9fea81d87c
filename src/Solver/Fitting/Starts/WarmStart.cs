namespace VectorEngine.Solver.Fitting.Starts;

/// <summary>
/// Where an ascent begins, a model of the curvature there, and whether shortcuts would pay from there on.
/// </summary>
internal sealed record Start(Point Point, QuadraticModel? Model, bool Shortcuts);

/// <summary>
/// Finds a first point and a first curvature cheaply, from a sample of the blocks. A sample can mislead, so all it ever
/// gives is a start: convergence is judged on all rows.
/// </summary>
internal static class WarmStart
{
    // A sample's fit is off by about a tenth in the linear predictor, so it need not be found more closely.
    private const double SampleSlack = 1e7;

    // A sample pays from one block in the least stride, and gains nothing past the most.
    private const int LeastStride = 3,
        MostStride = 64;

    // It is spread over this many pieces at least, and has this many rows for each column, or its fit is separated.
    private const long LeastPieces = 32,
        LeastRowsForEachColumn = 12;

    // Fisher's discriminant overshoots where either class is rarer than this.
    private const double LeastRate = 0.05;

    // A column is carried by a handful of rows if its sum of squares is no more than this many of its largest.
    private const double Handful = 8;

    /// <summary>One block in how many to sample; 1 where the data is too small for a sample to pay.</summary>
    public static int StrideFor(Design design, long rowsForEachColumn = 600)
    {
        // A sample's Hessian is off by about √(columns / rows), and each later pass shrinks the error by about that.
        long wanted = Math.Max(
            LeastPieces * design.SamplePieceRows,
            Math.Min(rowsForEachColumn * design.Columns, design.Rows / 6)
        );
        long stride = Math.Min(
            MostStride,
            design.Rows
                / Math.Max(
                    Execution.ForcedBlockRows is null ? wanted : 0,
                    LeastRowsForEachColumn * (design.Columns + 1)
                )
        );
        return stride < LeastStride || design.Layout.IsSparse ? 1 : (int)stride;
    }

    public static Start Find(Basis basis, IObjective likelihood, int stride, double trials, SolverOptions options)
    {
        NormalEquations normal = basis.Normal;
        bool hasIntercept = basis.Working.Layout.HasIntercept;
        double rate = hasIntercept ? (normal.Events + 0.5) / (normal.Trials + 1) : 0.5;
        double[] flat = new double[basis.Working.Columns];
        if (hasIntercept)
        {
            flat[0] = options.Link.Predictor(rate) - (normal.OffsetSum / normal.Trials);
        }

        if (basis.Working.Layout.IsSparse)
        {
            Point start = likelihood.Evaluate(AtLevelRates(basis, options), withCurvature: true);
            return new Start(start, null, options.Shortcuts);
        }

        // With no slopes every row has the same weight, so the Hessian is a multiple of XᵀX.
        double density = options.Link.DensityAt(rate),
            unitsPerLogit = rate * (1 - rate) / density;
        var model = new QuadraticModel(
            basis.Factor,
            density / unitsPerLogit * trials / normal.Trials,
            normal.Extents,
            normal.Trials,
            options.Execution
        );
        bool shortcuts =
            options.Shortcuts && !(stride > 1 && likelihood.CurvatureCost < 8 && RestsOnFewRows(basis, trials));
        if (stride > 1 && shortcuts && options.Near?.Length == flat.Length && basis.Original.Columns == flat.Length)
        {
            Point near = likelihood.Sketch(basis.Working.CoefficientsFrom(basis.Original, options.Near));
            return new Start(near, model.WithSketchAt(near) ?? model, shortcuts);
        }

        (double[] guess, double unexplained) =
            options.Shortcuts && hasIntercept && rate is > LeastRate and < 1 - LeastRate
                ? Discriminant(basis, flat, unitsPerLogit)
                : (flat, 1);
        QuadraticModel guessed = model.Times(unexplained);

        // Progressive batching makes up for a thinner sample, unless that would be short of the rarer class or of a
        // level.
        double rarerClass = Math.Min(normal.Events, normal.Trials - normal.Events) / normal.Trials * basis.Working.Rows;
        if (
            stride > 1
            && shortcuts
            && basis.Working.Layout.Groups == 0
            && likelihood.CurvatureCost <= Schedule.DearCurvature
        )
        {
            stride = Math.Max(
                stride,
                (int)Math.Min(StrideFor(basis.Working, rowsForEachColumn: 150), rarerClass / (20 * flat.Length))
            );
        }

        bool isNear = false;
        if (
            stride > 1
            && rarerClass >= 3.0 * stride * flat.Length
            && Ridge(basis, trials, options.Execution) is var ridge
            && FitRoughly(
                new BinomialLikelihood(basis.Working, options.Execution, new RowSample(stride)) { Link = options.Link },
                ridge,
                guess,
                guessed.Times(1.0 / stride),
                options.Execution
            )
                is { } sample
        )
        {
            (guess, guessed, shortcuts) = sample.History.IsErratic
                ? (flat, model, false)
                : (sample.Beta, sample.Model.Times(stride), shortcuts);
            if (shortcuts && ProgressiveBatching.From(sample, ridge, basis.Working, stride, options) is { } batched)
            {
                (guess, guessed, isNear) = (batched.Beta, batched.Model, true);
            }
        }

        bool exact = !shortcuts || likelihood.CurvatureCost < Schedule.CheapCurvature;
        Point point = isNear && !exact ? likelihood.Sketch(guess) : likelihood.Evaluate(guess, exact);

        // A guess can leave us worse off than no slopes at all.
        double flatValue = trials * ((rate * Math.Log(rate)) + ((1 - rate) * Math.Log(1 - rate)));
        return guess != flat && point.Value < flatValue - (flat.Length * (stride - 1))
            ? new Start(likelihood.Evaluate(flat, exact), model, shortcuts)
            : new Start(point, guessed.WithSketchAt(point) ?? guessed, shortcuts);
    }

    /// <summary>
    /// Each level of the widest factor at its own rate. From the overall rate Newton would overshoot a level that is
    /// far from it, and from zero it would take a step for each factor of e in the rate.
    /// </summary>
    private static double[] AtLevelRates(Basis basis, SolverOptions options)
    {
        (Design design, NormalEquations normal) = (basis.Working, basis.Normal);
        Layout layout = design.Layout;
        using Sums counts = OneClassLevels.Count(design, 2, options.Execution);
        double prior = normal.Trials / design.Rows;
        double[] moves = new double[layout.SlotCount];
        int widest = Enumerable
            .Range(0, layout.Groups)
            .MaxBy(g =>
                counts.Totals.Slice(2 * layout.GroupStarts[g], 2 * layout.GroupWidths[g]).ContainsAnyExcept(0)
                    ? layout.GroupWidths[g]
                    : 0
            );
        for (
            int slot = layout.GroupStarts[widest];
            slot < layout.GroupStarts[widest] + layout.GroupWidths[widest];
            slot++
        )
        {
            double events = counts.Totals[2 * slot],
                others = counts.Totals[(2 * slot) + 1];
            moves[slot] =
                options.Link.Predictor((events + (prior / 2)) / (events + others + prior))
                - (normal.OffsetSum / normal.Trials);
        }

        return LevelMoves.LeastSquares(basis, moves, options.Execution);
    }

    /// <summary>
    /// Fisher's discriminant, which needs only the normal equations: Newton's first step, lengthened by 1/(1 − R²).
    /// Also that 1 − R².
    /// </summary>
    private static (double[] Beta, double Unexplained) Discriminant(Basis basis, double[] flat, double unitsPerLogit)
    {
        NormalEquations normal = basis.Normal;
        double rate = normal.Events / normal.Trials,
            variance = rate * (1 - rate);
        double[] leastSquares = basis.Factor.Solve(normal.Signal);
        leastSquares[0] -= rate - 0.5;
        double explained = Kernel.SumProd(leastSquares, normal.Signal) / (normal.Trials * variance),
            unexplained = Math.Clamp(1 - explained, 0.3, 1);
        double[] beta = Vectors.Plus(flat, unitsPerLogit / (variance * unexplained), leastSquares);
        beta[0] += unitsPerLogit * explained / unexplained * (rate - 0.5) / variance;
        return double.IsFinite(Kernel.SumAbs(beta)) ? (beta, unexplained) : (flat, 1);
    }

    /// <summary>
    /// Whether some column is carried by a handful of rows, like a rare level. No sample or sketch gets its curvature
    /// right.
    /// </summary>
    private static bool RestsOnFewRows(Basis basis, double trials)
    {
        double[] extents = basis.Normal.Extents;
        for (int j = 0; j < extents.Length; j++)
        {
            if (basis.Factor.Diagonal[j] < Handful * extents[j] * extents[j] * trials / basis.Working.Rows)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// For each working column, a ridge worth a few rows. It keeps an estimate finite where rows miss a level or are
    /// separated.
    /// </summary>
    public static double[] Ridge(Basis basis, double trials, Execution execution) =>
        Ridge(basis.Working, basis.Normal.Extents, trials, execution);

    public static double[] Ridge(Design design, double[] extents, double trials, Execution execution)
    {
        double[] typicalSizes = RowSamples.Of(design, execution).TypicalSizes();
        double[] ridge = new double[design.Columns];
        for (int j = 0; j < ridge.Length; j++)
        {
            double size = typicalSizes[j] > 0 ? typicalSizes[j] : extents[j];
            ridge[j] = 2 * size * size * trials / design.Rows;
        }

        return ridge;
    }

    /// <summary>A rough fit under a ridge; null if the objective is not finite at the start.</summary>
    public static Ascent? FitRoughly(
        IObjective objective,
        double[] ridge,
        double[] beta,
        QuadraticModel? model,
        Execution execution
    )
    {
        var ridged = new Ridged(objective, ridge);
        Point start = ridged.Evaluate(beta, withCurvature: model is null);

        // With very many columns a sample has few rows for each. Its Hessians are dear, and further steps only fit its
        // noise.
        bool isDear = objective.CurvatureCost > Schedule.DearCurvature;
        Schedule schedule = new Schedule
        {
            MostHessians = 12,
            StopWhenRough = true,
            MostSteps = isDear ? 8 : 60,
            EndExact = !isDear,
        }.Rough(SampleSlack);
        return double.IsFinite(start.Value) ? Newton.Maximise(ridged, start, model, schedule, execution) : null;
    }
}
