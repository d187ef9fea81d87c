using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace VectorEngine.Regression;

/// <summary>The pass before a fit: finds the rows to leave out and the factors' levels, and refuses values that cannot be used.</summary>
internal sealed class Scan
{
    private readonly Table table;
    private readonly BoundRoles roles;
    private readonly BoundVariable[] derived;
    private readonly Column[] columns;
    private readonly bool refuseMissing, responseIsFactor;
    private readonly Lazy<RowSet> excluded;

    /// <param name="table">The data.</param>
    /// <param name="formula">The formula.</param>
    /// <param name="names">The other columns.</param>
    /// <param name="options">The fit's options.</param>
    /// <param name="trustNumbers">
    /// Skips plain columns of numbers, which saves a whole read of the data. The fit itself trips over any NaN or infinity
    /// in them, and its caller then scans again without trust.
    /// </param>
    /// <param name="execution">The threads and the cancellation token.</param>
    public Scan(Table table, Formula formula, Roles names, FitOptions options, bool trustNumbers, Execution execution)
    {
        (this.table, roles, refuseMissing) = (table, new BoundRoles(names, table), options.Missing == MissingValues.Error);
        excluded = new(() => new RowSet(table.RowCount));
        BoundVariable[] bound = [.. formula.Variables.Select(v => new BoundVariable(v, table, mayBeText: true))];
        Response = new BoundVariable(Variable.OfColumn(names.Response), table, mayBeText: true);
        responseIsFactor = Response.IsText || (names.Trials is null && (formula.ResponseIsFactor || options.Classes is not null || options.Model != ModelKind.Logistic));
        BoundVariable[] factors = Array.FindAll(bound, IsFactor);
        Factors = responseIsFactor ? [.. factors, Response] : factors;
        derived = Array.FindAll(bound, v => !v.Variable.IsColumn);
        ColumnNames = Distinct(names.Response, trustNumbers ? Array.FindAll(bound, v => IsFactor(v) || !v.Variable.IsColumn) : bound, names.Weights, names.Trials, names.Offset);
        columns = Array.ConvertAll(ColumnNames, name => table[name]);
        Summary = new RowPlan(table.RowCount, 2048, 1 + (200_000 / columns.Length))
            .Fold(execution, execution.Threads, () => new ScanSummary(columns.Length, Factors.Length), Add);
        if (options.WeightType == WeightType.Sampling && Summary.Rows / Summary.Observations is > 0 and < double.PositiveInfinity and double scale)
        {
            Summary.ScaleWeights(scale);
            Summary.Observations = Summary.Rows;
            SamplingScale = scale;
        }
    }

    /// <summary>For sampling weights, what makes them add up to the rows.</summary>
    public double? SamplingScale { get; }

    public BoundVariable Response { get; }

    public BoundVariable[] Factors { get; }

    /// <summary>The columns that <see cref="ScanSummary.MissingByColumn"/> counts.</summary>
    public string[] ColumnNames { get; }

    public ScanSummary Summary { get; }

    /// <summary>Rows with a missing value, no weight or no trials; null if there are none.</summary>
    public RowSet? Excluded => excluded.IsValueCreated ? excluded.Value : null;

    /// <summary>The levels that occur in the rows that are used; null for a variable that is not a factor.</summary>
    public Levels? LevelsOf(Variable variable)
    {
        int f = Array.FindIndex(Factors, factor => factor.Variable == variable);
        return f < 0 ? null
            : Summary.Seen[f].Count > Limits.Levels ? throw Limits.TooManyLevels(variable.Columns[0])
            : Factors[f].IsText ? Levels.OfText(Summary.Seen[f].Select(code => Factors[f].Inputs[0].Levels[(int)code]))
            : Levels.OfValues(Factors[f].Kind, Summary.Seen[f]);
    }

    private static bool IsFactor(BoundVariable variable) => variable.Variable.IsDeclaredFactor || variable.Kind != ColumnKind.Number;

    /// <summary>The response, the variables' inputs and the other roles, with each column once, whatever its spellings.</summary>
    private string[] Distinct(string response, BoundVariable[] variables, params string?[] others)
    {
        List<string> names = [response];
        Array.ForEach(variables, v => names.AddRange(v.Variable.Columns));
        names.AddRange(others.OfType<string>());
        HashSet<string> met = [];
        return [.. names.FindAll(name => met.Add(table.ColumnNames[table.Names.Require(name)]))];
    }

    private void Add(Scratch scratch, int worker, long start, int count, ScanSummary summary)
    {
        // 1 for a row that is used, then its weight.
        Span<double> weights = scratch.Doubles(count).Span;
        weights.Fill(1);
        for (int c = 0; c < columns.Length; c++)
        {
            summary.MissingByColumn[c] += ZeroMissing(c, start, weights, scratch);
        }

        summary.Dropped += count - (long)Kernel.Sum(weights);
        Weigh(start, weights, scratch, summary);
        int unused = count - (int)Kernel.CountBeyond(weights, 0, weights);
        for (int i = 0; unused > 0 && i < count; i++)
        {
            if (weights[i] == 0)
            {
                excluded.Value.Add(start + i);
            }
        }

        summary.Rows += count - unused;
        summary.Observations += Kernel.Sum(weights);
        if (roles.Trials is null)
        {
            summary.Trials += Kernel.Sum(weights);
            summary.Events += responseIsFactor ? 0 : CountEvents(start, weights, scratch);
        }

        foreach (BoundVariable variable in derived)
        {
            CheckDerived(variable, start, weights, scratch);
        }

        for (int f = 0; f < Factors.Length; f++)
        {
            NoteLevels(Factors[f], start, weights, scratch, summary.Seen[f]);
        }
    }

