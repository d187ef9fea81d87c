namespace VectorEngine.Regression.Results;

/// <summary>Estimates and tests linear combinations of a fit's coefficients.</summary>
internal sealed class Contrasts(LogisticFit fit, Execution execution)
{
    // A contrast with less than this share of its error apart from the others' has only rounding of its own. A
    // sandwich may be singular, and its root then keeps half the digits.
    private const double LeastOwnShare = 1e-10,
        LeastOwnShareOfSandwich = 1e-6;

    // One that the others determine must agree with them to this many standard errors.
    private const double MostDisagreement = 1e-6;

    private readonly FitCovariance covariance = fit.RequireCovariance("tests of contrasts");
    private readonly ParameterList parameters = new(fit.Model);

    public ContrastTests Test(IEnumerable<string> texts) =>
        Test([.. texts.Select(text => ContrastParser.Parse(text, parameters))]);

    public Contrast Test(IReadOnlyDictionary<string, double> byTerm)
    {
        double[] weights = new double[parameters.Values.Length];
        foreach ((string term, double weight) in byTerm)
        {
            weights[parameters.Require(term)] = weight;
        }

        string text = string.Join(" + ", byTerm.Select(part => $"{Show.Number(part.Value)} * {part.Key}"));
        return Test([new Combination(text.Replace("+ -", "- ", StringComparison.Ordinal), weights, 0)]).Each[0];
    }

    private static Contrast Describe(string text, double estimate, double length)
    {
        double? error = length > 0 ? Distributions.Finite(length) : null,
            z = Distributions.Finite(estimate / error);
        return new()
        {
            Term = text,
            Estimate = estimate,
            StdError = error,
            Z = z,
            P = Distributions.NormalTails(z),
            Low = Distributions.Finite(estimate - (Distributions.Z95 * error)),
            High = Distributions.Finite(estimate + (Distributions.Z95 * error)),
        };
    }

    private ContrastTests Test(Combination[] all)
    {
        double[] estimates = Array.ConvertAll(all, Estimate);
        double[][] root = covariance.Operator.RootOf(Array.ConvertAll(all, one => one.Weights), execution);
        Contrast[] each = [.. all.Select((one, k) => Describe(one.Text, estimates[k], Vectors.Norm(root[k])))];
        return new() { Each = each, Joint = Joint(each, root) };
    }

    private double Estimate(Combination combination)
    {
        double[] weights = combination.Weights;
        InputException Refusal(string why) => new($"The contrast {Show.Quoted(combination.Text)} {why}");
        int[] used = [.. Enumerable.Range(0, weights.Length).Where(j => weights[j] != 0)];
        Coefficient[] coefficients = Array.ConvertAll(used, j => parameters[j]);
        if (Array.Find(coefficients, c => c.Aliased) is { } aliased)
        {
            throw Refusal($"has {Show.Quoted(aliased.Label)} in it, which is aliased and so has no estimate.");
        }

        // Where the reference level is separated every level diverges, and yet their differences may be finite.
        bool isDetermined =
            covariance.Unseen is { } unseen
            && FitCovariance.Cancels(
                used.Sum(j => weights[j] * unseen[j]),
                used.Sum(j => Math.Abs(weights[j] * unseen[j]))
            );
        if (!isDetermined && Array.Find(coefficients, c => c.Estimate is null) is { } divergent)
        {
            throw Refusal($"has {Show.Quoted(divergent.Label)} in it, which has no finite estimate.");
        }

        double estimate = used.Sum(j => weights[j] * parameters.Values[j]) + combination.Constant;
        return used.Length == 0 ? throw Refusal("has no coefficient in it.")
            : double.IsFinite(estimate) ? estimate
            : throw Refusal("is not finite.");
    }

    /// <summary>Makes the contrasts independent, one after another, and adds up their squared z.</summary>
    private ChiSquareTest? Joint(Contrast[] each, double[][] root)
    {
        double least = fit.Covariance == Covariance.Robust ? LeastOwnShareOfSandwich : LeastOwnShare;
        List<double[]> basis = [];
        List<double> scores = [];
        for (int k = 0; k < each.Length; k++)
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            if (each[k].Z is not double z)
            {
                return null;
            }

            double[] own = Vectors.Unit(root[k]),
                along = new double[basis.Count];
            Vectors.Orthogonalise(own, basis, along);
            double left = z - Kernel.SumProd(along, [.. scores]),
                share = Vectors.Norm(own);
            if (share > least)
            {
                basis.Add(Vectors.Unit(own));
                scores.Add(left / share);
            }
            else if (Math.Abs(left) > MostDisagreement * Math.Max(1, Math.Abs(z)))
            {
                return null;
            }
        }

        return scores.Count >= fit.Clusters?.Count ? null : Distributions.Test(scores.Sum(z => z * z), scores.Count);
    }
}
