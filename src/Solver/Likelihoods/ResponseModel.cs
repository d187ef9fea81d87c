namespace VectorEngine.Solver.Likelihoods;

/// <summary>
/// How a response depends on linear predictors, as plain data that knows no design. The parameters are each equation's
/// coefficients in turn, and then any extra ones. Penalties, constraints and sandwiches serve every such model.
/// </summary>
[Travels]
internal abstract class ResponseModel(int classes)
{
    public int Classes => classes;

    /// <summary>How many linear predictors a row has.</summary>
    public virtual int Equations => 1;

    /// <summary>How many parameters follow the equations'.</summary>
    public virtual int Extras => 0;

    /// <summary>How many follow them in a result.</summary>
    public virtual int ReportedExtras => Extras;

    /// <summary>Whether its one predictor is the log-odds of the second class.</summary>
    public virtual bool IsLogistic => false;

    /// <summary>The log-likelihood, less its constant, on a design's rows or a sample of them.</summary>
    public abstract IObjective LikelihoodOf(Design design, Execution execution, RowSample sample = default);

    /// <summary>The same, with the curvature whose inverse is the covariance.</summary>
    public virtual IObjective InformationOf(Design design, Execution execution) => LikelihoodOf(design, execution);

    /// <summary>The same for a design too large to store its curvature, which need then only multiply.</summary>
    public virtual IObjective ImplicitLikelihoodOf(Design design, Execution execution) =>
        LikelihoodOf(design, execution);

    /// <summary>The log-likelihood at each of many points.</summary>
    public virtual double[] ValuesAt(double[][] points, Design design, Execution execution) =>
        Array.ConvertAll(points, beta => LikelihoodOf(design, execution).Evaluate(beta, withCurvature: false).Value);

    /// <summary>The slope of each row's log-likelihood in each predictor, and then in each extra parameter.</summary>
    /// <param name="beta">From <see cref="Spread"/>.</param>
    public abstract ReadOnlySpan<Memory<double>> Scores(Block x, double[][] beta);

    /// <summary>A point with no slopes at which the likelihood is finite, given the trials in each class.</summary>
    public virtual double[] Start(Layout layout, double[] classTotals) => new double[Parameters(layout.Columns)];

    /// <summary>Each equation's coefficients over the slots, and then the extra parameters.</summary>
    public virtual double[][] Spread(Layout layout, double[] beta) =>
        [
            .. Enumerable
                .Range(0, Equations)
                .Select(e => layout.ToSlots(beta.AsSpan(e * layout.Columns, layout.Columns))),
            beta[^Extras..],
        ];

    /// <summary>The parameters as a result has them, by a linear map. Each is a vector, which may be reused.</summary>
    public virtual double[][] Report(double[][] parameters) => parameters;

    /// <summary>The transpose of that map: a combination of a result's parameters, as one of the model's.</summary>
    public virtual double[] Unreport(double[] weights) => weights;

    /// <summary>Which of a result's parameters one of the model's stands for, with so many columns.</summary>
    public virtual int ReportedAs(int parameter, int columns) => parameter;

    public int Parameters(int columns) => (Equations * columns) + Extras;

    /// <summary>For each parameter, its column's value, or the one given for the extras.</summary>
    public double[] ForParameters(double[] byColumn, double extra) =>
        [.. Vectors.Repeated(byColumn, Equations), .. Vectors.Filled(Extras, extra)];

    /// <summary>Maps each equation's values, and leaves those that follow them.</summary>
    public T[] ForEquations<T>(T[] values, Func<T[], T[]> map)
    {
        if (Equations == 1 && Extras == 0)
        {
            return map(values);
        }

        int columns = (values.Length - Extras) / Equations;
        List<T> mapped = [];
        for (int e = 0; e < Equations; e++)
        {
            mapped.AddRange(map(values[(e * columns)..((e + 1) * columns)]));
        }

        return [.. mapped, .. values[^Extras..]];
    }
}
