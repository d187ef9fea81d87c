namespace VectorEngine.Regression.Analyses.Effects;

/// <summary>A mean over the observations, with its gradient in the coefficients.</summary>
/// <param name="Value">NaN if the data does not determine it.</param>
/// <param name="Gradient">For each column.</param>
/// <param name="Certain">The share of the observations whose probability a separating direction decides.</param>
internal sealed record Average(double Value, double[] Gradient, double Certain = 0);

/// <summary>What a fit of two classes says of its own rows if one thing about them were otherwise.</summary>
internal sealed class Counterfactuals(Fitted fitted)
{
    private readonly Frame frame = fitted.Frame;
    private readonly Solution solution = fitted.Solution;
    private readonly Execution execution = fitted.Execution;
    private readonly Equations equations = fitted.Frame.EquationsOf(fitted.Solution);
    private readonly ILookup<int, Term> termsOf = fitted
        .Frame.Terms.Terms.SelectMany(term => term.Parts, (term, part) => (term, part.Predictor))
        .ToLookup(each => each.Predictor, each => each.term);
    private (Average Slope, double[] Other)? unit;

    public Lever[] Levers { get; } = Lever.Of(fitted.Frame.Terms);

    private Layout Layout => frame.Design.Layout;

    /// <summary>The slope as the linear predictor itself rises, which all plain main effects share.</summary>
    private (Average Slope, double[] Other) Unit => unit ??= Slope(frame.WithoutTerms(), [1], null);

    /// <summary>The design columns of the terms that a predictor is in.</summary>
    public IEnumerable<int> ColumnsOf(int predictor) =>
        termsOf[predictor].SelectMany(term => Enumerable.Range(term.FirstColumn, term.Columns));

    /// <summary>The rows, with a design of one column.</summary>
    public Design Alone(Variable variable) =>
        frame.Design.With(
            new ModelTerms(
                hasIntercept: false,
                [new(variable, null)],
                [
                    [new(0, false)],
                ]
            )
        );

    /// <summary>The mean probability with the lever held at a number, or at a level's position.</summary>
    public Average ProbabilityAt(Lever lever, double value, RowSample sample = default)
    {
        Design held = frame.Design.With(
            frame.Terms.With(frame.Terms.Predictors.Select(p => lever.Holding(p.Variable, value))),
            frame.Roles.Offset is { } offset ? lever.Holding(offset, value) : null
        );
        using Sums sums = held.Run(new ProbabilityPass(equations) { Sample = sample }, execution);
        double trials = sums.Totals[^1];
        return new(
            sums.Totals[^3] / trials,
            Vectors.Times(Layout.ToColumns(sums.Totals), 1 / trials),
            sums.Totals[^2] / trials
        );
    }

    /// <summary>Null if there is no covariance, or the rows that overlap do not determine the average.</summary>
    public double? StdErrorOf(Average average)
    {
        if (fitted.Covariance is not { } covariance || !double.IsFinite(Kernel.SumAbs(average.Gradient)))
        {
            return null;
        }

        double[] along = [.. average.Gradient.Zip(covariance.Unseen ?? [], (x, y) => x * y)];
        return FitCovariance.Cancels(Kernel.Sum(along), Kernel.SumAbs(along))
            ? Distributions.Finite(covariance.StdError(average.Gradient, execution))
            : null;
    }

    /// <summary>
    /// The mean slope of the probability in a number, by the product rule over the variables that it moves.
    /// </summary>
    public Average SlopeIn(Lever lever)
    {
        (double value, double[] gradient) = (0, new double[Layout.Columns]);
        void Add(Average part, double factor)
        {
            value += factor * part.Value;
            gradient = Vectors.Plus(gradient, factor, part.Gradient);
        }

        foreach ((int v, Predictor predictor) in frame.Terms.Predictors.Index())
        {
            if (predictor.Levels is not null || lever.SlopeOf(predictor.Variable) is not { } slope)
            {
                continue;
            }

            int[] columns = [.. ColumnsOf(v)];
            if (predictor.Variable.IsColumn && termsOf[v].All(term => term.Parts.Length == 1) && columns is [int only])
            {
                Add(Unit.Slope, solution.Unidentified?[only] == true ? double.NaN : solution.Parameters[only]);
                gradient[only] += Unit.Slope.Value;
                continue;
            }

            // Only the terms that have this variable move with it.
            double[] Own(double[] all)
            {
                double[] own = new double[Layout.Columns];
                Array.ForEach(columns, j => own[j] = all[j]);
                return own;
            }

            Design moved = frame.Design.With(
                frame.Terms.With(frame.Terms.Predictors.Select((p, w) => w == v ? slope : p.Variable))
            );
            (Average part, double[] other) = Slope(
                moved,
                Own(solution.Parameters),
                equations.Limit is { } limit ? Own(limit.Direction) : null
            );
            Add(part, 1);
            gradient = Vectors.Plus(gradient, 1, Own(other));
        }

        if (frame.Roles.Offset is { } offset && lever.SlopeOf(offset) is { } inOffset)
        {
            Add(Slope(Alone(inOffset), [1], null).Slope, 1);
        }

        return new(value, gradient);
    }

