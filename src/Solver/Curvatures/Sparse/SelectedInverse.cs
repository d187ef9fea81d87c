namespace VectorEngine.Solver.Curvatures.Sparse;

/// <summary>
/// The diagonal of A⁻¹ from a sparse factor, as a short vector for each column. All but its last entry are the column's
/// row of U⁻¹ under the dense columns. The last is a level's standard error if the dense coefficients were known, which
/// Takahashi's recurrence gives from only those entries of the inverse that the factor has too.
/// </summary>
/// <remarks>The vectors' inner products are covariances as long as at most one of the two is a level's.</remarks>
internal sealed class SelectedInverse
{
    // Leaves are shared out among threads in runs of this many.
    private const int RunLength = 256;

    // A leaf with entries for more than one in so many of the tail's is quicker to take as a dense vector.
    private const int FullShare = 8;

    private readonly SparseParts parts;
    private readonly Elimination order;
    private readonly int length;
    private readonly double[][] root;
    private readonly double[] none;

    // The inverse of the groups' block: in the tail, on the sparse places' diagonal, and at their entries from the
    // first place that keeps them.
    private readonly int firstKept;
    private readonly Matrix tailInverse;
    private readonly double[] variances,
        covariances;

    private SelectedInverse(SparseParts parts, int length, bool withLeaves, Matrix tailInverse)
    {
        this.parts = parts;
        this.length = length;
        this.tailInverse = tailInverse;
        order = parts.Order;
        none = new double[length];
        root = new double[parts.TailIndex.Length][];
        Array.Fill(root, none);
        variances = new double[order.Sparse];
        firstKept = withLeaves ? 0 : order.Leaves;
        covariances = new double[order.Later.Length - order.Starts[firstKept]];
    }

    /// <summary>The vector for each place.</summary>
    public double[][] Root => root;

    /// <summary>The leaves' entries of the inverse are needed only by <see cref="AtCells"/>.</summary>
    public static SelectedInverse Of(SparseParts parts, int length, bool withLeaves, Execution execution)
    {
        Elimination order = parts.Order;
        double[][] tailRoot = parts.Tail.InverseRoot(execution);
        int levels = parts.TailIndex[order.Sparse..order.PlaceOf.Length].Count(index => index >= 0);
        var inverse = new SelectedInverse(
            parts,
            length,
            withLeaves,
            Matrix.TriangularGram(tailRoot, levels, execution)
        );
        for (int place = order.Sparse; place < parts.TailIndex.Length; place++)
        {
            if (parts.TailIndex[place] is >= 0 and int index)
            {
                tailRoot[index].AsSpan(levels).CopyTo(inverse.root[place] = new double[length]);
                inverse.root[place][^1] = index < levels ? Math.Sqrt(inverse.tailInverse[index, index]) : 0;
            }
        }

        inverse.Finish(order.Leaves, order.Sparse, execution.Cancellation);
        execution.For((order.Leaves + RunLength - 1) / RunLength, run =>
            inverse.Finish(run * RunLength, Math.Min(order.Leaves, (run + 1) * RunLength), execution.Cancellation)
        );
        return inverse;
    }

    /// <summary>The inverse of the groups' block, at each cell.</summary>
    public double[] AtCells(SparsePattern pattern)
    {
        int TailOf(int column) => parts.TailIndex[order.PlaceOf[column]];
        double InTail(int c)
        {
            (int j, int k) = (TailOf(pattern.One[c]), TailOf(pattern.Other[c]));
            return j >= 0 && k >= 0 ? tailInverse.Symmetric(j, k) : 0;
        }

        return [.. order.EntryOf.Select((entry, c) => entry >= 0 ? covariances[entry] : InTail(c))];
    }

