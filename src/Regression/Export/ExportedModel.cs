using static VectorEngine.Regression.Op;

namespace VectorEngine.Regression;

/// <summary>A column of scores.</summary>
/// <param name="Name">As <see cref="ScoredSource"/> has it.</param>
/// <param name="Value">A probability, a flag, or a class's position.</param>
/// <param name="IsWhole">Whether it is a flag or a position.</param>
/// <param name="Labels">For a position among more than two classes, their names.</param>
internal sealed record ExportedScore(string Name, Op Value, bool IsWhole = false, IReadOnlyList<string>? Labels = null);

/// <summary>All of scoring as operations, from which each target is written.</summary>
internal sealed class ExportedModel
{
    // A linear predictor so large that every link gives exactly 0 or 1.
    private const double Certain = 1e4;

    private readonly LogisticModel model;
    private readonly bool takesUnseen;
    private readonly Dictionary<Term, Op?> slots = [];
    private readonly Op[][] values;

    /// <param name="model">The model.</param>
    /// <param name="options">Its threshold, and what to do with unseen levels.</param>
    /// <param name="refusal">Why the target cannot do what a reading does; null if it can.</param>
    public ExportedModel(LogisticModel model, ScoreOptions options, Func<Reading, string?> refusal)
    {
        string? lacking = options.Checked(model) switch
        {
            { Unseen: UnseenLevels.Error } => "stop at an unseen level (ScoreOptions.Unseen = Error)",
            { Interval: not null } => "give intervals (ScoreOptions.Interval)",
            { LinearPredictor: true } => "give its linear predictor (ScoreOptions.LinearPredictor)",
            { Where: not null } => "choose rows (ScoreOptions.Where)",
            _ => null,
        };
        InputException.Require(lacking is null, $"An exported model cannot {lacking}.");
        (this.model, takesUnseen, Inputs) = (model, options.Unseen == UnseenLevels.Reference, new(model, refusal));
        values = [.. model.Terms.Predictors.Select(ValuesOf)];
        Equations equations = model.Equations;
        Op offset = model.Roles.Offset is { } variable ? ValuesOf(new(variable, null))[0] : 0;
        Op[] t = [.. equations.Slots.Select(coefficients => Op.Of("defined", Product(coefficients) + offset))];
        if (equations.Direction is { } direction)
        {
            Op along = Product(direction);
            t[0] = If(
                Op.Of("abs", along).Is("<=", equations.Limit!.Tolerance),
                t[0],
                If(t[0].Is("==", t[0]) * along.Is(">", 0), Certain, -Certain)
            );
        }

        Op[] p = Probabilities(t);
        bool isBinary = p.Length == 2;
        Scores =
        [
            .. isBinary
                ? [new("probability", p[1])]
                : model.Classes.Zip(p, (name, value) => new ExportedScore($"probability_{name}", value)),
            isBinary
                ? new("class", p[1].Is(">=", options.Threshold), IsWhole: true)
                : new("class", Likeliest(p), IsWhole: true, model.Classes),
            .. equations.Family.IsBounded
                ? []
                : new ExportedScore[]
                {
                    new("out_of_range", Total(p.Select(each => each.Is("<", 0))).Is(">", 0), IsWhole: true),
                },
        ];
    }

    public ExportedInputs Inputs { get; }

    public ExportedScore[] Scores { get; }

    /// <summary>The first of the largest.</summary>
    private static Op Likeliest(Op[] p)
    {
        (Op best, Op largest) = (0, p[0]);
        for (int k = 1; k < p.Length; k++)
        {
            Op wins = p[k].Is(">", largest);
            (best, largest) = (If(wins, k, best), If(wins, p[k], largest));
        }

        return best;
    }

    private Op[] Probabilities(Op[] t)
    {
        double[] cuts = model.Equations.Thresholds;
        Op Between(int k) =>
            (k == cuts.Length ? 1 : ExportedFunctions.Logistic(cuts[k] - t[0]))
            * (k == 0 ? 1 : ExportedFunctions.Logistic(t[0] - cuts[k - 1]))
            * (k == 0 || k == cuts.Length ? 1 : OrdinalModel.OneLessExp(cuts[k] - cuts[k - 1]));
        switch (model.Equations.Family)
        {
            case { LinkName: { } link }:
                Op p = ExportedFunctions.Probability(link, t[0]);
                return [1 - p, p];
            case { IsOrdered: true }:
                return [.. Enumerable.Range(0, cuts.Length + 1).Select(Between)];
            case { IsBounded: false }:
                return [1 - Total(t), .. t];
            default:
                Op largest = t.Aggregate((Op)0, (most, next) => If(most.Is("<", next), next, most));
                Op[] odds = [.. t.Prepend(0).Select(each => Op.Of("exp", each - largest))];
                Op total = Total(odds);
                return Array.ConvertAll(odds, each => each / total);
        }
    }

