namespace VectorEngine.Solver;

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
    /// For each λ, the held-out deviance for each trial, and its standard error over the folds. Null if a fold leaves
    /// only one class to train on. Each fold asks for its design, and shows how it takes its training rows from one.
    /// </summary>
    public static (double Mean, double Error)[]? Deviances(
        Func<Func<Design, Design>, Design> designFor,
        double[] lambdas,
        double alpha,
        Dealing dealing,
        SolverOptions options,
        Action<double> progress
    )
    {
        List<(double Trials, double[] Deviances)> results = [];
        for (int fold = 0; fold < dealing.Folds; fold++)
        {
            Design design = designFor(all => new Share(all, fold, dealing, heldOut: false));
            var training = new Share(design, fold, dealing, heldOut: false);
            progress((double)fold / dealing.Folds);
            if (Totals.ByClass(training, 2, options.Execution).Contains(0))
            {
                return null;
            }

            var heldOut = new Share(design, fold, dealing, heldOut: true);
            if (Score(PenaltyPath.Of(training, alpha, options), lambdas, heldOut, options) is { Trials: > 0 } result)
            {
                results.Add(result);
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

    /// <summary>The held-out trials, and the deviance for each of them at each λ.</summary>
    private static (double Trials, double[] Deviances) Score(
        PenaltyPath path,
        double[] lambdas,
        Design heldOut,
        SolverOptions options
    )
    {
        List<double> deviances = [];
        double trials = 0;
        foreach (double[] batch in lambdas.Chunk(1 + (MostCoefficients / heldOut.Layout.SlotCount)))
        {
            double[][] betas = Array.ConvertAll(batch, lambda =>
                heldOut.Layout.ToSlots(path.MoveTo(lambda, Slack).Parameters)
            );
            using Sums sums = heldOut.Run(new ScorePass(options.Link, betas), options.Execution);
            trials = sums.Totals[^1];
            deviances.AddRange(Vectors.Times(sums.Totals[..^1], -2 / trials));
        }

        return (trials, [.. deviances]);
    }

    /// <summary>The log-likelihood at each β, and then the trials.</summary>
    private sealed class ScorePass(Link link, double[][] betas) : Pass<Sums>
    {
        public override Sums Start(Layout layout) => new(betas.Length + 1);

        public override void Add(Block block, Sums reply)
        {
            Span<double> t = block.Vector(),
                totals = reply.Totals;
            for (int i = 0; i < betas.Length; i++)
            {
                block.MvMul(betas[i], t);
                if (!block.Offset.IsEmpty)
                {
                    Kernel.VvAdd(t, block.Offset.Span, t);
                }

                totals[i] += link.Terms(t, block.Events.Span, block.Trials.Span, [], []);
            }

            totals[^1] += Kernel.Sum(block.Trials.Span);
        }
    }

    private sealed class Share(Design inner, int fold, Dealing dealing, bool heldOut)
        : DerivedDesign(inner, inner.Layout)
    {
        private readonly FoldShare share = new(dealing, fold, heldOut);

        protected override void Change(Block block) => share.Apply(block, classes: 2, []);
    }
}