    /// <summary>Works back through some places, once all the later ones that they have entries for are done.</summary>
    [MethodImpl(Compile.Hot)]
    private void Finish(int first, int end, CancellationToken cancellation)
    {
        double[] buffer = [],
            spread = new double[tailInverse.Size];
        for (int place = end - 1; place >= first; place--)
        {
            double reciprocal = parts.Reciprocals[place];
            if (reciprocal == 0)
            {
                continue;
            }

            cancellation.ThrowIfCancellationRequested();
            ReadOnlySpan<int> later = order.LaterOf(place);
            ReadOnlySpan<double> entries = parts.Values.AsSpan(order.Starts[place], later.Length);
            double form;
            if (
                place < firstKept
                && (later.IsEmpty || later[0] >= order.Sparse)
                && later.Length * FullShare > spread.Length
            )
            {
                form = FormInTail(later, entries, spread);
            }
            else
            {
                buffer = buffer.Length < later.Length ? new double[2 * later.Length] : buffer;
                Span<double> product = buffer.AsSpan(0, later.Length);
                form = Multiply(later, entries, product);
                if (place >= firstKept)
                {
                    Kernel.VsMul(product, -reciprocal, CovariancesOf(place));
                }
            }

            variances[place] = reciprocal * (1 + (form * reciprocal));
            double[] own = root[place] = new double[length];
            for (int a = 0; a < later.Length; a++)
            {
                ShortRows.AddScaled(root[later[a]], -reciprocal * entries[a], own);
            }

            ReadOnlySpan<double> row = parts.Rows.AsSpan(order.SlotAt[place] * length, length);
            for (int dense = order.PlaceOf.Length; dense < root.Length; dense++)
            {
                ShortRows.AddScaled(
                    root[dense],
                    root[dense] == none ? 0 : -reciprocal * row[dense - order.PlaceOf.Length],
                    own
                );
            }

            own[^1] = Math.Sqrt(variances[place]);
        }
    }

    private Span<double> CovariancesOf(int place) =>
        covariances.AsSpan(
            order.Starts[place] - order.Starts[firstKept],
            order.Starts[place + 1] - order.Starts[place]
        );

    /// <summary>Writes Z·x, for the inverse Z among some places, and returns xᵀZx.</summary>
    [MethodImpl(Compile.Hot)]
    private double Multiply(ReadOnlySpan<int> places, ReadOnlySpan<double> x, Span<double> product)
    {
        product.Clear();
        for (int a = 0; a < places.Length; a++)
        {
            if (places[a] < order.Sparse)
            {
                ReadOnlySpan<int> later = order.LaterOf(places[a]);
                ReadOnlySpan<double> z = CovariancesOf(places[a]);
                product[a] += variances[places[a]] * x[a];
                for (int b = a + 1, at = 0; b < places.Length; b++, at++)
                {
                    at += later[at] == places[b] ? 0 : later[at..].IndexOf(places[b]);
                    product[a] += z[at] * x[b];
                    product[b] += z[at] * x[a];
                }
            }
            else if (parts.TailIndex[places[a]] is >= 0 and int k)
            {
                ReadOnlySpan<double> z = tailInverse.From(0, k);
                product[a] += z[k] * x[a];
                for (int b = a - 1; b >= 0 && places[b] >= order.Sparse; b--)
                {
                    double entry = parts.TailIndex[places[b]] is >= 0 and int j ? z[j] : 0;
                    product[a] += entry * x[b];
                    product[b] += entry * x[a];
                }
            }
        }

        double form = 0;
        for (int a = 0; a < x.Length; a++)
        {
            form += x[a] * product[a];
        }

        return form;
    }

    /// <summary>xᵀZx for places that are all in the tail.</summary>
    [MethodImpl(Compile.Hot)]
    private double FormInTail(ReadOnlySpan<int> places, ReadOnlySpan<double> x, double[] spread)
    {
        Array.Clear(spread);
        double form = 0;
        for (int a = 0; a < places.Length; a++)
        {
            if (parts.TailIndex[places[a]] is >= 0 and int k)
            {
                form +=
                    x[a]
                    * ((2 * Kernel.SumProd(tailInverse.Above(k), spread.AsSpan(0, k))) + (tailInverse[k, k] * x[a]));
                spread[k] = x[a];
            }
        }

        return form;
    }
}
