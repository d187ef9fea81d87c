namespace VectorEngine.Solver.Curvatures.Sparse;

/// <summary>
/// Two plain factors that cross, as a graph: their slots are its vertices, and the cells that occur are its edges.
/// </summary>
/// <param name="Wide">The wider one's slots.</param>
/// <param name="Narrow">The other's.</param>
/// <param name="Cells">The cells between them, which are in the order of the wide slots.</param>
internal sealed record LevelGraph(Range Wide, Range Narrow, Range Cells)
{
    /// <summary>The slots of all other groups, and the dense ones. Each costs a solve.</summary>
    public int Border { get; init; }

    /// <summary>Roughly the multiply-adds of a solve, at some fifty iterations.</summary>
    public double SolveCost => 100.0 * (Cells.End.Value - Cells.Start.Value);

    public bool Holds(int slot) =>
        (slot >= Wide.Start.Value && slot < Wide.End.Value) || (slot >= Narrow.Start.Value && slot < Narrow.End.Value);
}
