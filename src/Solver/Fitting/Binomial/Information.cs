namespace VectorEngine.Solver.Fitting.Binomial;

/// <summary>
/// The expected information at an estimate, whose inverse is the covariance that R's glm gives. For the logit it is the
/// climb's last Hessian; another link may take one more pass.
/// </summary>
/// <param name="Design">The working design that it is about.</param>
/// <param name="Beta">The estimate, for that design.</param>
internal sealed record Information(Design Design, double[] Beta, IFactor Factor, double[][] InverseRoot)
{
    /// <summary>Null if it is singular to working precision.</summary>
    public static Information? Of(FiniteFit fit, SolverOptions options)
    {
        (Design design, double[] beta, Execution execution) = (fit.Working, fit.Ascent.Beta, options.Execution);
        if (options.Link.IsCanonical || fit.Ascent.Last.Curvature is { IsExpected: true })
        {
            return new(design, beta, fit.Ascent.Model.Factor, fit.Ascent.InverseRoot);
        }

        IFactor Measure() =>
            options
                .InformationOf(design)
                .Evaluate(beta, withCurvature: true)
                .Curvature!.Hessian.Factor(QuadraticModel.LeastPivot, execution);

        // A badly fitted row has observed weight but no expected weight, so other columns may be nearly dependent here.
        IFactor factor = Measure();
        if (!factor.IsComplete || factor.LeastRelativePivot < Basis.SoundPivot / 10)
        {
            IFactor doubtful = factor.Gram.Factor(Basis.SoundPivot, execution);
            RebasedDesign rebased = Basis.Rebase(design, doubtful, Vectors.Indices(design.Columns));
            (design, beta) = (rebased, rebased.FromInner(beta));
            factor = Measure();
        }

        return factor.IsComplete ? new(design, beta, factor, factor.InverseRoot(execution)) : null;
    }
}
