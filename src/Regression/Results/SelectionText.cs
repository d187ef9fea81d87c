using static VectorEngine.Regression.Basics.Numbers;

namespace VectorEngine.Regression.Results;

/// <summary>Selection and term tests, in tables and words for people.</summary>
internal static class SelectionText
{
    public static string Name(Criterion criterion) => criterion == Criterion.Aic ? "AIC" : "BIC";

    public static string Overview(Selection? selection) =>
        selection is null
            ? ""
            : $"{Count(selection.Terms.Count)} of {Show.Count(selection.Candidates, "term")}, "
                + selection.Direction switch
                {
                    SelectionDirection.Forward => "forward",
                    SelectionDirection.Backward => "backward",
                    _ => "in both directions",
                }
                + $" by {Name(selection.Criterion)}";

    public static string Label(SelectionStep step) =>
        step.Action == SelectionAction.Start
            ? "start"
            : $"{(step.Action == SelectionAction.Add ? '+' : '-')} {step.Term}";

    public static Grid? Path(Selection? selection) =>
        selection is null
            ? null
            : Grid.Of(
                selection.Steps,
                ("Step", Label),
                ("df", step => Count(step.Df)),
                ("Deviance", step => Fixed(step.Deviance, 3)),
                (Name(selection.Criterion), step => Fixed(step.Criterion, 3))
            );

    public static Grid? Tests(IReadOnlyList<TermTest>? tests) =>
        tests is not { Count: > 0 }
            ? null
            : Grid.Of(
                tests,
                ("Without term", test => test.Term),
                ("LR chi-square", test => Fixed(test.ChiSquare, 3)),
                ("df", test => Count(test.Df)),
                ("p", test => P(test.P))
            );
}
