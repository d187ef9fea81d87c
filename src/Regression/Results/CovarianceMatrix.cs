namespace VectorEngine.Regression;

/// <summary>The covariances of a fit's coefficients, as from R's <c>vcov</c>.</summary>
/// <remarks>An entry is null if either coefficient is aliased or has no finite estimate.</remarks>
public sealed class CovarianceMatrix
{
    /// <summary>Unless they are named, large factors are left out of a matrix of more than 200 MB.</summary>
    internal const int MostTerms = 5000;

    private readonly Matrix upper;

    // Each term's place in that matrix, or −1.
    private readonly int[] places;

    internal CovarianceMatrix(LogisticFit fit, IReadOnlyList<string>? terms, Execution execution)
    {
        ICovarianceOperator covariance = fit.RequireCovariance("covariance matrix").Operator;
        var list = new ParameterList(fit.Model);
        int[] parameters = terms is null ? AllThatFit(fit.Model) : [.. terms.Select(list.Require).Distinct()];
        InputException.Require(
            parameters.Length <= Limits.DesignColumns,
            $"A covariance matrix can have at most {Show.Count(Limits.DesignColumns)} coefficients."
        );
        int[] known = [.. Enumerable.Range(0, parameters.Length).Where(k => list[parameters[k]].Estimate is not null)];
        Terms = Array.ConvertAll(parameters, list.Label);
        places = Vectors.Inverse(known, parameters.Length);
        upper = covariance.Among(Array.ConvertAll(known, k => parameters[k]), execution);
    }

    /// <summary>
    /// The coefficients, in the order of the rows and of the columns. With several equations, each name starts with its
    /// class, as in <c>late: age</c>.
    /// </summary>
    public IReadOnlyList<string> Terms { get; }

    /// <summary>The entry at these positions in <see cref="Terms"/>.</summary>
    public double? this[int row, int column] =>
        places[row] < 0 || places[column] < 0
            ? null
            : Distributions.Finite(upper.Symmetric(places[row], places[column]));

    /// <summary>A table that the caller disposes, with a column <c>term</c> and then one for each term.</summary>
    public Table ToTable()
    {
        string first = "term";
        while (Terms.Contains(first, StringComparer.OrdinalIgnoreCase))
        {
            first += "_";
        }

        double[] ColumnAt(int k) => [.. Enumerable.Range(0, places.Length).Select(j => this[j, k] ?? double.NaN)];
        return new([(first, Column.From(Terms)), .. Terms.Select((term, k) => (term, Column.Wrap(ColumnAt(k))))]);
    }

    private static int[] AllThatFit(LogisticModel model)
    {
        ParameterNames names = model.Plan.ParameterNames;
        HashSet<int> parameters = [.. names.Shown];
        foreach (
            Term term in model.Plan.Terms.Factors.Where(term => term.IsLarge).OrderByDescending(term => term.Columns)
        )
        {
            parameters.ExceptWith(parameters.Count > MostTerms ? names.Of(term) : []);
        }

        return [.. parameters.Order()];
    }
}