    /// <summary>A predictor's numbers, or its level's position.</summary>
    private Op[] ValuesOf(Predictor predictor)
    {
        (Variable variable, Levels? levels) = predictor;
        Op[] found;
        if (variable.IsColumn)
        {
            found =
            [
                levels is null
                    ? Inputs.Of(new(variable.Columns[0], null), variable.Label)
                    : Inputs.Position(variable.Columns[0], levels),
            ];
        }
        else
        {
            Meaning meaning = variable.Meaning;
            Op[] inputs = Array.ConvertAll(meaning.Values.Inputs, input => Inputs.Of(input, variable.Label));
            found = Run(meaning.Values.Program, inputs);
            if (meaning.Unseen is not null && !takesUnseen)
            {
                Op isUnseen = Op.Of("coalesce", Run(meaning.Unseen.Program, inputs)[0], 0);
                found = Array.ConvertAll(found, value => If(isUnseen, Missing, value));
            }

            if (meaning.Categories is { } all)
            {
                found[0] = found[0]
                    .Map(
                        ExportedFunctions.Positions(all.Count),
                        code => code < 0 ? -1 : Math.Max(-1, levels!.Find(all.NameOf((int)code))),
                        -1
                    );
            }
            else if (levels is not null)
            {
                found[0] = ExportedInputs.Position(found[0], levels);
            }
        }

        double unseen = takesUnseen ? 0 : double.NaN;
        return levels is null
            ? found
            : [found[0].Map(ExportedFunctions.Positions(levels.Count), level => level < 0 ? unseen : level, unseen)];
    }

    private Op[] Run(Program program, Op[] inputs)
    {
        var buffers = new Op[program.Buffers];
        Op At(Place place) =>
            place.Kind switch
            {
                PlaceKind.Input => inputs[place.Index],
                PlaceKind.Buffer => buffers[place.Index],
                _ => program.Constants[place.Index],
            };
        foreach (Step step in program.Steps)
        {
            // Two columns of text are compared as text.
            Op[] arguments = Array.ConvertAll(step.Arguments, At);
            IEnumerable<Op> blanks = arguments.OfType<Text>().Select(text => Inputs.Blanks(text.Column));
            buffers[step.Buffer] =
                step.Function.Name == "is.na" && arguments[0] is Text text
                    ? Op.Of("is.na", text.Is("==", text) + Total(blanks))
                    : ExportedFunctions.Of(step.Function, arguments) + Total(blanks);
        }

        return Array.ConvertAll(program.Results, At);
    }

    /// <summary>
    /// x·β, for coefficients by slot. A term with a coefficient of 0 stays, since it can leave a row unscored.
    /// </summary>
    private Op Product(double[] coefficients)
    {
        Layout layout = model.Terms.Layout;
        List<Op> parts = [layout.HasIntercept ? coefficients[layout.Slots[0]] : 0];
        foreach (Term term in model.Terms.Terms)
        {
            Op? slot = slots.TryGetValue(term, out Op? known) ? known : slots[term] = SlotOf(term);
            for (int product = 0; product < term.Width; product++)
            {
                int first = slot is null
                        ? layout.Slots[term.FirstColumn + product]
                        : layout.GroupStarts[term.Group + product],
                    rest = product;
                Op part = slot?.Map([], place => coefficients[first + (int)place], double.NaN) ?? coefficients[first];
                foreach (
                    TermPart number in term.Parts.Where(each => model.Terms.Predictors[each.Predictor].Levels is null)
                )
                {
                    (rest, int which) = Math.DivRem(rest, values[number.Predictor].Length);
                    part *= values[number.Predictor][which];
                }

                parts.Add(part);
            }
        }

        return Total(parts);
    }

    /// <summary>A look-up of the slot of a row's combination of levels; null for a term with no factor.</summary>
    private Op? SlotOf(Term term)
    {
        (Op key, double stride) = (0, 1);
        foreach (TermPart part in term.Parts)
        {
            if (model.Terms.Predictors[part.Predictor].Levels is { } levels)
            {
                (key, stride) = (key + (stride * values[part.Predictor][0]), stride * levels.Count);
            }
        }

        InputException.Require(
            stride < Amendments.LeastInexact,
            $"The term {Show.Quoted(term.Label)} cannot be exported: it has too many combinations of levels."
        );
        return term.Group < 0 ? null
            : term.Cells is { } cells
                ? key.Map(cells.Keys.Select(each => (double)each), each => cells.SlotOf((long)each), cells.Absent)
            : key.Map(ExportedFunctions.Positions((int)stride), each => each, double.NaN);
    }
}
