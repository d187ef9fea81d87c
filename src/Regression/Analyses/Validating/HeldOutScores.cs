namespace VectorEngine.Regression.Analyses.Validating;

/// <summary>How some observations were scored.</summary>
internal sealed class HeldOutScores : ISummary<HeldOutScores>
{
    /// <summary>Empty with more than two classes.</summary>
    public Ranking ByScore { get; } = new();

    public double Trials { get; private set; }

    /// <summary>The trials whose outcome was given no probability.</summary>
    public double Impossible { get; private set; }

    /// <summary>Σ −log p over the others.</summary>
    public double Loss { get; private set; }

    public static HeldOutScores Of(Design design, Equations equations, Execution execution) =>
        design.Run(new HeldOutPass(equations), execution);

    public void Merge(HeldOutScores later)
    {
        ByScore.Merge(later.ByScore);
        (Trials, Impossible, Loss) = (Trials + later.Trials, Impossible + later.Impossible, Loss + later.Loss);
    }

    private sealed class HeldOutPass(Equations equations) : Pass<HeldOutScores>
    {
        public override HeldOutScores Start(Layout layout) => new();

        [MethodImpl(Compile.Hot)]
        public override void Add(Block block, HeldOutScores reply)
        {
            ReadOnlySpan<Memory<double>> t = equations.Predictors(block);
            equations.ToLimit(block, t[1].Span);
            ReadOnlySpan<Memory<double>> p = equations.Probabilities(block, t);
            ReadOnlySpan<double> trials = block.TrialsOrOnes,
                events = block.Events.Span,
                scores = (equations.Family.Link is null ? p[1] : t[1]).Span;
            Span<double> counts = block.Vector();
            for (int k = 0; k < equations.Classes; k++)
            {
                block.Count(k, equations.Classes, counts);
                ReadOnlySpan<double> probabilities = p[k].Span;
                for (int i = 0; i < counts.Length; i++)
                {
                    if (counts[i] > 0)
                    {
                        reply.Loss -= probabilities[i] > 0 ? counts[i] * Math.Log(Math.Min(1, probabilities[i])) : 0;
                        reply.Impossible += probabilities[i] > 0 ? 0 : counts[i];
                    }
                }
            }

            reply.Trials += Kernel.Sum(trials);
            for (int i = 0; equations.Classes == 2 && i < trials.Length; i++)
            {
                if (trials[i] > 0 && !double.IsNaN(scores[i]))
                {
                    reply.ByScore.Add(scores[i], events[i], trials[i] - events[i]);
                }
            }
        }

        public override void Finish(HeldOutScores reply, Execution execution) => reply.ByScore.SortRuns(execution);
    }
}
