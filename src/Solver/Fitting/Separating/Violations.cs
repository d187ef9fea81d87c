namespace VectorEngine.Solver.Fitting.Separating;

/// <summary>The distinct rows that a direction serves worst, as a mergeable summary.</summary>
internal sealed class Violations(int most) : ISummary<Violations>
{
    private readonly List<(double Margin, long Signature, long Row, int Sign)> found = [];
    private (double Margin, long Signature) bar = (double.PositiveInfinity, 0);

    public IEnumerable<(long Row, int Sign)> Worst()
    {
        Prune();
        return found.Select(v => (v.Row, v.Sign));
    }

    /// <summary>
    /// Copies of a row have the same fingerprint. Its scrambled bits also spread the choice among equal margins.
    /// </summary>
    public void Add(double margin, double fingerprint, long row, int sign) =>
        Add((margin, unchecked(BitConverter.SingleToInt32Bits((float)fingerprint) * -7046029254386353131L), row, sign));

    public void Merge(Violations later) => later.found.ForEach(Add);

    private void Add((double Margin, long Signature, long Row, int Sign) violation)
    {
        if (violation.Margin < bar.Margin || (violation.Margin == bar.Margin && violation.Signature < bar.Signature))
        {
            found.Add(violation);
            if (found.Count >= 4 * most)
            {
                Prune();
            }
        }
    }

    private void Prune()
    {
        found.Sort();
        int kept = 0;
        for (int i = 0; i < found.Count && kept < most; i++)
        {
            if (
                kept == 0
                || (found[i].Margin, found[i].Signature) != (found[kept - 1].Margin, found[kept - 1].Signature)
            )
            {
                found[kept++] = found[i];
            }
        }

        found.RemoveRange(kept, found.Count - kept);
        bar = kept == most ? (found[^1].Margin, found[^1].Signature) : bar;
    }
}
