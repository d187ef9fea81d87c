namespace VectorEngine.Solver.Covariances;

/// <summary>The covariance V of a fit's parameters.</summary>
internal interface ICovariance
{
    /// <summary>What can be asked of it once the rows are gone.</summary>
    ICovarianceOperator Operator { get; }

    /// <summary>√V[j, j]; NaN for a level whose own would take a dense matrix over its factor.</summary>
    double StdError(int parameter);

    /// <summary>Wald's βᵀV⁻¹β over some of the parameters; null if their covariance is singular.</summary>
    double? Wald(int[] parameters, double[] beta, Execution execution);
}

/// <summary>
/// The covariance V of a fit's parameters, for the questions that come after it. It holds nothing of the rows, and
/// forms no more of V than it is asked for.
/// </summary>
internal interface ICovarianceOperator
{
    /// <summary>
    /// For each linear combination of the parameters, a new vector. Their inner products are the combinations'
    /// covariances, so a vector's length is a standard error.
    /// </summary>
    double[][] RootOf(double[][] combinations, Execution execution);

    /// <summary>The upper triangle of V among some parameters.</summary>
    Matrix Among(int[] parameters, Execution execution);

    /// <summary>All of V; null if that would take more numbers than these.</summary>
    CovarianceRoot? ToRoot(long mostNumbers, Execution execution);
}
