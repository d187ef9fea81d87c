namespace VectorEngine.Solver.Methods.Penalties;

/// <summary>
/// Maximises b·s − ½ sᵀ(A + diag(extra))s − Σ lasso[j]·|β[j] + s[j]| by preconditioned conjugate gradients, which ask
/// of A only its products. They run on a face, where each coefficient is held at zero or keeps its sign, and start
/// again when the face changes. The intercept is always at its best, which centres the other columns.
/// </summary>
internal sealed class ProjectedGradients
{
    // A residual that would move no row by more than this is the rounding of the sums.
    private const double Rounding = 1e-15;

    // A projected step is cut by this ratio, so many times, before it settles for the first change of sign.
    private const double Cut = 0.25;
    private const int MostCuts = 6;

    // Along a direction without curvature a step has no end, so the first try moves no row by more than this.
    private const double LongestProjection = 4;

    private readonly ICurvature a;
    private readonly Outline outline;
    private readonly Execution execution;
    private readonly BlockPreconditioner blocks;
    private readonly double[] extents,
        lasso,
        extra,
        start,
        beta,
        b;

    // The residual on the face, its preconditioned form, the direction, and the matrix times that.
    private readonly double[] r,
        z,
        p,
        product;
    private readonly bool[] free;
    private readonly sbyte[] signs;
    private (int[] Columns, IFactor Factor)? exact;
    private bool isNewFace = true;

    public ProjectedGradients(
        Curvature curvature,
        Outline outline,
        double[] lasso,
        double[] extra,
        double[] start,
        double[] b,
        Execution execution
    )
    {
        a = curvature.Operator;
        extents = curvature.Extents;
        this.outline = outline;
        this.lasso = lasso;
        this.extra = extra;
        this.start = start;
        this.b = b;
        this.execution = execution;
        beta = [.. start];
        blocks = new BlockPreconditioner(outline, extra, execution);
        (r, z, p, product) = (new double[b.Length], new double[b.Length], new double[b.Length], new double[b.Length]);
        (free, signs) = (new bool[b.Length], new sbyte[b.Length]);
    }

    /// <summary>
    /// The longest step taken, in units of the preconditioned residual: how far that can understate the error.
    /// </summary>
    public double Stretch { get; private set; } = 1;

    public double[] Step => Vectors.Plus(beta, -1, start);

    private int FirstSlope => outline.Shape.HasIntercept ? 1 : 0;

    /// <summary>Whether the step was found as exactly as asked.</summary>
    public bool Run(Effort effort)
    {
        if (FirstSlope == 1 && outline.Sums[0] > 0)
        {
            double shift = b[0] / outline.Sums[0];
            beta[0] += shift;
            Kernel.AddScaled(outline.Sums, -shift, b);
        }

        Admit();
        double before = 0;
        for (int round = 0, unfactored = 0; round < effort.MostRounds; round++)
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            Residuals left = Measure();
            if (left.Outside > left.Inside)
            {
                Admit();
                left = Measure();
            }

            if (isNewFace)
            {
                blocks.Choose(free);
                (exact, before, isNewFace) = (null, double.PositiveInfinity, false);
            }

            if (exact is null && unfactored++ == effort.RoundsBeforeFactor && a is IGram stored)
            {
                (exact, before, unfactored) = (FactorFace(stored), double.PositiveInfinity, 0);
            }

            Precondition();
            double now = Kernel.SumProd(r, z),
                stretch = Math.Max(Stretch, effort.Stretch);
            double error = stretch * Math.Max(Kernel.MaxProduct(z, extents), left.LargestOutside);
            if (
                left.Largest <= Rounding
                || error
                    <= Math.Max(Math.Clamp(left.Moved, effort.LeastShare, effort.Share) * left.Moved, effort.Tolerance)
            )
            {
                return true;
            }

            Kernel.VsMul(p, before > 0 ? now / before : 0, p);
            Kernel.VvAdd(p, z, p);
            before = now;
            if (!Advance())
            {
                return false;
            }
        }

