namespace VectorEngine.Columnar.Basics;

/// <summary>
/// Sizes beyond which input is refused at once. They lie well above real use; docs/data.md lists them.
/// </summary>
internal static class Limits
{
    public const int FileColumns = 100_000;

    /// <summary>
    /// The side of a dense matrix: a design's columns of numbers, or all its columns for a dense method.
    /// </summary>
    public const int DesignColumns = 20_000;

    /// <summary>Of one factor, and of a design's factors and their interactions together.</summary>
    public const int Levels = 5_000_000;

    /// <summary>
    /// The names of one factor's levels together: 50 for each at the limit. Free text reaches it first.
    /// </summary>
    public const int LevelChars = 250_000_000;

    /// <summary>Of a group-by or a stratified split. Their index then takes 5 GB or more.</summary>
    public const int Groups = 1 << 27;

    public const int Classes = 100;
    public const int LineBytes = 16 << 20;
    public const int FormulaLength = 1 << 20;
    public const int FormulaDepth = 100;
    public const int InteractionOrder = 16;

    /// <summary>Nearly all that an array holds. A model at the limit on levels takes about a fifth of it.</summary>
    public const int ModelFileBytes = 2000 << 20;

    public static InputException TooManyLevels(string column) =>
        NoFactor(column, $"more than {Show.Count(Levels)} distinct values");

    public static InputException TooManyLevelsInAll(string largest) =>
        new(
            $"The factors have more than {Show.Count(Levels)} distinct values in all, which is the limit. If "
                + $"{Show.Quoted(largest)}, which has the most, is an id, leave it out of the formula, "
                + "as in 'y ~ . - id'."
        );

    public static InputException TooMuchText(string column) =>
        NoFactor(column, $"distinct values of more than {Show.Count(LevelChars)} characters in all");

    private static InputException NoFactor(string column, string excess) =>
        new(
            $"Column {Show.Quoted(column)} has {excess}, which is the limit for a factor. "
                + "If it is an id, leave it out of the formula, as in 'y ~ . - id'."
        );
}
