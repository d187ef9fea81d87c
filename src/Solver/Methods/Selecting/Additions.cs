namespace VectorEngine.Solver.Methods.Selecting;

/// <summary>A model with one more column, seen from the maximum without it.</summary>
/// <param name="Forecast">By the score statistic.</param>
/// <param name="Start">
/// Gives the point after one Newton step: a coefficient for each of the model's columns, and one for the new column.
/// </param>
internal sealed record Addition(Forecast Forecast, Func<(double[] Beta, double Slope)> Start);

/// <summary>Score statistics for many columns of numbers, each added alone, from one pass.</summary>
internal static class Additions
{
    // More candidates than this in one pass would not save much more, and spilled ones each take a buffer.
    private const int MostInPass = 512;

    // A reply has a number for each candidate and each of the model's slots.
    private const int MostProducts = 2_000_000;

    /// <summary>How many candidates one pass should take.</summary>
    public static int MostAtOnce(Optimum top) => Math.Clamp(MostProducts / top.Working.Layout.SlotCount, 1, MostInPass);

    /// <summary>For each candidate, its addition; null where the model's columns nearly determine it.</summary>
    /// <param name="top">The model's maximum.</param>
    /// <param name="candidates">Dense columns over the same rows, after an intercept if the model has one.</param>
    public static Addition?[] Of(Optimum top, Design candidates)
    {
        Execution execution = top.Options.Execution;
        Layout layout = top.Working.Layout;
        Design centred = CentredDesign.Of(candidates, execution);
        double[] centres = CentredDesign.Centres(centred);
        int count = candidates.Columns,
            first = candidates.Layout.HasIntercept ? 1 : 0;
        using Sums sums = top.Working.Run(
            new AdditionPass(top.Options.Link, layout.ToSlots(top.Beta), centred),
            execution
        );
        double[] extents = sums.Maxima.ToArray();
        if (ScaledDesign.ForExtremes(centred, extents) is not null)
        {
            return new Addition?[count - first];
        }

        Addition? For(int c)
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            (double gradient, double square) = (sums.Totals[c], sums.Totals[count + c]);
            double[] products = layout.ToColumns(sums.Totals[((2 * count) + (c * layout.SlotCount))..]),
                onModel = top.Factor.Solve(products);
            double pivot = square - Kernel.SumProd(products, onModel),
                slope = gradient / pivot,
                score = gradient * slope;
            if (!(pivot > Basis.SoundPivot * square))
            {
                return null;
            }

            (double[], double) Start()
            {
                double[] beta = top.Restate(Vectors.Plus(top.Beta, -slope, onModel));
                beta[0] -= slope * centres[c];
                return (beta, slope);
            }

            double reach = Math.Abs(slope) * (top.ReachOf(onModel) + extents[c]);
            return new(new(top.LogLikelihood + (score / 2), top.LogLikelihood + top.MostRise(score, reach)), Start);
        }

        return [.. Enumerable.Range(first, count - first).Select(For)];
    }

    /// <summary>For the candidates Z: Zᵀr, the diagonal of ZᵀWZ, and XᵀWZ. Its maxima are their extents.</summary>
    private sealed class AdditionPass(Link link, double[] beta, Design candidates) : Pass<Sums>
    {
        public override Sums Start(Layout layout) => new((2 + beta.Length) * candidates.Columns, candidates.Columns);

        public override void Add(Block x, Sums reply)
        {
            Block z = x.Beside(candidates, x.Scratch);
            z.MoveTo(x.Start, x.Rows);
            candidates.Fill(z);

            int count = candidates.Columns;
            Span<double> r = x.Vector(),
                w = x.Vector(),
                products = reply.Totals[(2 * count)..];
            link.Terms(x.LinearPredictor(beta), x.Events.Span, x.Trials.Span, r, w);
            z.SumProd(r, reply.Totals, reply.Maxima, w);
            z.SumSquares(w, reply.Totals[count..]);
            foreach (Submatrix part in x.Layout.Submatrices)
            {
                part.SumProd2(x, w, z.DenseInUse, products, x.Layout.SlotCount);
            }
        }
    }
}
