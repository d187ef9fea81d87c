namespace VectorEngine.Columnar;

/// <summary>Sizes beyond which input is refused at once. They lie well above real use; docs/data.md lists them.</summary>
internal static class Limits
{
    public const int FileColumns = 100_000;
    public const int DesignColumns = 20_000;
    public const int Levels = 20_000;
    public const int Classes = 100;
    public const int LineBytes = 16 << 20;
    public const int FormulaLength = 1 << 20;
    public const int FormulaDepth = 100;
    public const int InteractionOrder = 16;
    public const int ModelFileBytes = 256 << 20;

    public static InputException TooManyLevels(string column) =>
        new($"Column {Show.Quoted(column)} has more than {Show.Count(Levels)} distinct values, so it looks like an id rather than a factor. Leave it out of the formula, as in 'y ~ . - id'.");
}
