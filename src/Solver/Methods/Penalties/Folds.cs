namespace VectorEngine.Solver.Methods.Penalties;

/// <summary>
/// Seeded k-fold cross-validation of the penalty. A row that stands for many observations is dealt out among the folds.
/// </summary>
internal static class Folds
{
    // A fold's fits are only for comparing deviances, which err by the square of the coefficients' error.
    private const double Slack = 1e4;

    // One pass scores as many fits as have about this many coefficients, which take 8 MB.
    private const int MostCoefficients = 1 << 20;

    /// <summary>
    /// For each λ, the held-out deviance for each trial, and its standard error over the folds. Each fold asks for its
    /// design, and shows how it takes its training rows from one.
    /// </summary>
    /// <returns>None if a fold leaves a class with nothing to train on, and null if a design is not finite.</returns>
    public static (double Mean, double Error)[]? Deviances(
        Func<Func<Design, Design>, Design> designFor,
        ResponseModel model,
        double[] lambdas,
        double alpha,
        Dealing dealing,
        SolverOptions options,
        Action<double> progress
    )
    {
        List<(double Trials, double[] Deviances)> results = [];
        foreach ((FoldShare kept, FoldShare left) in dealing.InTurn(progress))
        {
            Design design = designFor(all => new Share(all, kept, model.Classes));
            Share training = new(design, kept, model.Classes),
                heldOut = new(design, left, model.Classes);
            if (Totals.ByClass(training, model.Classes, options.Execution).Contains(0))
            {
                return [];
            }

            if (
                PenaltyPath.Find(training, model, alpha, options) is not { } path
                || Score(path, model, lambdas, heldOut, options.Execution) is not { } values
            )
            {
                return null;
            }

            if (Totals.ByClass(heldOut, model.Classes, options.Execution).Sum() is > 0 and double own)
            {
                results.Add((own, Vectors.Times(values, -2 / own)));
            }
        }

        double trials = results.Sum(r => r.Trials);
        return
        [
            .. lambdas.Select(
                (_, i) =>
                {
                    double mean = results.Sum(r => r.Trials * r.Deviances[i]) / trials;
                    return (
                        mean,
                        Math.Sqrt(
                            results.Sum(r => r.Trials * Math.Pow(r.Deviances[i] - mean, 2))
                                / trials
                                / Math.Max(1, results.Count - 1)
                        )
                    );
                }
            ),
        ];
    }

    /// <summary>The held-out log-likelihood at each λ; null if some fit is not finite.</summary>
    private static double[]? Score(
        PenaltyPath path,
        ResponseModel model,
        double[] lambdas,
        Design heldOut,
        Execution execution
    )
    {
        List<double> values = [];
        foreach (double[] batch in lambdas.Chunk(1 + (MostCoefficients / model.Parameters(heldOut.Layout.SlotCount))))
        {
            double[][] points =
            [
                .. batch
                    .TakeWhile(lambda => path.MoveTo(lambda, Slack).Verdict != Verdict.NotFinite)
                    .Select(_ => path.Beta),
            ];
            if (points.Length < batch.Length)
            {
                return null;
            }

            values.AddRange(model.ValuesAt(points, heldOut, execution));
        }

        return [.. values];
    }

    private sealed class Share(Design inner, FoldShare share, int classes) : DerivedDesign(inner, inner.Layout)
    {
        protected override void Change(Block block) => share.Apply(block, classes, []);
    }
}
