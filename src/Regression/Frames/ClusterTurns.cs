namespace VectorEngine.Regression.Frames;

/// <summary>
/// A seeded number for each row that depends on its cluster's id alone, so that a cluster stays in one fold.
/// </summary>
internal sealed class ClusterTurns(string column, int seed) : Recipe<ushort[]>
{
    public ReadOnlySpan<ushort> In(Block block) =>
        block.Partition.Get(this, block.Execution).AsSpan((int)block.Start, block.Rows);

    public override ushort[] Build(Partition partition, Execution execution)
    {
        Column ids = partition.Table[column];
        BoundReading? texts = ids.Kind == ColumnKind.Text ? new Reading.Identity().Bind(ids) : null;
        ushort[] turns = new ushort[ids.Length];
        foreach ((long start, int count, Scratch scratch) in Scratch.Blocks(turns.Length, execution.Cancellation))
        {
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
