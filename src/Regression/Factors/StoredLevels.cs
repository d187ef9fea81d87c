using static VectorEngine.Columnar.InputException;

namespace VectorEngine.Regression.Factors;

[Travels]
internal sealed record StoredLevels(string Type, string[] Names)
{
    // In the order of ColumnKind.
    private static readonly string[] Types = ["number", "boolean", "text"];

    public static StoredLevels Of(Levels levels) => new(TypeOf(levels.Kind), [.. levels.Names]);

    public static string TypeOf(ColumnKind kind) => Types[(int)kind];

    public static ColumnKind KindOf(string type) =>
        Array.IndexOf(Types, type) is >= 0 and int kind
            ? (ColumnKind)kind
            : throw new InputException("a column's type is not valid.");

    public Levels Restore(bool mayBeEmpty = false)
    {
        Require(
            Types.Contains(Type)
                && (mayBeEmpty || Names.Length > 0)
                && !Names.Contains(null)
                && Names.Distinct().Count() == Names.Length,
            "a list of levels is not valid."
        );
        return new Levels(KindOf(Type), Names);
    }
}
