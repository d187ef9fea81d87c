namespace VectorEngine.Solver.Designs;

/// <summary>How XᵀWX is stored while a pass adds it up, and what kind of operator it then becomes.</summary>
[Travels]
internal abstract class GramForm
{
    /// <summary>Whether only the cells that occur are stored.</summary>
    public virtual bool IsSparse => false;

    /// <summary>The cycles that a factor takes, if they count beside those of a pass.</summary>
    public virtual double FactorCost => 0;

    /// <summary>Whether a solve costs so much less than a factor that an old one is worth using again.</summary>
    public virtual bool HasCheapSolves => true;

    /// <summary>The length of the buffer that a pass adds to.</summary>
    public abstract int Length(Layout layout);

    /// <summary>About how many of those numbers are in use.</summary>
    public abstract double Entries(Layout layout);

    /// <summary>sums += XᵀWX.</summary>
    public abstract void Add(Block x, ReadOnlySpan<double> w, Span<double> sums);

    /// <summary>forms[i] += what a symmetric matrix's entries at the stored cells add to row i's xᵀZx.</summary>
    public virtual void AddCellForms(Block x, ReadOnlySpan<double> cells, Span<double> forms) { }

    /// <summary>
    /// The operator over each equation's columns in turn, and then some more parameters. It keeps nothing of the
    /// buffers.
    /// </summary>
    /// <param name="layout">One equation's.</param>
    /// <param name="blocks">For equations e ≤ f, the buffer of their block.</param>
    /// <param name="border">For each further parameter, its column down to the diagonal.</param>
    public abstract IGram ReadBlocks(
        Layout layout,
        int equations,
        Func<int, int, Span<double>> blocks,
        double[][] border
    );

    /// <summary>The same for one equation alone.</summary>
    public abstract IGram Read(Layout layout, Span<double> sums);
}
