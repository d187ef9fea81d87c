using System.Runtime.CompilerServices;

namespace VectorEngine.Regression;

/// <summary>
/// The specification of a design that every partition is handed: its terms with every level known, and its response.
/// </summary>
internal sealed class FrameDesign : Design
{
    [NonSerialized]
    private readonly IExecutor executor;

    private readonly Binding binding;

    /// <param name="executor">Where the rows are.</param>
    /// <param name="rows">How many there are.</param>
    /// <param name="scan">Says which of them are left out.</param>
    /// <param name="terms">The right-hand side.</param>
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
        : base(terms.Layout, rows)
    {
        this.executor = executor;
        binding = new Binding(scan, terms, classes, samplingScale);
    }

    public override IExecutor Executor => executor;

    public Scan Scan => binding.Scan;

    public Roles Roles => binding.Scan.Roles;

    public ModelTerms Terms => binding.Terms;

    public Levels Classes => binding.Classes;

    /// <summary>Whether the weights are sampling weights.</summary>
    public bool IsSampled => binding.SamplingScale is not null;

    /// <summary>The same rows and response, with other terms over the same predictors.</summary>
    public FrameDesign With(ModelTerms terms) =>
        new(executor, Rows, binding.Scan, terms, Classes, binding.SamplingScale);

    public override void Fill(Block block) => block.Partition.Get(binding, block.Execution).Fill(block);

    private sealed class Binding(Scan scan, ModelTerms terms, Levels classes, double? samplingScale) : Recipe<BoundRows>
    {
        public Scan Scan => scan;

        public ModelTerms Terms => terms;

        public Levels Classes => classes;

        public double? SamplingScale => samplingScale;

        public override BoundRows Build(Partition partition, Execution execution) =>
            new(this, partition.Table, partition.Get(scan, execution));
    }

    /// <summary>The specification joined to one table's columns.</summary>
    private sealed class BoundRows : IHoles
    {
        private readonly Binding binding;
        private readonly RowBits? excluded;
        private readonly TermEncoder encoder;
        private readonly BoundRoles columns;
        private readonly BoundVariable? responseLevels;
        private readonly bool[] mayHaveHoles;

        public BoundRows(Binding binding, Table table, ScannedRows scanned)
        {
            this.binding = binding;
            excluded = scanned.Excluded;
            encoder = new TermEncoder(binding.Terms, table);
            columns = new BoundRoles(binding.Scan.Roles, table);
            ScanSummary summary = scanned.Summary;
            responseLevels = summary.Response is null
                ? null
                : new(Variable.OfColumn(binding.Scan.Roles.Response), table, binding.Classes);
            HashSet<Column> withHoles =
            [
                .. summary.ColumnNames.Where((name, c) => summary.MissingByColumn[c] > 0 && table.Names.Find(name) >= 0).Select(name => table[name]),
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
            if (binding.SamplingScale is double scale)
            {
                Memory<double> scaled = block.Scratch.Doubles(block.Rows);
                Kernel.VsMul(block.Frequencies.Span, scale, scaled.Span);
                block.Frequencies = scaled;
            }

            block.Events = responseLevels is null ? Read(columns.Response, block) : ClassNumbers(block);
            block.Trials =
                columns.Trials is null && block.Frequencies.IsEmpty && Touches(block)
                    ? Zeroed(block.Scratch.Ones(block.Rows), block)
                    : Read(columns.Trials, block);
            if (!block.Frequencies.IsEmpty)
            {
                block.Events = binding.Classes.Count > 2 ? block.Events : Weighted(block.Events, block);
                block.Trials = block.Trials.IsEmpty ? block.Frequencies : Weighted(block.Trials, block);
            }

            // Under sampling weights, a row is still one observation.
            block.Frequencies = binding.SamplingScale is null ? block.Frequencies : default;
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

        private ReadOnlyMemory<double> Read(Column? column, Block block) =>
            column is null ? default : Zeroed(column.Numbers(block.Start, block.Rows, block.Scratch), block);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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
