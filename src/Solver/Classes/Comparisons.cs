namespace VectorEngine.Solver;

/// <summary>
/// A model of several classes as a table of events: one row for each way in which a row's class beat a rival, with a
/// column for each parameter. The model's estimate is finite exactly when this table is not separated.
/// </summary>
internal sealed class Comparisons : Design
{
    private readonly Design inner;
    private readonly int classes,
        equations;
    private readonly bool ordinal;

    /// <param name="inner">The model's design.</param>
    /// <param name="classes">How many classes there are.</param>
    /// <param name="ordinal">
    /// Whether a class's rivals are the two cuts around it, rather than the other classes.
    /// </param>
    /// <param name="parameters">The free parameters, numbered as in <see cref="Solution.Parameters"/>.</param>
    public Comparisons(Design inner, int classes, bool ordinal, int[] parameters)
        : base(LayoutFor(inner.Layout, classes, ordinal, parameters), inner.Rows * (ordinal ? 2 : classes - 1)) =>
        (this.inner, this.classes, this.ordinal, equations, Rivals) = (
            inner,
            classes,
            ordinal,
            ordinal ? 1 : classes - 1,
            ordinal ? 2 : classes - 1
        );

    /// <summary>How many rows here stand for one of the model's.</summary>
    public int Rivals { get; }

    public override IExecutor Executor => inner.Executor;

    public override int Multiplicity => Rivals;

    public override void Fill(Block block)
    {
        var source = block.Beside(inner, block.Scratch);
        long first = block.Start / Rivals;
        source.MoveTo(first, (int)(((block.Start + block.Rows - 1) / Rivals) - first + 1));
        inner.Fill(source);

        Memory<int> from = block.Scratch.Integers(block.Rows),
            cuts = block.Scratch.Integers(block.Rows);
        ReadOnlySpan<Memory<double>> signs = block.Vectors(equations);
        Memory<double> live = block.Scratch.Doubles(block.Rows),
            cutSigns = block.Scratch.Doubles(block.Rows);
        for (int i = 0; i < block.Rows; i++)
        {
            int row = from.Span[i] = (int)(((block.Start + i) / Rivals) - first),
                rival = (int)((block.Start + i) % Rivals);
            int own = classes == 2 ? Math.Sign(source.Events.Span[row]) : (int)source.Events.Span[row],
                cut = own - rival;
            live.Span[i] = source.TrialsOrOnes[row] > 0 && (!ordinal || (cut >= 0 && cut < classes - 1)) ? 1 : 0;
            (cuts.Span[i], cutSigns.Span[i]) = (Math.Clamp(cut, 0, classes - 2), 1 - (2 * rival));
            for (int e = 0; e < equations; e++)
            {
                signs[e].Span[i] =
                    ordinal ? (2 * rival) - 1
                    : e + 1 == own ? 1
                    : e + 1 == (rival < own ? rival : rival + 1) ? -1
                    : 0;
            }
        }

        Layout layout = inner.Layout;
        for (int e = 0; e < equations; e++)
        {
            for (int j = 0; j < layout.Dense; j++)
            {
                block.Dense[(e * layout.Dense) + j] = Spread(source.Dense[j].Span, from.Span, signs[e].Span, block);
            }

            for (int g = 0; g < layout.Groups; g++)
            {
                Memory<int> codes = block.Scratch.Integers(block.Rows);
                for (int i = 0; i < block.Rows; i++)
                {
                    codes.Span[i] = source.Codes[g].Span[from.Span[i]];
                }

                (block.Codes[(e * layout.Groups) + g], block.Values[(e * layout.Groups) + g]) = (
                    codes,
                    Spread(source.OrOnes(source.Values[g]), from.Span, signs[e].Span, block)
                );
            }
        }

        if (ordinal)
        {
            (block.Codes[layout.Groups], block.Values[layout.Groups]) = (cuts, cutSigns);
        }

        (block.Layout, block.Events, block.Trials, block.Offset) = (Layout, live, live, default);
    }

    private static Memory<double> Spread(
        ReadOnlySpan<double> values,
        ReadOnlySpan<int> from,
        ReadOnlySpan<double> signs,
        Block block
    )
    {
        Memory<double> spread = block.Scratch.Doubles(block.Rows);
        spread.Span.Clear();
        Scatter.Gather(from, signs, values, spread.Span);
        return spread;
    }

    private static Layout LayoutFor(Layout inner, int classes, bool ordinal, int[] parameters)
    {
        int equations = ordinal ? 1 : classes - 1;
        int[] widths = ordinal
            ? [.. inner.GroupWidths, classes - 1]
            : [.. Enumerable.Repeat(inner.GroupWidths, equations).SelectMany(w => w)];
        int firstDense = widths.Sum();
        int SlotOf(int parameter)
        {
            (int equation, int column) = Math.DivRem(parameter, inner.Columns);
            return equation >= equations ? inner.FirstDense + parameter - inner.Columns
                : inner.Slots[column] < inner.FirstDense ? (equation * inner.FirstDense) + inner.Slots[column]
                : firstDense + (equation * inner.Dense) + inner.Slots[column] - inner.FirstDense;
        }

        return new Layout(widths, equations * inner.Dense, Array.ConvertAll(parameters, SlotOf), hasIntercept: false);
    }
}
