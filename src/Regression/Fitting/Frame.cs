using System.Runtime.CompilerServices;

namespace VectorEngine.Regression;

/// <summary>A table seen through a formula: the design that the solver fits, and what is known about its rows.</summary>
internal sealed class Frame : Design, IHoles
{
    private readonly Scan scan;
    private readonly TermEncoder encoder;
    private readonly BoundRoles columns;
    private readonly BoundVariable? responseLevels;
    private readonly bool[] mayHaveHoles;

    private Frame(Table table, Formula formula, Roles roles, Scan scan, ModelTerms terms, Levels classes)
        : base(terms.Layout, table.RowCount)
    {
        (Table, Formula, Roles, Terms, Classes, Totals, Excluded) = (table, formula, roles, terms, classes, scan.Summary, scan.Excluded);
        (this.scan, encoder) = (scan, new TermEncoder(terms, table));
        columns = new BoundRoles(roles, table);
        responseLevels = scan.Factors.Contains(scan.Response) ? new BoundVariable(scan.Response.Variable, table, classes) : null;
        MissingByColumn = Totals.Dropped == 0 ? [] : scan.ColumnNames.Zip(Totals.MissingByColumn).Where(c => c.Second > 0).ToDictionary(c => c.First, c => c.Second);
        mayHaveHoles = new bool[terms.Predictors.Count];
        for (int p = 0; p < mayHaveHoles.Length; p++)
        {
            Variable variable = terms.Predictors[p].Variable;
            mayHaveHoles[p] = !variable.IsColumn || (Totals.Dropped > 0 && HasMissing(variable.Columns[0]));
        }
    }

    public Table Table { get; }

    public Formula Formula { get; }

    public Roles Roles { get; }

    public ModelTerms Terms { get; }

    /// <summary>The response's values. With two, the second is the event.</summary>
    public Levels Classes { get; }

    /// <summary>The weighted trials that fell in each class.</summary>
    public double[] ClassTotals { get; private set; } = [];

    public ScanSummary Totals { get; }

    public Dictionary<string, long> MissingByColumn { get; }

    public RowSet? Excluded { get; }

    /// <summary>What the readers knew of each column that is used.</summary>
    public Dictionary<string, ColumnFacts> Facts => field ??=
        Formula.Variables.SelectMany(v => v.Columns).Append(Roles.Response).Concat(Roles.Numeric).Distinct().ToDictionary(name => name, name => Table[name].Facts);

    public static Frame Of(Table table, Formula formula, FitOptions options, bool trustNumbers, Execution execution)
    {
        var roles = new Roles(formula.Response, options.Weights, options.Trials, options.Offset);
        var scan = new Scan(table, formula, roles, options, trustNumbers, execution);
        Levels classes = FrameChecks.Classes(table, scan, roles, options);
        Predictor[] predictors = [.. formula.Variables.Select(v => FrameChecks.NotAnId(new Predictor(v, FrameChecks.Ordered(scan.LevelsOf(v), table[v.Columns[0]].Facts, options.LevelOrder)), scan.Summary.Trials, scan.Summary.Rows))];
        var frame = new Frame(table, formula, roles, scan, ModelTerms.Of(formula, predictors), classes);
        FrameChecks.NotTooWide(frame, options.Model);
        frame.ClassTotals = frame.responseLevels is null ? [scan.Summary.Trials - scan.Summary.Events, scan.Summary.Events] : frame.WithoutTerms().CountClasses(classes.Count, execution);
        return frame;
    }

    /// <summary>The same rows and response, with an intercept alone.</summary>
    public Frame WithoutTerms() => With(new ModelTerms(hasIntercept: true, [], []));

    /// <summary>The same rows and response, with other terms over the same predictors.</summary>
    public Frame With(ModelTerms terms) => new(Table, Formula, Roles, scan, terms, Classes);

    public override void Fill(Block block)
    {
        encoder.Fill(block, this);
        block.Offset = Read(columns.Offset, block);
        block.Frequencies = Read(columns.Weights, block);
        if (scan.SamplingScale is double scale)
        {
            Memory<double> scaled = block.Scratch.Doubles(block.Rows);
            Kernel.VsMul(block.Frequencies.Span, scale, scaled.Span);
            block.Frequencies = scaled;
        }

        block.Events = responseLevels is null ? Read(columns.Response, block) : ClassNumbers(block);
        block.Trials = columns.Trials is null && block.Frequencies.IsEmpty && Touches(block) ? Zeroed(block.Scratch.Ones(block.Rows), block) : Read(columns.Trials, block);
        if (!block.Frequencies.IsEmpty)
        {
            block.Events = Classes.Count > 2 ? block.Events : Weighted(block.Events, block);
            block.Trials = block.Trials.IsEmpty ? block.Frequencies : Weighted(block.Trials, block);
        }

        // Under sampling weights, a row is still one observation.
        block.Frequencies = scan.SamplingScale is null ? block.Frequencies : default;
    }

    public bool IsWhole(Block block) => !Touches(block);

    public ReadOnlyMemory<double> Mend(int predictor, ReadOnlyMemory<double> values, Block block) => mayHaveHoles[predictor] ? Zeroed(values, block) : values;

    public void Mend(int predictor, Span<int> codes, Block block)
    {
        if (Touches(block))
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

    private bool HasMissing(string column) => MissingByColumn.Keys.Any(name => Table[name] == Table[column]);

    private bool Touches(Block block) => Excluded?.MayTouch(block.Start, block.Rows) == true;

    private ReadOnlyMemory<double> Read(Column? column, Block block) => column is null ? default : Zeroed(column.Numbers(block.Start, block.Rows, block.Scratch), block);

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
    private ReadOnlyMemory<double> Zeroed(ReadOnlyMemory<double> values, Block block) => Excluded?.ZeroIn(values, block) ?? values;
}
