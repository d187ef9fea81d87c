namespace VectorEngine.Columnar.Expressions;

/// <summary>Writes a plan's results as columns, in one pass.</summary>
internal static class ComputedColumns
{
    // A power of two, so that no block crosses a segment.
    private const int SegmentRows = 1 << 24;

    /// <summary>
    /// A column for each of the values that the plan was compiled for, over the batch that it is bound to.
    /// </summary>
    public static Column[] Of(
        ExprPlan plan,
        ExprValue[] values,
        long rows,
        Execution execution,
        Action<double>? progress
    )
    {
        using var made = new Unfinished();
        List<Output> outputs = [];
        foreach (ExprValue value in values)
        {
            outputs.Add(
                value.Kind == ColumnKind.Text ? new Output<int>(value, plan.Warnings, rows, null)
                : value.Kind == ColumnKind.Boolean ? new Output<sbyte>(value, plan.Warnings, rows, -1)
                : new Output<double>(value, plan.Warnings, rows, null)
            );
            made.Add(outputs[^1].Column);
        }

        plan.ForEach(rows, execution, progress, (scratch, start, count) =>
        {
            Memory<double> last = outputs is [Output<double> only] ? only.At(start, count) : default;
            Span<ReadOnlyMemory<double>> results = plan.Run(start, count, scratch, last);
            for (int j = 0; j < results.Length; j++)
            {
                if (!results[j].Equals(last))
                {
                    outputs[j].Write(start, results[j].Span);
                }
            }
        });
        return made.Finish(outputs.Select(output => output.Column).ToArray());
    }

    private abstract class Output
    {
        public abstract Column Column { get; }

        public abstract void Write(long start, ReadOnlySpan<double> block);
    }

    /// <summary>A column of numbers, or of codes or truths with −1 for a missing one.</summary>
    private sealed class Output<T> : Output
        where T : unmanaged, INumber<T>
    {
        private readonly Lease<T>[] leases;

        public Output(ExprValue value, ColumnFacts facts, long rows, T? missing)
        {
            leases = new Lease<T>[Math.Max(1, (rows + SegmentRows - 1) / SegmentRows)];
            for (int i = 0; i < leases.Length; i++)
            {
                leases[i] = ColumnPool.Shared.Rent<T>((int)Math.Min(SegmentRows, rows - ((long)i * SegmentRows)));
            }

            Column = new Column(
                value.Kind,
                [.. leases.Select(lease => new MemorySegment<T>(lease, missing))],
                value.Labels?.AsReadOnly()
            )
            {
                Facts = facts with { DeclaredLevels = value.Labels },
            };
        }

        public override Column Column { get; }

        public Memory<T> At(long start, int count) =>
            leases[start / SegmentRows].Memory.Slice((int)(start % SegmentRows), count);

        [MethodImpl(Compile.Hot)]
        public override void Write(long start, ReadOnlySpan<double> block)
        {
            Span<T> target = At(start, block.Length).Span;
            if (typeof(T) == typeof(double))
            {
                block.CopyTo(MemoryMarshal.Cast<T, double>(target));
                return;
            }

            for (int i = 0; i < block.Length; i++)
            {
                target[i] = T.CreateTruncating(
                    double.IsNaN(block[i]) ? -1 : double.ConvertToIntegerNative<int>(block[i])
                );
            }
        }
    }
}