    /// <summary>
    /// With f = dp/dη, and another design Z for which η′ = Z·β: the mean of f·η′, with the part of its gradient that
    /// comes through f; and the mean of f·Z.
    /// </summary>
    private (Average Slope, double[] Other) Slope(Design other, double[] beta, double[]? direction)
    {
        Layout layout = other.Layout;
        using Sums sums = frame.Design.Run(
            new SlopePass(equations, other, layout.ToSlots(beta), direction is null ? null : layout.ToSlots(direction)),
            execution
        );
        double scale = 1 / sums.Totals[^1];
        return (
            new(
                sums.Totals[^2] > 0 ? double.NaN : scale * sums.Totals[^3],
                Vectors.Times(Layout.ToColumns(sums.Totals), scale)
            ),
            Vectors.Times(layout.ToColumns(sums.Totals[Layout.SlotCount..]), scale)
        );
    }

    /// <summary>Each row's probability p, and its trials times p′ and p″, which are 0 where p is certain.</summary>
    [MethodImpl(Compile.Hot)]
    private static (int Certain, Memory<double> P, Memory<double> First, Memory<double> Second) Derivatives(
        Equations equations,
        Block block
    )
    {
        Span<double> t = block.LinearPredictor(equations.Slots[0]);
        ReadOnlySpan<Memory<double>> all = block.Vectors(3);
        Span<double> p = all[0].Span,
            r = all[1].Span,
            w = all[2].Span;
        ReadOnlySpan<double> trials = block.TrialsOrOnes;

        // An event's residual is p′/p, and its curvature is (p′/p)² − p″/p.
        equations.Family.Link!.Terms(t, block.Scratch.Ones(block.Rows).Span, [], r, w);
        equations.ToLimit(block, t);
        equations.Family.Link.Probabilities(t, p);
        int certain = 0;
        for (int i = 0; i < t.Length; i++)
        {
            double weight = double.IsInfinity(t[i]) ? 0 : trials[i] * p[i];
            certain += double.IsInfinity(t[i]) && trials[i] > 0 ? 1 : 0;
            (r[i], w[i]) = weight == 0 ? (0, 0) : (weight * r[i], weight * ((r[i] * r[i]) - w[i]));
        }

        return (certain, all[0], all[1], all[2]);
    }

    /// <summary>Xᵀp′; then Σ p, the certain rows, and the trials.</summary>
    private sealed class ProbabilityPass(Equations equations) : Pass<Sums>
    {
        public override Sums Start(Layout layout) => new(layout.SlotCount + 3);

        public override void Add(Block block, Sums reply)
        {
            (int certain, Memory<double> p, Memory<double> first, _) = Derivatives(equations, block);
            block.SumProd(first.Span, reply.Totals[..^3]);
            reply.Totals[^3] += Kernel.SumProd(p.Span, block.TrialsOrOnes);
            reply.Totals[^2] += certain;
            reply.Totals[^1] += Kernel.Sum(block.TrialsOrOnes);
        }
    }

    /// <summary>
    /// Xᵀ(p″·η′) and Zᵀp′; then Σ p′·η′, the trials that move along a separating direction, and all the trials.
    /// </summary>
    private sealed class SlopePass(Equations equations, Design other, double[] beta, double[]? direction) : Pass<Sums>
    {
        public override Sums Start(Layout layout) => new(layout.SlotCount + beta.Length + 3);

        public override void Add(Block block, Sums reply)
        {
            (_, _, Memory<double> first, Memory<double> second) = Derivatives(equations, block);
            Block moved = block.Beside(other, block.Scratch);
            moved.MoveTo(block.Start, block.Rows);
            other.Fill(moved);
            Span<double> slopes = block.Vector();
            if (direction is not null)
            {
                moved.MvMul(direction, slopes);
                reply.Totals[^2] += Kernel.CountBeyond(slopes, equations.Limit!.Tolerance, block.TrialsOrOnes);
            }

            moved.MvMul(beta, slopes);
            Kernel.VvMul(second.Span, slopes, second.Span);
            block.SumProd(second.Span, reply.Totals[..block.Layout.SlotCount]);
            moved.SumProd(first.Span, reply.Totals[block.Layout.SlotCount..^3]);
            reply.Totals[^3] += Kernel.SumProd(first.Span, slopes);
            reply.Totals[^1] += Kernel.Sum(block.TrialsOrOnes);
        }
    }
}
