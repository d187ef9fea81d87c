namespace VectorEngine.Solver.Optimisation;

/// <summary>
/// The objective's curvature as last factored, corrected by the gradients seen since (L-BFGS with the factor as its
/// preconditioner). Straight after an exact Hessian, its step is Newton's.
/// </summary>
/// <param name="factor">The factor of a matrix near the Hessian, up to <paramref name="scale"/>.</param>
/// <param name="scale">What to multiply that matrix by.</param>
/// <param name="extents">Each column's largest |x|.</param>
/// <param name="information">Σ w, likewise up to the scale.</param>
internal sealed class QuadraticModel(
    IFactor factor,
    double scale,
    double[] extents,
    double information,
    Execution execution
) : ILocalModel
{
    /// <summary>Below this share of its diagonal, a pivot is rounding.</summary>
    public const double LeastPivot = 1e-14;

    // A sketch is summed less exactly.
    private const double LeastSketchPivot = 1e-12;

    // The share of its diagonal that makes a singular matrix factor, with a few digits to spare.
    private const double Damping = 1e-10;

    private readonly List<Secant> secants = [];
    private double scale = scale;

    public IFactor Factor => factor;

    /// <summary>Whether the factor is of the true Hessian at the current point.</summary>
    public bool IsExact { get; private set; }

    public bool IsDamped { get; private init; }

    public Constraint? Constraint { get; private init; }

    public static QuadraticModel At(Curvature curvature, Execution execution)
    {
        IGram hessian = curvature.Restraint is { } restraint
            ? curvature.Hessian.PlusDiagonal(restraint)
            : curvature.Hessian;
        IFactor factor = hessian.Factor(LeastPivot, execution);
        if (factor.IsComplete)
        {
            return new QuadraticModel(factor, 1, curvature.Extents, curvature.Information, execution)
            {
                IsExact = curvature.Restraint is null,
            };
        }

        double[] damping =
        [
            .. hessian.Diagonal().Select((a, j) => Damping * (a > 0 ? a : curvature.Extents[j] * curvature.Extents[j])),
        ];
        IFactor damped = hessian.PlusDiagonal(damping).Factor(0, execution);
        return new QuadraticModel(damped, 1, curvature.Extents, curvature.Information, execution) { IsDamped = true };
    }

    /// <summary>The same curvature for this many times the rows.</summary>
    public QuadraticModel Times(double rows)
    {
        var scaled = new QuadraticModel(factor, scale * rows, extents, information, execution)
        {
            Constraint = Constraint,
        };
        scaled.secants.AddRange(
            secants.ConvertAll(secant => new Secant(
                secant.Step,
                Vectors.Times(secant.Change, rows),
                secant.Product * rows
            ))
        );
        return scaled;
    }

    /// <summary>The factor alone, without what the gradients have taught.</summary>
    public QuadraticModel Afresh() => new(factor, scale, extents, information, execution) { Constraint = Constraint };

    /// <summary>The same, for steps that leave these combinations of the parameters as they are.</summary>
    public QuadraticModel Holding(double[][] contrasts) =>
        new(factor, scale, extents, information, execution)
        {
            IsDamped = IsDamped,
            Constraint = new(contrasts, factor, execution),
        };

    /// <summary>The model from the point's sketch; null if it has none, or one that has missed a rare column.</summary>
    public QuadraticModel? WithSketchAt(Point point) =>
        point.Sketch is { } sketch && sketch.Hessian.Factor(LeastSketchPivot, execution) is { IsComplete: true } fresh
            ? new QuadraticModel(fresh, 1, extents, sketch.Information, execution)
            : null;

    public ILocalModel Learn(Point from, Point to)
    {
        if (WithSketchAt(to) is { } sketched)
        {
            return sketched;
        }

        IsExact = false;
        double[] step = Vectors.Plus(to.Beta, -1, from.Beta),
            change = Vectors.Plus(from.Gradient, -1, to.Gradient);
        double product = Kernel.SumProd(step, change),
            rescaled = Kernel.SumProd(change, Solve(change)) / product;
        if (product > 0 && rescaled > 0 && double.IsFinite(rescaled))
        {
            secants.Add(new Secant(step, change, product));
            scale = rescaled;
        }

        return this;
    }

    /// <summary>Solves A·step = b.</summary>
    public (double[] Step, StepSize Size) StepFrom(Point here)
    {
        double[] b = here.Gradient.AsSpan().ToArray(),
            along = new double[secants.Count];
        for (int k = secants.Count - 1; k >= 0; k--)
        {
            along[k] = Kernel.SumProd(secants[k].Step, b) / secants[k].Product;
            Kernel.AddScaled(secants[k].Change, -along[k], b);
        }

        double[] step = Vectors.Times(Solve(b), 1 / scale);
        for (int k = 0; k < secants.Count; k++)
        {
            Kernel.AddScaled(
                secants[k].Step,
                along[k] - (Kernel.SumProd(secants[k].Change, step) / secants[k].Product),
                step
            );
        }

        return (step, StepSize.Of(step, here.Gradient, extents, scale * information, factor.Gram));
    }

    private double[] Solve(double[] b) => Constraint is null ? factor.Solve(b) : Constraint.Solve(b);

    /// <summary>A step, the fall in the gradient over it, and their inner product.</summary>
    private sealed record Secant(double[] Step, double[] Change, double Product);
}
