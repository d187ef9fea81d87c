namespace VectorEngine.Regression.Estimating;

/// <summary>An estimate with the frame that it is of. Every analysis starts from this.</summary>
internal sealed class Fitted(Frame frame, Estimate estimate, SolverOptions solver)
{
    public Frame Frame => frame;

    public Estimate Estimate => estimate;

    public Solution Solution => estimate.Solution;

    public SolverOptions Solver => solver;

    public Execution Execution => solver.Execution;

    public PenaltySummary? Penalty { get; init; }

    public ComponentSummary? Components { get; init; }

    public ProfileTest?[]? Profiles { get; init; }

    public FitStatus Status =>
        !Solution.Converged ? FitStatus.NotConverged
        : Solution.Separation is null ? FitStatus.Converged
        : FitStatus.Separated;

    /// <summary>Whether it is a finite maximum with a known number of parameters, where χ² distributions hold.</summary>
    public bool IsTestable => Status == FitStatus.Converged && Penalty is null;

    public double Deviance => frame.Summary.DevianceAt(Solution.LogLikelihood);

    public FitCovariance? Covariance => field ??= FitCovariance.Of(Solution);

    /// <exception cref="InputException">An estimate overflows.</exception>
    public CoefficientList Coefficients => field ??= Named();

    private CoefficientList Named()
    {
        var coefficients = new CoefficientList(
            frame.ParameterNames,
            Solution.Parameters,
            Inference.Of(Solution, frame.Terms)
        )
        {
            LeastSquares = estimate.LeastSquares,
            Profiles = Profiles,
        };
        return
            double.IsFinite(Kernel.SumAbs(Solution.Parameters))
            || coefficients.FirstOrDefault(c => c.Estimate is double value && !double.IsFinite(value)) is not { } huge
            ? coefficients
            : throw new InputException(
                $"The estimate for {Show.Quoted(huge.Term)} is too large for a float64. Rescale its column."
            );
    }
}
