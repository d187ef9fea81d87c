namespace VectorEngine.Solver.Curvatures.Sparse;

/// <summary>
/// A factor of a <see cref="SparseGram"/>. It takes the groups' levels before the dense columns, whatever their order.
/// </summary>
internal interface ISparseFactor : IFactor
{
    new SparseGram Gram { get; }

    bool IFactor.KeepsOrder => false;

    bool IFactor.HasWholeInverse => false;

    /// <summary>Among the dense columns, since only they can be replaced.</summary>
    double IFactor.LeastRelativePivot =>
        Enumerable
            .Range(0, Gram.Size)
            .Where(CanReplace)
            .Select(j => IsLeftOut(j) ? 0 : Pivots[j] / Diagonal[j])
            .Append(1)
            .Min();

    bool IFactor.CanReplace(int column) => !Gram.IsLevel(column);
}
