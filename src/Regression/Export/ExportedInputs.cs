using static VectorEngine.Regression.Operations.Op;

namespace VectorEngine.Regression.Export;

/// <summary>A model's columns, and what its readings make of them, as operations.</summary>
/// <param name="refusal">Why the target cannot do what a reading does; null if it can.</param>
internal sealed class ExportedInputs(ScoringPlan plan, Func<Reading, string?> refusal)
{
    private const double SecondsInDay = 86_400;

    // Far from any level, date or word that a model could know.
    private const string UnknownText = "\uFFFF";

    private readonly Dictionary<string, Op> numbers = [],
        seconds = [];

    // A column's kind in training. Plain arithmetic does not note it, and takes numbers.
    private readonly ILookup<string, ColumnKind> kinds = plan
        .Terms.Predictors.Concat(plan.Roles.Offset is { } offset ? [new(offset, null)] : [])
        .SelectMany(p =>
            p.Variable.IsColumn
                ? new() { [p.Variable.Columns[0]] = p.Levels?.Kind ?? ColumnKind.Number }
                : p.Variable.Meaning.Knowledge.Kinds
        )
        .ToLookup(column => column.Key, column => column.Value);

    /// <summary>Whether the column comes as text, as truths do too.</summary>
    public bool IsText(string column) => kinds[column].Any(kind => kind != ColumnKind.Number);

    public Op Of(Input input, string label)
    {
        (string column, Reading? reading) = input;
        string? problem = reading switch
        {
            null => null,
            Reading.Date { Spelling: not DateOrder.None } =>
                "its dates are written like 31/01/2024 or 01/31/2024, which a database could misread. "
                    + "Refit on ISO or typed dates",
            Reading.Date or Reading.Order or Reading.Identity when !IsText(column) =>
                "it reads numbers as dates or as text",
            _ => refusal(reading),
        };
        return reading switch
        {
            _ when problem is not null => throw new InputException(
                $"The term {Show.Quoted(label)} cannot be exported: {problem}."
            ),
            null => IsText(column)
                ? Truth(column, text => Spellings.TruthOf(text), unknown: double.NaN)
                : NumberIn(column),
            Reading.Level => Position(column, reading.Levels!),
            Reading.Date date => PartOf(column, date.Part) + Blanks(column),
            Reading.Order order => Sign(new TextColumn(column, TextForm.Trimmed), new TextConstant(order.Other))
                + Blanks(column),
            Reading.Identity => new TextColumn(column, TextForm.Trimmed),
            _ => IsText(column)
                ? Look(column, TextForm.Trimmed, [], _ => 0)
                : If(Op.Of("is.na", NumberIn(column)), Missing, 0),
        };
    }

    /// <summary>The value's position among the levels, or −1.</summary>
    public Op Position(string column, Levels levels)
    {
        if (!IsText(column))
        {
            return ExportedFunctions.Position(NumberIn(column), levels);
        }

        double Of(string text) => Math.Max(-1, levels.Find(text));
        if (levels.IsTruthPair || kinds[column].Contains(ColumnKind.Boolean))
        {
            return Truth(
                column,
                text =>
                    levels.Find(text) >= 0 || levels.IsTruthPair
                        ? Of(text)
                        : Of(Spellings.TruthOf(text) == 1 ? "TRUE" : "FALSE"),
                unknown: -1
            );
        }

        // Levels that differ only in their padding must be told apart before it is dropped.
        Op trimmed = Look(
            column,
            TextForm.Trimmed,
            levels.Names.SelectMany(name => new[] { name.Trim(), Accents.Decompose(name.Trim()) }),
            Of
        );
        string[] padded = [.. levels.Names.Where(name => Of(name.Trim()) != Of(name))];
        Op exact = Look(column, TextForm.Exact, padded, text => padded.Contains(text) ? Of(text) : -1);
        return padded.Length == 0 ? trimmed : If(exact.Is(">=", 0), exact, trimmed);
    }

    /// <summary>0, or missing where the text is one of the user's words for that.</summary>
    public Op Blanks(string column) =>
        plan.MissingWords.ContainsKey(column) ? Look(column, TextForm.Trimmed, [], _ => 0) : 0;

    /// <summary>A program's results, from its inputs. Two columns of text are compared as text.</summary>
    public Op[] Run(Program program, Op[] inputs)
    {
        Op Apply(Function function, ReadOnlySpan<Op> given)
        {
            Op[] arguments = [.. given];
            Op blanks = Total(arguments.OfType<TextColumn>().Select(text => Blanks(text.Column)));
            return function.Name == "is.na" && arguments[0] is TextColumn only
                ? Op.Of("is.na", only.Is("==", only) + blanks)
                : ExportedFunctions.Of(function, arguments) + blanks;
        }

        var results = new Op[program.Results.Length];
        program.Walk<Op, Op>(inputs, input => input, constant => constant, Apply, results);
        return results;
    }

    private static Op Sign(Op a, Op b) => a.Is(">", b) - a.Is("<", b);

    private static Op Floor(Op x, double divisor) => Op.Of("floor", x / divisor);

    private Op NumberIn(string column)
    {
        if (!numbers.TryGetValue(column, out Op? number))
        {
            double[] missing = plan.MissingWords.GetValueOrDefault(column)?.Numbers.ToArray() ?? [];
            numbers[column] = number = missing.Aggregate<double, Op>(new Number(column), (x, value) =>
                If(x.Is("==", value), Missing, x)
            );
        }

        return number;
    }

    private Find Truth(string column, Func<string, double> of, double unknown) =>
        Look(column, TextForm.Folded, Spellings.Truths, text => text == UnknownText ? unknown : of(text));

    /// <summary>
    /// A function of text that is the same for all but some texts, and the user's words for a missing value.
    /// </summary>
    private Find Look(string column, TextForm form, IEnumerable<string> texts, Func<string, double> of)
    {
        HashSet<string> known = [.. texts];
        IEnumerable<string> missing = plan.MissingWords.GetValueOrDefault(column)?.All ?? [];
        string[] keys =
        [
            .. known
                .Union(missing.Select(word => form == TextForm.Folded ? word.ToLowerInvariant() : word))
                .Where(key => key != ""),
        ];
        return new(
            new(new TextColumn(column, form), null, keys),
            Array.ConvertAll(keys, key => known.Contains(key) ? of(key) : double.NaN),
            of(UnknownText)
        );
    }

    private Op PartOf(string column, DatePart part)
    {
        Op time = seconds.TryGetValue(column, out Op? known) ? known : seconds[column] = new Seconds(column),
            day = Floor(time, SecondsInDay);

        // Years are counted from 1 March of the year 0, so that a leap day ends one. 400 years have 146,097 days.
        Op fromMarch = (4 * (day + 719_468)) + 3,
            century = Floor(fromMarch, 146_097),
            inCentury = (4 * Floor(fromMarch - (146_097 * century), 4)) + 3,
            year = Floor(inCentury, 1461),
            month = Floor((5 * Floor(inCentury - (1461 * year), 4)) + 461, 153),
            isNextYear = month.Is(">", 12);
        return part switch
        {
            DatePart.Days => time / SecondsInDay,
            DatePart.Date => day,
            DatePart.Year => (100 * century) + year + isNextYear,
            DatePart.Month => month - (12 * isNextYear),
            DatePart.Weekday => day + 4 - (7 * Floor(day + 3, 7)),
            _ => Floor(time - (SecondsInDay * day), 3600),
        };
    }
}
