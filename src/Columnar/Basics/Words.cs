namespace VectorEngine.Columnar.Basics;

/// <summary>The words that stand for a truth value or for no value, in any letter case.</summary>
internal static class Words
{
    /// <summary>1 for true, 0 for false, else −1.</summary>
    public static int TrueOrFalse(ReadOnlySpan<char> text) =>
        Is(text, "true") ? 1
        : Is(text, "false") ? 0
        : -1;

    /// <summary>1 for yes, 0 for no, else −1.</summary>
    public static int YesOrNo(ReadOnlySpan<char> text) =>
        Is(text, "yes") ? 1
        : Is(text, "no") ? 0
        : -1;

    public static bool IsMissing(ReadOnlySpan<char> text) =>
        text.IsEmpty
        || (
            text.Length <= 4
            && (
                text is "NA" or "na" or @"\N"
                || Is(text, "n/a")
                || Is(text, "null")
                || text is "NaN" or "nan" or "NAN"
                || Is(text, "#n/a")
                || text is "<NA>"
            )
        );

    /// <summary>What SAS, Stata and Weka write for a missing number. In a column of text it is a level.</summary>
    public static bool IsMissingNumber(ReadOnlySpan<char> text) => text is "." or "?";

    private static bool Is(ReadOnlySpan<char> text, string word) =>
        text.Equals(word, StringComparison.OrdinalIgnoreCase);
}
