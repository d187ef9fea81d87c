namespace VectorEngine.Regression.Frames;

/// <summary>
/// A seeded number for each row that depends on its cluster's id alone, so that a cluster stays in one fold.
/// </summary>
internal sealed class ClusterTurns(string column, int seed) : Recipe<ushort[]>
{
    private const int BlockRows = 2048;

    public ReadOnlySpan<ushort> In(Block block) =>
        block.Partition.Get(this, block.Execution).AsSpan((int)block.Start, block.Rows);

    public override ushort[] Build(Partition partition, Execution execution)
    {
        Column ids = partition.Table[column];
        BoundReading? texts = ids.Kind == ColumnKind.Text ? new Reading.Identity().Bind(ids) : null;
        ushort[] turns = new ushort[ids.Length];
        using var scratch = new Scratch(BlockRows);
        for (int start = 0; start < turns.Length; start += BlockRows)
        {
            scratch.Reset();
            int count = Math.Min(BlockRows, turns.Length - start);
            ReadOnlySpan<double> keys = (texts?.Read(start, count, scratch) ?? ids.Numbers(start, count, scratch)).Span;
            for (int i = 0; i < count; i++)
            {
                ulong bits = BitConverter.DoubleToUInt64Bits(keys[i] + 0.0);
                turns[start + i] = (ushort)Scramble.Of((long)(bits ^ (bits >> 32)), seed);
            }
        }

        return turns;
    }
}
