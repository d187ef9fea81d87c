namespace VectorEngine.Solver.Designs;

/// <summary>
/// Where a design's columns lie in a block. A block has groups of slots, in each of which a row has one entry (a
/// factor, or a factor times a number), and then dense slots. A slot that no column uses, like a reference level's, is
/// computed and ignored, which spares the loops a branch.
/// </summary>
[Travels]
internal sealed class Layout
{
    public Layout(int[] groupWidths, int dense, int[] slots, bool hasIntercept)
    {
        (GroupWidths, Dense, Slots, HasIntercept) = (groupWidths, dense, slots, hasIntercept);
        GroupStarts = new int[groupWidths.Length];
        for (int g = 0; g < groupWidths.Length; g++)
        {
            GroupStarts[g] = FirstDense;
            FirstDense += groupWidths[g];
        }

        var numbers = new DenseColumns(FirstDense, dense);
        Submatrices = Groups == 0 ? [numbers] : [new LevelGroups(GroupStarts, groupWidths), numbers];
    }

    /// <summary>Each kind of column, in the order of their slots. The dense one is last, even if it is empty.</summary>
    public Submatrix[] Submatrices { get; }

    public int[] GroupWidths { get; }

    public int[] GroupStarts { get; }

    public int Groups => GroupWidths.Length;

    public int Dense { get; }

    public int FirstDense { get; }

    public int SlotCount => FirstDense + Dense;

    /// <summary>Each column's slot, in the model's order.</summary>
    public int[] Slots { get; }

    public int Columns => Slots.Length;

    /// <summary>Whether column 0 is all ones.</summary>
    public bool HasIntercept { get; }

    /// <summary>How XᵀWX is held. It depends on the groups alone, so a view that keeps them keeps it.</summary>
    public GramForm Form { get; init; } = new DenseForm();

    public bool IsSparse => Form.IsSparse;

    /// <summary>The length of a buffer for a matrix over the slots.</summary>
    public int GramLength => Form.Length(this);

    /// <summary>Roughly what a row costs a gradient pass, in cycles.</summary>
    public double GradientCost => 6 + Submatrices.Sum(part => part.GradientCost);

    /// <summary>Roughly what a row's share of XᵀWX costs on top of that.</summary>
    public double GramCost => Submatrices.Sum(part => part.GramCost(this));

    /// <summary>Whether a column has a value for each row.</summary>
    public bool IsDense(int column) => Slots[column] >= FirstDense;

    /// <summary>Spreads one value for each column over the slots.</summary>
    public double[] ToSlots(ReadOnlySpan<double> columns) => Vectors.Spread(columns, Slots, SlotCount);

    public double[] ToColumns(ReadOnlySpan<double> slots) => Vectors.Pick(slots, Slots);

    /// <inheritdoc cref="ICurvature.Reach"/>
    public double Reach(ReadOnlySpan<double> moves)
    {
        double[] slots = ToSlots(moves);
        return Submatrices.Sum(part => part.Reach(slots));
    }

    /// <summary>The columns' operator, from a buffer that blocks were added to.</summary>
    public IGram ToGram(Span<double> sums) => Form.Read(this, sums);

    /// <summary>The same groups, with other dense slots and other columns.</summary>
    public Layout With(int dense, int[] slots, bool hasIntercept) =>
        new(GroupWidths, dense, slots, hasIntercept) { Form = Form };
}
