namespace VectorEngine.Regression.Coding;

/// <summary>What happens to values that cannot go into a design as they are.</summary>
internal interface IHoles
{
    /// <summary>Whether no number in the block needs mending.</summary>
    bool IsWhole(Block block);

    /// <summary>Returns the predictor's values, changed if need be.</summary>
    ReadOnlyMemory<double> Mend(int predictor, ReadOnlyMemory<double> values, Block block);

    /// <summary>Leaves no negative code.</summary>
    void Mend(int predictor, Span<int> codes, Block block);
}

/// <summary>
/// Turns a block of a table's rows into a block of the design. Nothing larger than a block is ever made.
/// </summary>
internal sealed class TermEncoder
{
    private readonly ModelTerms terms;
    private readonly TermPlan[] all;

    // For each term, its column if it is nothing more than one.
    private readonly Column?[] plain;

    public TermEncoder(ModelTerms terms, Table table)
    {
        (this.terms, all) = (terms, terms.Plans);
        Variables = [.. terms.Predictors.Select(p => new BoundVariable(p.Variable, table, p.Levels))];
        plain = Array.ConvertAll(all, term => term.IsColumn ? Variables[term.Numbers[0].Predictor].Inputs[0] : null);
    }

    public BoundVariable[] Variables { get; }

    public void Fill(Block block, IHoles holes)
    {
        int dense = 0;
        block.Layout = terms.Layout;
        if (terms.HasIntercept)
        {
            block.Dense[dense++] = block.Scratch.Ones(block.Rows);
        }

        bool whole = holes.IsWhole(block);
        for (int t = 0; t < all.Length; t++)
        {
            // Walking from a term to its values misses the cache at every step, which on wide data costs a third of a
            // pass.
            if (whole && plain[t] is { } column)
            {
                FillPlain(block, dense++, column);
                continue;
            }

            (TermPlan term, int group) = (all[t], all[t].Term.Group);
            Span<ReadOnlyMemory<double>> products = Products(term, block, holes);
            if (group < 0)
            {
                products.CopyTo(block.Dense.AsSpan(dense));
                dense += products.Length;
                continue;
            }

            Memory<int> slots = Slots(term, block, holes);
            for (int k = 0; k < term.Width; k++)
            {
                (block.Codes[group + k], block.Values[group + k]) = (slots, products.IsEmpty ? default : products[k]);
            }
        }
    }

    /// <summary>Empty if the term has no numbers.</summary>
    private Span<ReadOnlyMemory<double>> Products(TermPlan term, Block block, IHoles holes)
    {
        Span<ReadOnlyMemory<double>> products = [];
        foreach ((int predictor, _) in term.Numbers)
        {
            Span<ReadOnlyMemory<double>> numbers = Variables[predictor]
                .AllNumbers(block.Start, block.Rows, block.Scratch);
            foreach (ref ReadOnlyMemory<double> values in numbers)
            {
                values = holes.Mend(predictor, values, block);
            }

            products = products.IsEmpty ? numbers : Multiply(products, numbers, block.Scratch);
        }

        return products;
    }

    private Memory<int> Slots(TermPlan term, Block block, IHoles holes)
    {
        Memory<int> slots = default;
        Span<long> keys = term.Cells is null ? [] : Cells.NewKeys(block.Scratch, block.Rows);
        foreach ((int predictor, long stride) in term.Factors)
        {
            Memory<int> codes = Variables[predictor].Codes(block.Start, block.Rows, block.Scratch);
            holes.Mend(predictor, codes.Span, block);
            Cells.AddLevels(keys, codes.Span, stride);
            slots = slots.IsEmpty || term.Cells is not null ? codes : Combine(slots, codes.Span, (int)stride);
        }

        term.Cells?.FindSlots(keys, slots.Span);
        return slots;
    }

    [MethodImpl(Compile.Hot)]
    private static void FillPlain(Block block, int place, Column column)
    {
        ref (ReadOnlyMemory<double> Values, long Start) run = ref block.Runs[place];
        if (!Covers(run, block))
        {
            run = column.RunAt(block.Start);
        }

        block.Dense[place] = Covers(run, block)
            ? run.Values.Slice((int)(block.Start - run.Start), block.Rows)
            : column.Numbers(block.Start, block.Rows, block.Scratch);
    }

    [MethodImpl(Compile.Inline)]
    private static bool Covers(in (ReadOnlyMemory<double> Values, long Start) run, Block block) =>
        block.Start >= run.Start && block.Start + block.Rows <= run.Start + run.Values.Length;

    /// <summary>Each of the first times each of the second, the first varying fastest.</summary>
    private static Span<ReadOnlyMemory<double>> Multiply(
        Span<ReadOnlyMemory<double>> x,
        Span<ReadOnlyMemory<double>> y,
        Scratch scratch
    )
    {
        Span<ReadOnlyMemory<double>> products = scratch.List(x.Length * y.Length);
        for (int k = 0; k < products.Length; k++)
        {
            Memory<double> product = scratch.Doubles(x[0].Length);
            Kernel.VvMul(x[k % x.Length].Span, y[k / x.Length].Span, product.Span);
            products[k] = product;
        }

        return products;
    }

    [MethodImpl(Compile.Hot)]
    private static Memory<int> Combine(Memory<int> slots, ReadOnlySpan<int> codes, int stride)
    {
        Span<int> combined = slots.Span;
        for (int i = 0; i < combined.Length; i++)
        {
            combined[i] += codes[i] * stride;
        }

        return slots;
    }
}
