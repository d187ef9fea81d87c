namespace VectorEngine.Columnar.Programs;

/// <summary>A derivative. The default is 0 wherever it exists, as for a step, and needs no node.</summary>
internal readonly record struct Slope(Node? Node)
{
    public static Slope operator +(Slope a, Slope b) =>
        new(a.Node is null || b.Node is null ? a.Node ?? b.Node : a.Node + b.Node);

    public static Slope operator *(Slope slope, Node factor) => slope.Node is null ? default : new(slope.Node * factor);

    public static Slope operator /(Slope slope, Node divisor) =>
        slope.Node is null ? default : new(slope.Node / divisor);

    public static Slope If(Node test, Slope yes, Slope no) =>
        (yes.Node ?? no.Node) is null ? default : new(Node.If(test, yes.Node ?? 0, no.Node ?? 0));
}
