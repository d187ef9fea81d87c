using static VectorEngine.Regression.Basics.Numbers;

namespace VectorEngine.Regression.Analyses.Screens;

/// <summary>A screening as tables and words for people.</summary>
internal static class ScreeningText
{
    // The customary bands of credit scoring.
    public const double Weak = 0.02;
    private const double Medium = 0.1,
        Strong = 0.3;

    public static string Of(Screening screening) =>
        $"Screening for {Show.Printable(screening.Response)}\n{Overview(screening)}\n{Variables(screening)}";

    public static Grid Overview(Screening screening) =>
        Grid.Of(
            (
                "Event",
                screening is { Classes: [_, var name], ClassCounts: [var others, var events] }
                    ? $"{screening.Response} = {name}, in {Count(events)} of {Count(events + others)}"
                    : ""
            ),
            ("Rows", Show.Count(screening.Rows))
        );

    public static Grid Variables(Screening screening) =>
        Grid.Of(
            screening.Variables,
            ("Term", v => v.Term),
            ("Information value", v => Fixed(v.InformationValue, 4)),
            ("AUC", v => Fixed(v.Auc, 4)),
            ("Missing", v => $"{Fixed(100 * v.Missing, 1)}%"),
            ("Bins", v => v.Bins.Count == 0 ? "" : Count(v.Bins.Count)),
            ("Strength", Strength)
        );

    public static IEnumerable<string> Warnings(IReadOnlyList<ScreenedVariable> variables)
    {
        string? Naming(Func<ScreenedVariable, bool> which, Func<string, string> say) =>
            variables.Any(which) ? say(Show.List(variables.Where(which).Select(v => Show.Quoted(v.Term)))) : null;
        return new[]
        {
            Naming(
                v => v.SuspectedLeak,
                names =>
                    $"So strong that it may leak the outcome: {names}. Check that each is known before the outcome is."
            ),
            Naming(
                v => v.InformationValue is null,
                names => $"Not ranked, for having nearly a level to each row, as an id does: {names}."
            ),
            Naming(IsChance, names =>
                $"Chance alone, over so many levels, would give half of the information value or more: {names}. "
                + "Pool rare levels with lump()."
            ),
        }.OfType<string>();
    }

    private static bool IsChance(ScreenedVariable v) =>
        !v.IsNumber && v.InformationValue >= Medium && v.InformationValue <= 2 * v.ByChance;

    private static string Strength(ScreenedVariable v) =>
        v.InformationValue switch
        {
            null => "an id",
            _ when v.SuspectedLeak => "LEAK?",
            _ when IsChance(v) => "chance?",
            >= Strong => "strong",
            >= Medium => "medium",
            >= Weak => "weak",
            _ => "none",
        };
}
