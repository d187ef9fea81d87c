namespace VectorEngine.Solver.Fitting;

/// <summary>Whether the classes overlap. A later verdict is a worse one.</summary>
internal enum Verdict
{
    NotTested,
    Overlap,
    QuasiComplete,
    Complete,
    Undecided,

    /// <summary>The design holds NaN or an infinity, or its sums overflow, so there is no fit.</summary>
    NotFinite,
}

/// <summary>What any fit finds, in the units of the design that it was given.</summary>
/// <param name="Parameters">
/// Each equation's coefficients in turn, with 0 for a dropped column; then any others.
/// </param>
/// <param name="LogLikelihood">Without the binomial constant, and without any penalty.</param>
/// <param name="Rank">How many parameters were free.</param>
/// <param name="Converged">Whether the stopping rule held, on the rows that overlap.</param>
/// <param name="Iterations">Steps taken on all rows.</param>
internal sealed record Solution(double[] Parameters, double LogLikelihood, int Rank, bool Converged, int Iterations)
{
    /// <summary>What a design that is not finite gives. The caller, who knows the columns' names, finds where.</summary>
    public static Solution NotFinite { get; } = new([], double.NaN, 0, false, 0) { Verdict = Verdict.NotFinite };

    /// <summary>Says what is aliased; null for a method that needs no independent columns.</summary>
    public Basis? Basis { get; init; }

    public ICovariance? Covariance { get; init; }

    public Verdict Verdict { get; init; }

    public Separator? Separation { get; init; }

    /// <summary>For each parameter, whether the rows that overlap leave it undetermined.</summary>
    public bool[]? Unidentified { get; init; }

    /// <summary>
    /// An arbitrary direction that those rows cannot see, if one is known. They determine the combinations of
    /// parameters that are orthogonal to it.
    /// </summary>
    public double[]? Unseen { get; init; }

    /// <summary>The working design of a converged binomial fit, on the rows that overlap, and its estimate.</summary>
    public (Design Design, double[] Beta)? Fitted { get; init; }

    /// <summary>The factor of XᵀWX at the estimate, and the working design that it is about.</summary>
    public (Design Design, IFactor Factor)? Information { get; init; }

    /// <summary>Whether that matrix is singular although the Hessian is not, so that there is no covariance.</summary>
    public bool HasSingularInformation { get; init; }

    public long? SaturatedRows { get; init; }
}
