namespace VectorEngine.Regression.Frames;

/// <summary>
/// The specification of a design that every partition is handed: its terms with every level known, and its response.
/// </summary>
internal sealed class FrameDesign : Design
{
    [NonSerialized]
    private readonly IExecutor executor;

    private readonly Specification specification;
    private readonly Binding binding;

    /// <param name="scan">Says which of them are left out.</param>
    /// <param name="classes">The response's values.</param>
    /// <param name="samplingScale">For sampling weights, what makes them add up to the rows.</param>
    public FrameDesign(
        IExecutor executor,
        long rows,
        Scan scan,
        ModelTerms terms,
        Levels classes,
        double? samplingScale
    )
        : this(executor, rows, new Specification(scan, scan.Roles, terms, classes, samplingScale)) { }

    private FrameDesign(IExecutor executor, long rows, Specification specification)
        : base(specification.Terms.Layout, rows)
    {
        (this.executor, this.specification, binding) = (executor, specification, new Binding(specification));
    }

    public override IExecutor Executor => executor;

    public Scan Scan => specification.Scan;

    public Roles Roles => specification.Roles;

    public ModelTerms Terms => specification.Terms;

    public Levels Classes => specification.Classes;

    /// <summary>Whether the weights are sampling weights.</summary>
    public bool IsSampled => specification.SamplingScale is not null;

    /// <summary>
    /// The same rows and response, with other terms over the same predictors, and perhaps another offset.
    /// </summary>
    public FrameDesign With(ModelTerms terms, Variable? offset = null) =>
        new(
            executor,
            Rows,
            specification with
            {
                Terms = terms,
                Roles = Roles with { Offset = offset ?? Roles.Offset },
            }
        );

    /// <summary>Only a share of the observations, in place of any that it has now.</summary>
    /// <param name="clusters">What keeps each cluster in one fold, if there are any.</param>
    public FrameDesign In(FoldShare share, ClusterTurns? clusters) =>
        new(executor, Rows, specification with { Share = share, Clusters = clusters });

    public override void Fill(Block block) => block.Partition.Get(binding, block.Execution).Fill(block);

    [Travels]
    private sealed record Specification(Scan Scan, Roles Roles, ModelTerms Terms, Levels Classes, double? SamplingScale)
    {
        public FoldShare? Share { get; init; }

        public ClusterTurns? Clusters { get; init; }
    }

    private sealed class Binding(Specification specification) : Recipe<BoundRows>
    {
        public override BoundRows Build(Partition partition, Execution execution) =>
            new(specification, partition.Table, partition.Get(specification.Scan, execution));
    }

    /// <summary>The specification joined to one table's columns.</summary>
    private sealed class BoundRows : IHoles
    {
        private readonly Specification specification;
        private readonly RowBits? excluded;
        private readonly TermEncoder encoder;
        private readonly BoundRoles columns;
        private readonly BoundVariable? responseLevels;
        private readonly bool[] mayHaveHoles;

        public BoundRows(Specification specification, Table table, ScannedRows scanned)
        {
            this.specification = specification;
            excluded = scanned.Excluded;
            encoder = new TermEncoder(specification.Terms, table);
            columns = new BoundRoles(specification.Roles, table);
            ScanSummary summary = scanned.Summary;
            responseLevels = summary.Response is null
                ? null
                : new(specification.Roles.Response, table, specification.Classes);
            HashSet<Column> withHoles =
            [
                .. summary
                    .ColumnNames.Where((name, c) => summary.MissingByColumn[c] > 0 && table.Names.Find(name) >= 0)
                    .Select(name => table[name]),
            ];
            mayHaveHoles = Array.ConvertAll(encoder.Variables, v =>
                !v.Variable.IsColumn || withHoles.Contains(v.Inputs[0])
            );
        }

        public void Fill(Block block)
        {
            encoder.Fill(block, this);
            block.Offset = Read(columns.Offset, block);
            block.Frequencies = Read(columns.Weights, block);
            if (specification.SamplingScale is double scale)
            {
                Memory<double> scaled = block.Scratch.Doubles(block.Rows);
                Kernel.VsMul(block.Frequencies.Span, scale, scaled.Span);
                block.Frequencies = scaled;
            }

            block.Events = responseLevels is null
                ? Zeroed(columns.Events(block.Start, block.Rows, block.Scratch), block)
                : ClassNumbers(block);
            block.Trials =
                columns.Trials is null && block.Frequencies.IsEmpty && Touches(block)
                    ? Zeroed(block.Scratch.Ones(block.Rows), block)
                    : Read(columns.Trials, block);
            if (!block.Frequencies.IsEmpty)
            {
                block.Events = specification.Classes.Count > 2 ? block.Events : Weighted(block.Events, block);
                block.Trials = block.Trials.IsEmpty ? block.Frequencies : Weighted(block.Trials, block);
            }

            // Under sampling weights, a row is still one observation.
            block.Frequencies = specification.SamplingScale is null ? block.Frequencies : default;
            specification.Share?.Apply(
                block,
                specification.Classes.Count,
                specification.Clusters is { } clusters ? clusters.In(block) : []
            );
        }

        public bool IsWhole(Block block) => !Touches(block);

        public ReadOnlyMemory<double> Mend(int predictor, ReadOnlyMemory<double> values, Block block) =>
            mayHaveHoles[predictor] ? Zeroed(values, block) : values;

        public void Mend(int predictor, Span<int> codes, Block block)
        {
            // What was learnt from other rows may give a level that the fit does not have.
            if (Touches(block) || !encoder.Variables[predictor].Variable.IsColumn)
            {
                Levels.FillHoles(codes);
            }
        }

        private static Memory<double> Weighted(ReadOnlyMemory<double> values, Block block)
        {
            Memory<double> weighted = block.Scratch.Doubles(block.Rows);
            Kernel.VvMul(values.Span, block.Frequencies.Span, weighted.Span);
            return weighted;
        }

        private bool Touches(Block block) => excluded?.MayTouch(block.Start, block.Rows) == true;

        private ReadOnlyMemory<double> Read(BoundVariable? role, Block block) =>
            role is null ? default : Zeroed(role.Numbers(block.Start, block.Rows, block.Scratch), block);

        [MethodImpl(Compile.Hot)]
        private ReadOnlyMemory<double> ClassNumbers(Block block)
        {
            ReadOnlySpan<int> codes = responseLevels!.Codes(block.Start, block.Rows, block.Scratch).Span;
            Memory<double> numbers = block.Scratch.Doubles(block.Rows);
            Span<double> y = numbers.Span;
            for (int i = 0; i < y.Length; i++)
            {
                y[i] = codes[i];
            }

            return Zeroed(numbers, block);
        }

        /// <summary>The values, with 0 in the rows that are left out.</summary>
        private ReadOnlyMemory<double> Zeroed(ReadOnlyMemory<double> values, Block block) =>
            excluded?.ZeroIn(values, block) ?? values;
    }
}
