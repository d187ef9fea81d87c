namespace VectorEngine.Solver.Likelihoods.Classes;

/// <summary>
/// A model of several classes as a table of events: one row for each way in which a row's class beat a rival, with a
/// column for each parameter. The model's estimate is finite exactly when this table is not separated.
/// </summary>
internal sealed class Comparisons : Design
{
    private readonly Design inner;
    private readonly ClassModel model;
    private readonly Rivalry[][] rivalries;

    /// <param name="inner">The model's design.</param>
    /// <param name="parameters">The free parameters, numbered as a result has them.</param>
    public Comparisons(Design inner, ClassModel model, int[] parameters)
        : base(LayoutFor(inner.Layout, model, parameters), inner.Rows * model.RivalriesOf(0).Length) =>
        (this.inner, this.model, rivalries) = (
            inner,
            model,
            [.. Enumerable.Range(0, model.Classes).Select(model.RivalriesOf)]
        );

    public override IExecutor Executor => inner.Executor;

    public override int Multiplicity => rivalries[0].Length;

    public override void Fill(Block block)
    {
        (int rivals, int equations) = (Multiplicity, model.Equations);
        var source = block.Beside(inner, block.Scratch);
        long first = block.Start / rivals;
        source.MoveTo(first, (int)(((block.Start + block.Rows - 1) / rivals) - first + 1));
        inner.Fill(source);

        Memory<int> from = block.Scratch.Integers(block.Rows),
            cuts = block.Scratch.Integers(block.Rows);
        ReadOnlySpan<Memory<double>> signs = block.Vectors(equations);
        Memory<double> live = block.Scratch.Doubles(block.Rows),
            cutSigns = block.Scratch.Doubles(block.Rows);
        for (int i = 0; i < block.Rows; i++)
        {
            int row = from.Span[i] = (int)(((block.Start + i) / rivals) - first),
                rival = (int)((block.Start + i) % rivals);
            int own = model.Classes == 2 ? Math.Sign(source.Events.Span[row]) : (int)source.Events.Span[row];
            Rivalry rivalry = rivalries[own][rival];
            live.Span[i] = source.TrialsOrOnes[row] > 0 && rivalry.Exists ? 1 : 0;
            (cuts.Span[i], cutSigns.Span[i]) = (rivalry.Extra, rivalry.ExtraSign);
            for (int e = 0; e < equations; e++)
            {
                signs[e].Span[i] =
                    e == rivalry.Raised ? 1
                    : e == rivalry.Lowered ? -1
                    : 0;
            }
        }

        for (int e = 0; e < equations; e++)
        {
            foreach (Submatrix part in inner.Layout.Submatrices)
            {
                part.CopyRows(source, from.Span, signs[e].Span, block, e);
            }
        }

        if (model.ReportedExtras > 0)
        {
            (block.Codes[Layout.Groups - 1], block.Values[Layout.Groups - 1]) = (cuts, cutSigns);
        }

        (block.Layout, block.Events, block.Trials, block.Offset) = (Layout, live, live, default);
    }

    private static Layout LayoutFor(Layout inner, ClassModel model, int[] parameters)
    {
        int equations = model.Equations;
        int[] widths = Vectors.Repeated(inner.GroupWidths, equations);
        widths = model.ReportedExtras > 0 ? [.. widths, model.ReportedExtras] : widths;
        int firstDense = widths.Sum();
        int SlotOf(int parameter)
        {
            (int equation, int column) = Math.DivRem(parameter, inner.Columns);
            return equation >= equations ? (equations * inner.FirstDense) + parameter - (equations * inner.Columns)
                : inner.Slots[column] < inner.FirstDense ? (equation * inner.FirstDense) + inner.Slots[column]
                : firstDense + (equation * inner.Dense) + inner.Slots[column] - inner.FirstDense;
        }

        return new Layout(widths, equations * inner.Dense, Array.ConvertAll(parameters, SlotOf), hasIntercept: false);
    }
}
