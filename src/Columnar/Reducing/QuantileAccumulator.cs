namespace VectorEngine.Columnar.Reducing;

/// <summary>
/// Exact quantiles need every value again, and a stream cannot be read twice. So the values are kept: a chunk of them
/// in memory, and the rest in a temporary file.
/// </summary>
internal sealed class QuantileAccumulator(int operand, double[] probabilities, bool isGrouped) : Accumulator
{
    // 32 MB of values, or few enough for tests to reach the file.
    private readonly int chunkLength = Execution.ForcedBlockRows is null ? 1 << 22 : 1 << 8;
    private readonly List<(long Values, long Groups)> spilled = [];
    private double[] values = [];
    private int[] groups = [];
    private int filled;
    private SpillFile? file;

    public override void Add(in KeptRows rows) => Append(rows.Operands[operand].Span, rows.Groups, []);

    public override void Merge(Accumulator later, ReadOnlySpan<int> places, int groupCount)
    {
        int[] own = places.ToArray();
        ((QuantileAccumulator)later).Visit((x, theirs) => Append(x, theirs, own), default);
    }

    public override void Clear()
    {
        file?.Dispose();
        spilled.Clear();
        (file, filled) = (null, 0);
    }

    public override double[][] Finish(int groupCount, CancellationToken cancellation) =>
        GroupQuantiles.Find(visitor => Visit(visitor, cancellation), groupCount, probabilities);

    public override void Dispose()
    {
        Clear();
        base.Dispose();
    }

    [MethodImpl(Compile.Hot)]
    private void Append(ReadOnlySpan<double> x, ReadOnlySpan<int> ofRows, ReadOnlySpan<int> places)
    {
        for (int i = 0; i < x.Length; i++)
        {
            if (filled == values.Length)
            {
                MakeRoom();
            }

            values[filled] = x[i];
            if (isGrouped)
            {
                groups[filled] = places.IsEmpty ? ofRows[i] : places[ofRows[i]];
            }

            filled += double.IsNaN(x[i]) ? 0 : 1;
        }
    }

    private void MakeRoom()
    {
        if (filled < chunkLength)
        {
            Array.Resize(ref values, Math.Min(chunkLength, Math.Max(1024, 4 * filled)));
            Array.Resize(ref groups, isGrouped ? values.Length : 0);
            return;
        }

        file ??= new SpillFile();
        spilled.Add(
            (file.Append(MemoryMarshal.AsBytes(values.AsSpan())), file.Append(MemoryMarshal.AsBytes(groups.AsSpan())))
        );
        filled = 0;
    }

    private void Visit(GroupQuantiles.Visitor visitor, CancellationToken cancellation)
    {
        // A piece that stays in the cache, and divides a chunk.
        int piece = spilled.Count == 0 ? 0 : Math.Min(chunkLength, 1 << 15);
        double[] x = new double[piece];
        int[] ofRows = new int[isGrouped ? piece : 0];
        foreach ((long valuesAt, long groupsAt) in spilled)
        {
            for (long done = 0; done < chunkLength; done += piece)
            {
                cancellation.ThrowIfCancellationRequested();
                file!.Read(valuesAt + (done * sizeof(double)), MemoryMarshal.AsBytes(x.AsSpan()));
                file.Read(groupsAt + (done * sizeof(int)), MemoryMarshal.AsBytes(ofRows.AsSpan()));
                visitor(x, ofRows);
            }
        }

        cancellation.ThrowIfCancellationRequested();
        visitor(values.AsSpan(0, filled), groups.AsSpan(0, isGrouped ? filled : 0));
    }
}
