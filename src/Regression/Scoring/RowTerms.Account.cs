namespace VectorEngine.Regression.Scoring;

// Why a row has the score that it has, or none.
internal sealed partial class RowTerms
{
    /// <summary>The names of what <see cref="Contribute"/> writes for an equation.</summary>
    public static IEnumerable<string> PartsOf(ScoringPlan plan) =>
        [
            .. plan.Terms.HasIntercept ? [ModelTerms.InterceptName] : Array.Empty<string>(),
            .. plan.Terms.Terms.Select(term => term.Label),
            .. plan.Roles.Offset is { } offset ? [$"offset({offset.Label})"] : Array.Empty<string>(),
        ];

    public void Contribute(ReadOnlySpan<double> numbers, ReadOnlySpan<string?> texts, Span<double> parts)
    {
        int first = plan.Terms.HasIntercept ? 1 : 0,
            each = first + all.Length + (offset is null ? 0 : 1);
        if (parts.Length != each * equations.Count)
        {
            throw new ArgumentException(
                $"The span has {Show.Count(parts.Length, "place")}, but needs {Show.Count(each * equations.Count)}.",
                nameof(parts)
            );
        }

        Span<double> addends = stackalloc double[room];
        for (int e = 0; e < equations.Count; e++, parts = parts[each..])
        {
            parts[..first].Fill(sums[e].Intercept);
            for (int k = 0; k < all.Length; k++)
            {
                parts[first + k] =
                    SlotOf(all[k], numbers, texts) >= 0 && HasNumbers(all[k], numbers, texts)
                        ? Sum(all[k].Addends(new Row(this, numbers, texts), sums[e].Slots, addends)) + 0.0
                        : double.NaN;
            }

            parts[(first + all.Length)..each].Fill(offset?.Value(numbers, texts) ?? 0);
        }
    }

    public string? WhyUnscored(double[] numbers, string?[] texts)
    {
        foreach (RowVariable variable in unseen == UnseenLevels.Reference ? [] : variables)
        {
            if (
                (variable.Levels is not null && variable.Level(numbers, texts) == Levels.Unseen)
                || (variable.MayBeUnseen && variable.IsUnseen(numbers, texts))
            )
            {
                return $"{Show.Quoted(variable.Label)} is {Show.Quoted(variable.Spell(numbers, texts))}, "
                    + "a level that the model has not seen.";
            }
        }

        double[] t = new double[equations.Count];
        Predict(numbers, texts, t, bounded: true);
        if (!double.IsNaN(t[0]))
        {
            return null;
        }

        RowVariable? culprit = variables
            .Append(offset)
            .FirstOrDefault(variable =>
                variable is not null
                && (
                    variable.Levels is null
                        ? variable.IsUndefined(numbers, texts)
                        : variable.Level(numbers, texts) == Levels.Missing
                )
            );
        return culprit?.FirstMissing(numbers, texts) is { } column ? $"{Show.Quoted(column)} is missing."
            : culprit is not null
                ? $"{Show.Printable(culprit.Label)} has no value for "
                    + $"{Show.Quoted(culprit.SpellInputs(numbers, texts))}."
            : "The linear predictor is not defined.";
    }

    private bool HasNumbers(TermPlan term, ReadOnlySpan<double> numbers, ReadOnlySpan<string?> texts)
    {
        foreach ((int predictor, _) in term.Numbers)
        {
            RowVariable part = variables[predictor];

            if (
                part.IsBlank(numbers)
                || (part.MayBeUnseen && part.IsUnseen(numbers, texts) && !TakesUnseen(part, numbers, texts))
            )
            {
                return false;
            }
        }

        return true;
    }
}
