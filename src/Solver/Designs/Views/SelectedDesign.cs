namespace VectorEngine.Solver.Designs.Views;

/// <summary>
/// Some of a design's columns. Dense ones that are left out cost a pass nothing, nor do the groups if all are.
/// </summary>
internal sealed class SelectedDesign(Design inner, int[] columns)
    : DerivedDesign(inner, LayoutFor(inner.Layout, columns))
{
    private readonly int[] dense = DenseAmong(inner.Layout, columns);

    public override double[][] InnerCoefficients(double[][] rows, int length) =>
        [
            .. Enumerable
                .Range(0, Inner.Columns)
                .Select(j => Array.BinarySearch(columns, j) is >= 0 and int k ? rows[k] : new double[length]),
        ];

    protected override void Change(Block block)
    {
        for (int j = 0; j < dense.Length; j++)
        {
            block.Dense[j] = block.Dense[dense[j]];
        }
    }

    private static int[] DenseAmong(Layout inner, int[] columns) =>
        [.. columns.Select(j => inner.Slots[j] - inner.FirstDense).Where(slot => slot >= 0).Order()];

    private static Layout LayoutFor(Layout inner, int[] columns)
    {
        int[] dense = DenseAmong(inner, columns);
        Layout groups = dense.Length < columns.Length ? inner : new Layout([], 0, [], hasIntercept: false);
        int SlotOf(int j) =>
            inner.Slots[j] < inner.FirstDense
                ? inner.Slots[j]
                : groups.FirstDense + Array.BinarySearch(dense, inner.Slots[j] - inner.FirstDense);
        return groups.With(dense.Length, Array.ConvertAll(columns, SlotOf), inner.HasIntercept && columns is [0, ..]);
    }
}
