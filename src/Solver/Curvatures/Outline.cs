namespace VectorEngine.Solver.Curvatures;

/// <summary>
/// The part of A = XᵀWX that is cheap to hold and to solve with. Once the columns are centred, factors that are drawn
/// independently have nearly nothing to do with each other, so each group's own block and the dense one are most of A.
/// </summary>
/// <param name="Shape">Which block each column is in.</param>
/// <param name="Diagonal">A's.</param>
/// <param name="Sums">Xᵀ·w, which is the intercept's column of A. It is not used without an intercept.</param>
/// <param name="Corner">The dense slots' upper triangle.</param>
internal sealed record Outline(OutlineShape Shape, double[] Diagonal, double[] Sums, Matrix Corner)
{
    /// <summary>The share of its diagonal that lets a singular block be solved, without magnifying rounding.</summary>
    public const double Damping = 1e-8;
}

/// <summary>The blocks of an outline.</summary>
/// <param name="GroupOf">Each column's group. The dense columns count as one more.</param>
/// <param name="Places">Each dense column's place in the corner.</param>
/// <param name="HasIntercept">Whether column 0 is one.</param>
internal sealed record OutlineShape(int Groups, int[] GroupOf, int[] Places, bool HasIntercept)
{
    /// <summary>For columns in these slots, where groups of these widths come first.</summary>
    [MethodImpl(Compile.Hot)]
    public static OutlineShape Of(int[] widths, int[] slots, bool hasIntercept)
    {
        int[] bySlot = new int[widths.Sum()],
            groups = new int[slots.Length],
            places = new int[slots.Length];
        for (int g = 0, start = 0; g < widths.Length; start += widths[g++])
        {
            Array.Fill(bySlot, g, start, widths[g]);
        }

        for (int j = 0; j < slots.Length; j++)
        {
            places[j] = slots[j] - bySlot.Length;
            groups[j] = places[j] < 0 ? bySlot[slots[j]] : widths.Length;
        }

        return new(widths.Length, groups, places, hasIntercept);
    }
}
