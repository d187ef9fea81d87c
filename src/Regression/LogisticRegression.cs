namespace VectorEngine.Regression;

/// <summary>Fits logistic regressions and their relatives.</summary>
/// <remarks>
/// Data that cannot be fitted is an <see cref="InputException"/>. Data that has no finite estimate is not: see
/// <see cref="LogisticFit.Status"/>.
/// </remarks>
public static class LogisticRegression
{
    /// <summary>Fits a formula, such as <c>"default ~ age + log(amount) + purpose"</c>, to a table.</summary>
    /// <exception cref="InputException">The data, the formula or the options cannot be used.</exception>
    public static LogisticFit Fit(
        Table data,
        string formula,
        FitOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        using FitWithRows held = new FitJob(formula, options, progress, cancellation).Run(data);
        return held.Fit;
    }

    /// <summary>
    /// Reads the columns that a formula uses from a source, once, and fits it. What does not fit in memory goes to a
    /// temporary file.
    /// </summary>
    /// <exception cref="InputException">The data, the formula or the options cannot be used.</exception>
    public static LogisticFit Fit(
        DataSource data,
        string formula,
        FitOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        using FitWithRows held = new FitJob(formula, options, progress, cancellation).Run(data);
        return held.Fit;
    }

    /// <summary>Fits the caller's own columns, without a formula or a copy. They are named x1, x2, … and y.</summary>
    /// <exception cref="InputException">The data or the options cannot be used.</exception>
    public static LogisticFit Fit(
        IReadOnlyList<ReadOnlyMemory<double>> predictors,
        ReadOnlyMemory<double> response,
        bool intercept = true,
        FitOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(predictors);
        using var table = new Table([
            ("y", Column.Wrap(response)),
            .. predictors.Select((x, j) => ($"x{j + 1}", Column.Wrap(x))),
        ]);
        return Fit(table, intercept ? "y ~ ." : "y ~ . - 1", options, progress, cancellation);
    }

    /// <summary>
    /// Fits a model of two classes, and gives each row's residuals, leverage and Cook's distance. For a table, pass
    /// <see cref="DataSource.From"/>.
    /// </summary>
    /// <returns>The fit and its rows, which the caller disposes.</returns>
    /// <exception cref="InputException">The data, the formula or the options cannot be used.</exception>
    public static InfluenceSource Influence(
        DataSource data,
        string formula,
        FitOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        return new FitJob(formula, (options ?? new()) with { ForInfluence = true }, progress, cancellation)
            .Run(data)
            .Influence();
    }

    /// <summary>
    /// Fits a penalised model at each of many λ, each from the one before, for far less than separate fits would cost.
    /// </summary>
    /// <param name="data">The table.</param>
    /// <param name="formula">The formula.</param>
    /// <param name="lambdas">
    /// Positive values of λ. By default, as in glmnet, 100 that fall from the one that leaves no slope.
    /// </param>
    /// <param name="options">
    /// The penalty's <see cref="Penalty.Alpha"/> is used, and its λ is not. With no penalty, the path is the lasso's.
    /// </param>
    /// <param name="progress">Told of each λ.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <returns>A fit for each λ, in the order given.</returns>
    /// <exception cref="InputException">The data, the formula or the options cannot be used.</exception>
    public static IReadOnlyList<LogisticFit> FitPath(
        Table data,
        string formula,
        IReadOnlyList<double>? lambdas = null,
        FitOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        options = (options ?? new()) with { Penalty = (options?.Penalty ?? new()) with { Lambda = null } };
        InputException.Require(
            lambdas?.All(lambda => lambda is > 0 and < 1e100) != false,
            "Each lambda of a path must be positive and finite."
        );
        InputException.Require(
            options is { Validate: null, Margins: false },
            "A path has no validation (FitOptions.Validate) or marginal effects (FitOptions.Margins). "
                + "Fit one lambda for those."
        );
        return new FitJob(formula, options, progress, cancellation).FitPath(data, lambdas);
    }

    /// <summary>
    /// Ranks each of a formula's terms, such as those of <c>"y ~ ."</c>, by what it alone says of the response.
    /// </summary>
    /// <param name="data">A table or any other source.</param>
    /// <param name="formula">The response, and the terms to rank.</param>
    /// <param name="options">
    /// Those that choose and weigh the rows, and name the classes. Any for a fit is refused.
    /// </param>
    /// <param name="progress">Told of each stage.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InputException">The data, the formula or the options cannot be used.</exception>
    public static Screening Screen(
        DataSource data,
        string formula,
        FitOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(formula);
        return ScreenJob.Run(data, formula, options ?? new(), progress, cancellation);
    }

    /// <summary>
    /// Tests whether the terms that a larger fit adds to a smaller one are needed, as R's <c>anova(test = "LRT")</c>
    /// does.
    /// </summary>
    /// <exception cref="InputException">
    /// The fits are not on the same rows, the smaller is not nested in the larger, or one is no ordinary maximum.
    /// </exception>
    public static ChiSquareTest LikelihoodRatioTest(LogisticFit smaller, LogisticFit larger)
    {
        ArgumentNullException.ThrowIfNull(smaller);
        ArgumentNullException.ThrowIfNull(larger);
        return NestedFits.Test(smaller, larger);
    }
}
