namespace VectorEngine.Regression.Analyses.Effects;

/// <summary>
/// Something about a row whose effect can be asked for. It is a column where that is a number or a factor, or a part of
/// a date. What reaches the model only in steps, as cut(x) and woe(f) do, is a lever itself.
/// </summary>
internal abstract class Lever(string name, Levels? levels)
{
    public string Name => name;

    /// <summary>Null for a number.</summary>
    public Levels? Levels => levels;

    /// <summary>Where in a model it first appears, as a position among the predictors.</summary>
    public int Predictor { get; private init; }

    /// <summary>For a number: its own value in each row.</summary>
    public abstract Variable Value { get; }

    /// <summary>Those of a model, in the order of its predictors.</summary>
    public static Lever[] Of(ModelTerms terms)
    {
        HashSet<string> factors = [.. terms.Predictors.Where(p => p.TakesText).Select(p => p.Variable.Columns[0])];
        List<Lever> levers = [];
        foreach ((int v, (Variable variable, Levels? levels)) in terms.Predictors.Index())
        {
            int before = levers.Count;
            if (variable.IsColumn)
            {
                levers.Add(new OfInput(new(variable.Columns[0], null), levels) { Predictor = v });
                continue;
            }

            levers.AddRange(
                variable
                    .Meaning.Values.Inputs.Where(input =>
                        levels is null && input.Reading is null or Reading.Date && !factors.Contains(input.Column)
                    )
                    .Select(input => new OfInput(input, null) { Predictor = v })
                    .Where(lever => lever.SlopeOf(variable) is not null)
            );
            if (levers.Count == before && variable.Width == 1 && !variable.Columns.All(factors.Contains))
            {
                levers.Add(new OfVariable(variable, levels) { Predictor = v });
            }
        }

        return
        [
            .. levers
                .OrderBy(lever => lever.Levels is null)
                .DistinctBy(lever => lever.Name)
                .OrderBy(lever => lever.Predictor),
        ];
    }

    /// <summary>The variable's derivative as this rises; null if it is 0.</summary>
    public abstract Variable? SlopeOf(Variable variable);

    /// <summary>
    /// The variable with this held at a number, or at a level's position. It is the same if that does not reach it.
    /// </summary>
    public abstract Variable Holding(Variable variable, double value);

    private static Variable Constant(Variable variable, double value, Levels? levels) =>
        variable.Computing(
            new(new Calculation([], Node.Constant(value)), new()) { IsFactor = levels is not null, Categories = levels }
        );

    private sealed class OfInput(Input input, Levels? levels) : Lever(NameOf(input), levels)
    {
        public override Variable Value =>
            Variable.OfColumn(input.Column).Computing(new(new Calculation([input], Node.Input(0)), new()));

        public override Variable? SlopeOf(Variable variable) =>
            !variable.Columns.Contains(input.Column) || variable.IsDeclaredFactor ? null
            : variable.IsColumn ? (input.Reading is null ? Constant(variable, 1, null) : null)
            : Calculus.Slope(variable.Meaning.Values, IsThis) is { } slope
                ? variable.Computing(variable.Meaning with { Values = slope })
            : null;

        public override Variable Holding(Variable variable, double value)
        {
            double? ValueOf(Input other) =>
                other.Column != input.Column ? null
                : input.Reading is not null ? (IsThis(other) ? value : null)
                : Levels is null ? other.Reading?.Of(value) ?? value
                : Levels.Kind == ColumnKind.Text || (Levels.Kind == ColumnKind.Boolean && other.Reading is not null)
                    ? other.Reading?.Of(Levels.NameOf((int)value))
                : NumberOf((int)value) is var number && other.Reading is { } reading ? reading.Of(number)
                : number;

            // A column of numbers may be in a model both as they are and as a factor.
            return !variable.Columns.Contains(input.Column) || (variable.IsColumn && input.Reading is not null)
                    ? variable
                : variable.IsColumn && Levels?.Kind == ColumnKind.Number && !variable.IsDeclaredFactor
                    ? Constant(variable, NumberOf((int)value), null)
                : variable.IsColumn ? Constant(variable, value, Levels)
                : variable.Computing(
                    variable.Meaning with
                    {
                        Values = Calculus.Holding(variable.Meaning.Values, ValueOf),
                    }
                );
        }

        private static string NameOf(Input input) =>
            input.Reading is Reading.Date { Part: not (DatePart.Days or DatePart.Date) and var part }
                ? $"{part.ToString().ToLowerInvariant()}({input.Column})"
                : input.Column;

        private bool IsThis(Input other) =>
            other.Reading is null or Reading.Date
            && (other.Reading is null) == (input.Reading is null)
            && NameOf(other) == Name;

        private double NumberOf(int level) =>
            Levels!.Kind == ColumnKind.Boolean
                ? (Levels.NameOf(level) == "TRUE" ? 1 : 0)
                : double.Parse(Levels.NameOf(level), System.Globalization.CultureInfo.InvariantCulture);
    }

    private sealed class OfVariable(Variable own, Levels? levels) : Lever(own.Label, levels)
    {
        public override Variable Value => own;

        public override Variable? SlopeOf(Variable variable) => variable == own ? Constant(own, 1, null) : null;

        public override Variable Holding(Variable variable, double value) =>
            variable == own ? Constant(own, value, Levels) : variable;
    }
}