    private int ZeroMissing(int c, long start, Span<double> weights, Scratch scratch)
    {
        bool text = columns[c].Kind == ColumnKind.Text;
        ReadOnlySpan<int> codes = text ? columns[c].Codes(start, weights.Length, scratch).Span : [];
        ReadOnlySpan<double> values = text ? [] : columns[c].Numbers(start, weights.Length, scratch).Span;
        if (text ? !codes.Contains(-1) : double.IsFinite(Kernel.SumAbs(values)))
        {
            return 0;
        }

        int missing = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            if (text ? codes[i] >= 0 : double.IsFinite(values[i]))
            {
                continue;
            }

            if (!text && double.IsInfinity(values[i]))
            {
                throw new InputException($"Column {Show.Quoted(ColumnNames[c])} is {Show.Number(values[i])} in {table.Origins.Describe(start + i)}. Values must be finite.");
            }

            if (refuseMissing)
            {
                throw new InputException($"Column {Show.Quoted(ColumnNames[c])} has a missing value in {table.Origins.Describe(start + i)}, and missing values were set to be an error.");
            }

            weights[i] = 0;
            missing++;
        }

        return missing;
    }

    /// <summary>Turns each 1 into the row's weight, or 0 if it has no trials, and adds up what grouped data needs.</summary>
    private void Weigh(long start, Span<double> weights, Scratch scratch, ScanSummary summary)
    {
        ReadOnlySpan<double> given = roles.Weights is null ? [] : roles.Weights.Numbers(start, weights.Length, scratch).Span;
        for (int i = 0; i < given.Length; i++)
        {
            weights[i] = weights[i] == 0 ? 0 : given[i] + 0.0;
            roles.CheckWeight(weights[i], start + i);
            summary.HasFractionalWeights |= !double.IsInteger(weights[i]);
        }

        ReadOnlySpan<double> trials = roles.Trials is null ? [] : roles.Trials.Numbers(start, weights.Length, scratch).Span;
        ReadOnlySpan<double> events = roles.Trials is null ? [] : roles.Response.Numbers(start, weights.Length, scratch).Span;
        for (int i = 0; i < trials.Length; i++)
        {
            if (weights[i] > 0)
            {
                (double y, double n) = (events[i], trials[i]);
                roles.CheckCounts(y, n, start + i);
                weights[i] = n == 0 ? 0 : weights[i];
                summary.Trials += weights[i] * n;
                summary.Events += weights[i] * y;
                if (y > 0 && y < n)
                {
                    summary.LogBinomial += weights[i] * (SpecialFunctions.GammaLn(n + 1) - SpecialFunctions.GammaLn(y + 1) - SpecialFunctions.GammaLn(n - y + 1));
                    summary.Saturated += weights[i] * Distributions.BestLogLikelihood(y, n);
                }
            }
        }
    }

    private double CountEvents(long start, Span<double> weights, Scratch scratch)
    {
        ReadOnlySpan<double> y = roles.Response.Numbers(start, weights.Length, scratch).Span;
        Span<double> check = scratch.Doubles(y.Length).Span;
        Kernel.VvMul(y, y, check);
        Kernel.VvSub(check, y, check);
        if (Kernel.SumAbs(check) == 0)
        {
            return Kernel.SumProd(y, weights);
        }

        double events = 0;
        for (int i = 0; i < y.Length; i++)
        {
            events += weights[i] == 0 ? 0 : y[i] is 0 or 1 ? weights[i] * y[i] : throw roles.NotBinary(start + i);
        }

        return events;
    }

    private void CheckDerived(BoundVariable variable, long start, Span<double> weights, Scratch scratch)
    {
        ReadOnlySpan<double> values = variable.Numbers(start, weights.Length, scratch).Span;
        for (int i = double.IsFinite(Kernel.SumAbs(values)) ? values.Length : 0; i < values.Length; i++)
        {
            if (weights[i] > 0 && !double.IsFinite(values[i]))
            {
                throw new InputException(
                    $"{Show.Printable(variable.Variable.Label)} {(double.IsNaN(values[i]) ? "is not defined" : "overflows")} in {table.Origins.Describe(start + i)}, where {variable.DescribeInputs(start + i)}.");
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void NoteLevels(BoundVariable factor, long start, Span<double> weights, Scratch scratch, HashSet<double> seen)
    {
        if (factor.IsText && seen.Count == factor.Inputs[0].Levels.Count)
        {
            return;
        }

        ReadOnlySpan<int> codes = factor.IsText ? factor.Inputs[0].Codes(start, weights.Length, scratch).Span : [];
        ReadOnlySpan<double> values = factor.IsText ? [] : factor.Numbers(start, weights.Length, scratch).Span;

        // A small cache of recent values spares most rows the hash set.
        Span<double> recent = stackalloc double[256];
        recent.Fill(double.NaN);
        for (int i = 0; i < weights.Length && seen.Count <= Limits.Levels; i++)
        {
            double value = codes.IsEmpty ? values[i] + 0.0 : codes[i];
            if (weights[i] > 0 && recent[(int)value & 255] != value)
            {
                seen.Add(recent[(int)value & 255] = Math.Abs(value) < 9007199254740992 ? value : throw TooLong(factor, start + i));
            }
        }
    }

    private InputException TooLong(BoundVariable factor, long row) =>
        new($"In {table.Origins.Describe(row)}, {factor.DescribeInputs(row)}, which has too many digits to name a level exactly. Read the column as text (CsvOptions.TextColumns).");
}
