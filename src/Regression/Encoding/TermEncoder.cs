using System.Runtime.CompilerServices;

namespace VectorEngine.Regression;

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
    private readonly Term[] all;

    // For each term, its column if it is nothing more than one.
    private readonly Column?[] plain;

    public TermEncoder(ModelTerms terms, Table table)
    {
        (this.terms, all) = (terms, [.. terms.Terms]);
        Variables = [.. terms.Predictors.Select(p => new BoundVariable(p.Variable, table, p.Levels))];
        plain = Array.ConvertAll(all, term =>
            term is { Group: < 0, Parts: [var only] } && Variables[only.Predictor].Variable.IsColumn
                ? Variables[only.Predictor].Inputs[0]
                : null
        );
    }

    public BoundVariable[] Variables { get; }

    public void Fill(Block block, IHoles holes)
    {
        (Scratch scratch, int rows, int dense) = (block.Scratch, block.Rows, 0);
        block.Layout = terms.Layout;
        if (terms.HasIntercept)
        {
            block.Dense[dense++] = scratch.Ones(rows);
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

            Term term = all[t];
            Span<ReadOnlyMemory<double>> products = [];
            Memory<int> slots = default;
            Span<long> keys = term.Cells is null ? [] : Cells.NewKeys(scratch, rows);
            long stride = 1;
            foreach (TermPart part in term.Parts)
            {
                BoundVariable variable = Variables[part.Predictor];
                if (term.Group >= 0 && terms.Predictors[part.Predictor].Levels is { } levels)
                {
                    Memory<int> codes = variable.Codes(block.Start, rows, scratch);
                    holes.Mend(part.Predictor, codes.Span, block);
                    Cells.AddLevels(keys, codes.Span, stride);
                    slots = slots.IsEmpty || term.Cells is not null ? codes : Combine(slots, codes.Span, (int)stride);
                    stride *= levels.Count;
                }
                else
                {
                    Span<ReadOnlyMemory<double>> numbers = variable.AllNumbers(block.Start, rows, scratch);
                    foreach (ref ReadOnlyMemory<double> values in numbers)
                    {
                        values = holes.Mend(part.Predictor, values, block);
                    }

                    products = products.IsEmpty ? numbers : Multiply(products, numbers, scratch);
                }
            }

            if (term.Group < 0)
            {
                products.CopyTo(block.Dense.AsSpan(dense));
                dense += products.Length;
                continue;
            }

            term.Cells?.FindSlots(keys, slots.Span);
            for (int k = 0; k < term.Width; k++)
            {
                (block.Codes[term.Group + k], block.Values[term.Group + k]) = (
                    slots,
                    products.IsEmpty ? default : products[k]
                );
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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
