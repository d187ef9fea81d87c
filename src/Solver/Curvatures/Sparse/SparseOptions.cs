namespace VectorEngine.Solver.Curvatures.Sparse;

/// <summary>When curvature is sparse, and how it is then factored.</summary>
internal record SparseOptions(Execution Execution)
{
    /// <summary>
    /// A design with a group of this many slots has sparse curvature. Below it, a dense factor takes microseconds.
    /// </summary>
    public int LeastSparseLevels { get; init; } = 128;

    /// <summary>
    /// A second, crossed factor with more levels than this is solved by iterations. A dense factor of this size takes
    /// 0.1 s.
    /// </summary>
    public int MostDenseLevels { get; init; } = 2000;

    /// <summary>How many multiply-adds the dense factor does in the time of one sparse one.</summary>
    public double DenseSpeed { get; init; } = 16;

    /// <summary>Only these, for a result to keep. A fit's other options would keep its whole job alive.</summary>
    public SparseOptions Alone() => new(this);
}
