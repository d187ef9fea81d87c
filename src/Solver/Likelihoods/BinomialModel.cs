namespace VectorEngine.Solver.Likelihoods;

/// <summary>Two classes, where a link turns one linear predictor into the probability of the event.</summary>
internal sealed class BinomialModel(Link link) : ResponseModel(2)
{
    public override bool IsLogistic => link.IsCanonical;

    public override BinomialLikelihood LikelihoodOf(Design design, Execution execution, RowSample sample = default) =>
        new(design, execution, sample) { Link = link };

    /// <summary>The expected information, as R's glm has it.</summary>
    public override BinomialLikelihood InformationOf(Design design, Execution execution) =>
        new(design, execution) { Link = link, IsExpected = true };

    public override IObjective ImplicitLikelihoodOf(Design design, Execution execution) =>
        new ImplicitLikelihood(design, link, execution);

    /// <summary>In one pass.</summary>
    public override double[] ValuesAt(double[][] points, Design design, Execution execution)
    {
        using Sums sums = design.Run(
            new ValuesPass(link, Array.ConvertAll(points, beta => design.Layout.ToSlots(beta))),
            execution
        );
        return sums.Totals.ToArray();
    }

    public override ReadOnlySpan<Memory<double>> Scores(Block x, double[][] beta)
    {
        ReadOnlySpan<Memory<double>> r = x.Vectors(1);
        link.Terms(x.LinearPredictor(beta[0]), x.Events.Span, x.Trials.Span, r[0].Span, []);
        return r;
    }

    private sealed class ValuesPass(Link link, double[][] points) : Pass<Sums>
    {
        public override Sums Start(Layout layout) => new(points.Length);

        public override void Add(Block block, Sums reply)
        {
            Span<double> t = block.Vector(),
                totals = reply.Totals;
            for (int i = 0; i < points.Length; i++)
            {
                block.LinearPredictor(points[i], t);
                totals[i] += link.Terms(t, block.Events.Span, block.Trials.Span, [], []);
            }
        }
    }
}
