using System.Runtime.CompilerServices;

namespace VectorEngine.Solver;

/// <summary>
/// The part of A = XᵀWX that is cheap to hold and to solve with. Once the columns are centred, factors that are drawn
/// independently have nearly nothing to do with each other, so each group's own block and the dense one are most of A.
/// </summary>
/// <param name="Layout">Of the columns.</param>
/// <param name="Groups">Each column's group. The dense columns count as one more.</param>
/// <param name="Diagonal">A's.</param>
/// <param name="Sums">Xᵀ·w, which is the intercept's column of A. It is not used without an intercept.</param>
/// <param name="Corner">The dense slots' upper triangle.</param>
internal sealed record Outline(Layout Layout, int[] Groups, double[] Diagonal, double[] Sums, Matrix Corner)
{
    /// <summary>The share of its diagonal that lets a singular block be solved, without magnifying rounding.</summary>
    public const double Damping = 1e-8;

    [MethodImpl(Compile.Hot)]
    public static int[] GroupsOf(Layout layout)
    {
        int[] bySlot = new int[layout.SlotCount],
            groups = new int[layout.Columns];
        Array.Fill(bySlot, layout.Groups);
        for (int g = 0; g < layout.Groups; g++)
        {
            Array.Fill(bySlot, g, layout.GroupStarts[g], layout.GroupWidths[g]);
        }

        for (int j = 0; j < groups.Length; j++)
        {
            groups[j] = bySlot[layout.Slots[j]];
        }

        return groups;
    }

    public static Outline Of(SparseGram gram, Layout layout)
    {
        double[] sums = layout.HasIntercept ? gram.Times(Vectors.Axis(gram.Size, 0)) : new double[gram.Size];
        return new(layout, GroupsOf(layout), gram.Diagonal(), sums, gram.Entries.Corner);
    }
}
