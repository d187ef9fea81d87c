namespace VectorEngine.Regression.Selecting;

/// <summary>How a column stands to the others, on the rows that overlap.</summary>
internal enum Dependence
{
    /// <summary>
    /// It is in no linear relation, so removing it changes neither what is aliased nor what is separated.
    /// </summary>
    None,

    /// <summary>It helps to determine an aliased column.</summary>
    Related,

    Aliased,
}

/// <summary>What it takes to compare a submodel with others, and to start its neighbours from it.</summary>
/// <param name="LogLikelihood">Without the binomial constant. On separated data, its limit.</param>
/// <param name="Rank">How many parameters it has, less the aliased ones.</param>
/// <param name="Parameters">The finite part of the estimate.</param>
internal sealed record SubmodelFit(Submodel Model, double LogLikelihood, int Rank, double[] Parameters)
{
    public bool Converged { get; init; } = true;

    public Separator? Separation { get; init; }

    public long SeparatedRows => Separation?.Rows.Count ?? 0;

    /// <summary>The full fit, if it took one.</summary>
    public Solution? Solution { get; init; }

    /// <summary>For each column, if it follows from a neighbour's.</summary>
    public Dependence[]? Dependences { get; init; }

    /// <summary>The factored maximum, if the climb ended with one.</summary>
    public Optimum? Top { get; init; }

    public static SubmodelFit Of(Submodel model, Solution solution) =>
        new(model, solution.LogLikelihood, solution.Rank, solution.Parameters)
        {
            Converged = solution.Converged,
            Separation = solution.Separation,
            Solution = solution,
        };

    /// <summary>An ordinary fit, from scratch.</summary>
    public static SubmodelFit Of(Submodel model, Frame frame, SolverOptions options)
    {
        if (model.Columns == 0)
        {
            Design? withOffset = frame.Roles.Offset is null ? null : frame.WithoutTerms();
            double atZero = frame.Family.LogLikelihoodAtZero(withOffset, frame.ClassTotals, options.Execution)!.Value;
            return new(model, atZero, 0, []);
        }

        // Only a fit with inference has a verdict.
        SolverOptions quickest = options with { Inference = true, Robust = false, Progress = null };
        Solution Attempt(SolverOptions solver) =>
            frame.Family.Fit(model.Design, frame.ClassTotals, frame.Summary.Trials, solver).Solution;
        return Of(model, frame.Settled(quickest, Attempt));
    }
}