        return false;
    }

    /// <summary>Frees each coefficient that is not zero, or that is pulled harder than the lasso holds it.</summary>
    [MethodImpl(Compile.Hot)]
    private void Admit()
    {
        for (int j = FirstSlope; j < b.Length; j++)
        {
            free[j] =
                outline.Diagonal[j] + extra[j] > 0 && (beta[j] != 0 || lasso[j] == 0 || Math.Abs(b[j]) > lasso[j]);
            signs[j] = (sbyte)(
                lasso[j] == 0 ? 0
                : (beta[j] != 0 ? beta[j] : b[j]) > 0 ? 1
                : -1
            );
        }

        isNewFace = true;
    }

    /// <summary>Sets the residual.</summary>
    [MethodImpl(Compile.Hot)]
    private Residuals Measure()
    {
        double inside = 0,
            outside = 0,
            largest = 0,
            largestOutside = 0,
            moved = 0;
        double[] diagonal = outline.Diagonal;
        for (int j = FirstSlope; j < b.Length; j++)
        {
            double pull = free[j] ? b[j] - (lasso[j] * signs[j]) : ElasticNet.Shrink(b[j], lasso[j]);
            double curve = diagonal[j] + extra[j],
                alone = curve > 0 ? pull / curve : 0;
            r[j] = free[j] ? pull : 0;
            largest = double.MaxNative(largest, Math.Abs(alone) * extents[j]);
            moved = double.MaxNative(moved, Math.Abs(beta[j] - start[j]) * extents[j]);
            if (free[j])
            {
                inside += pull * alone;
            }
            else
            {
                outside += pull * alone;
                largestOutside = double.MaxNative(largestOutside, Math.Abs(alone) * extents[j]);
            }
        }

        return new(inside, outside, largest, largestOutside, moved);
    }

    /// <summary>For columns that depend on each other across the blocks, as those of nested factors do.</summary>
    private (int[] Columns, IFactor Factor) FactorFace(IGram stored)
    {
        int[] columns = [.. Enumerable.Range(0, b.Length).Where(j => free[j] || j < FirstSlope)];
        double[] added = Array.ConvertAll(columns, j => Math.Max(extra[j], Outline.Damping * outline.Diagonal[j]));
        return (columns, stored.Select(columns).PlusDiagonal(added).Factor(0, execution));
    }

    private void Precondition()
    {
        if (exact is not var (columns, factor))
        {
            blocks.Solve(r, z);
            return;
        }

        double[] solved = factor.Solve(Array.ConvertAll(columns, j => r[j]));
        for (int k = FirstSlope; k < columns.Length; k++)
        {
            z[columns[k]] = solved[k];
        }
    }

    /// <summary>Goes along the direction to its maximum, or onto a smaller face. False if it leads nowhere.</summary>
    private bool Advance()
    {
        double room = Room(),
            slope = Kernel.SumProd(r, p),
            curve = Multiply(p, product);
        double length = curve > 0 ? slope / curve : double.PositiveInfinity;
        if (!(slope > 0 && double.IsFinite(Math.Min(length, room))))
        {
            return false;
        }

        if (length < room)
        {
            Stretch = Math.Max(Stretch, length);
            Kernel.AddScaled(p, length, beta);
            Kernel.AddScaled(product, -length, b);
            return true;
        }

        // Stopping each coefficient at zero on its own sheds many at once, where stopping at the first would shed one.
        double least = room * (slope - (room * curve / 2));
        length = Math.Min(length, LongestProjection / Kernel.MaxProduct(p, extents));
        for (int cuts = 0; cuts < MostCuts && length > room; cuts++, length *= Cut)
        {
            Project(length);
            double[] projected = new double[b.Length];
            if (Kernel.SumProd(r, z) - (Multiply(z, projected) / 2) >= least)
            {
                Land(projected, 1);
                return true;
            }
        }

        Project(room);
        Centre(z);
        Land(product, room);
        return true;
    }

    /// <summary>
    /// How far the direction goes before a sign changes. A coefficient that it would turn at once is held.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private double Room()
    {
        double room = double.PositiveInfinity;
        for (int j = FirstSlope; j < p.Length; j++)
        {
            if (p[j] * signs[j] < 0 && beta[j] * signs[j] <= 0)
            {
                (beta[j], p[j], free[j], isNewFace) = (0, 0, false, true);
            }
            else if (p[j] * signs[j] < 0)
            {
                room = double.MinNative(room, -beta[j] / p[j]);
            }
        }

        return room;
    }

    /// <summary>Puts in z the move of this length along the direction, with each coefficient stopped at zero.</summary>
    [MethodImpl(Compile.Hot)]
    private void Project(double length)
    {
        for (int j = FirstSlope; j < p.Length; j++)
        {
            z[j] = p[j] * signs[j] < 0 && -beta[j] / p[j] <= length ? -beta[j] : length * p[j];
        }
    }

    /// <summary>Makes the move in z, whose product with the matrix is a multiple of the one given.</summary>
    [MethodImpl(Compile.Hot)]
    private void Land(double[] change, double multiple)
    {
        Kernel.VvAdd(beta, z, beta);
        Kernel.AddScaled(change, -multiple, b);
        for (int j = FirstSlope; j < beta.Length; j++)
        {
            free[j] &= beta[j] != 0 || signs[j] == 0;
        }

        isNewFace = true;
    }

    /// <summary>Gives a move of the slopes the move of the intercept that goes with it.</summary>
    private void Centre(double[] x)
    {
        if (FirstSlope == 1 && outline.Sums[0] > 0)
        {
            x[0] = -Kernel.SumProd(outline.Sums.AsSpan(1), x.AsSpan(1)) / outline.Sums[0];
        }
    }

    /// <summary>Centres x, multiplies it by the matrix, and returns the curvature along it.</summary>
    [MethodImpl(Compile.Hot)]
    private double Multiply(double[] x, double[] result)
    {
        Centre(x);
        a.Times(x, result);

        for (int j = 0; j < x.Length; j++)
        {
            result[j] += extra[j] * x[j];
        }

        return Kernel.SumProd(x, result);
    }

    /// <summary>
    /// What moving each coefficient alone would do, on the face and off it, and how far any has moved.
    /// </summary>
    private readonly record struct Residuals(
        double Inside,
        double Outside,
        double Largest,
        double LargestOutside,
        double Moved
    );
}

/// <summary>How hard to look for a step. Sizes are the most that one coefficient moves a row's predictor.</summary>
/// <param name="Share">An error of this share of the step is small enough.</param>
/// <param name="LeastShare">
/// For short steps the share falls with the step, as Newton's own error does, down to this.
/// </param>
/// <param name="Tolerance">So is one of this size.</param>
/// <param name="Stretch">What earlier steps have shown <see cref="ProjectedGradients.Stretch"/> to be.</param>
/// <param name="RoundsBeforeFactor">
/// After so many without one, the face's matrix is factored, if it can be.
/// </param>
internal sealed record Effort(
    double Share,
    double LeastShare,
    double Tolerance,
    double Stretch,
    int MostRounds,
    int RoundsBeforeFactor
);
