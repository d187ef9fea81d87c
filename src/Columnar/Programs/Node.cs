namespace VectorEngine.Columnar.Programs;

/// <summary>A number for each row, as immutable plain data. A <see cref="Program"/> works it out.</summary>
internal abstract class Node
{
    public static implicit operator Node(double value) => Constant(value);

    public static Node operator +(Node a, Node b) => Call("+", a, b);

    public static Node operator -(Node a, Node b) => Call("-", a, b);

    public static Node operator *(Node a, Node b) => Call("*", a, b);

    public static Node operator /(Node a, Node b) => Call("/", a, b);

    public static Node Input(int number) => new InputNode(number);

    public static Node Constant(double value) => new ConstantNode(value);

    public static Node Call(Function function, params Node[] arguments) =>
        arguments.Length == function.Arity
            ? new CallNode(function, arguments)
            : throw new ArgumentException(
                $"'{function}' takes {Show.Count(function.Arity, "argument")}.",
                nameof(arguments)
            );

    /// <summary>A call of the <see cref="Definition"/> with this name.</summary>
    public static Node Call(string function, params Node[] arguments) => Call(Function.Named(function), arguments);

    /// <summary>Missing where the test is.</summary>
    public static Node If(Node test, Node yes, Node no) => Call("ifelse", test, yes, no);

    public static Node[] ArgumentsOf(Node node) => (node as CallNode)?.Arguments ?? [];

    /// <summary>1 or 0.</summary>
    public Node Is(string comparison, Node other) => Call(comparison, this, other);

    internal sealed class InputNode(int number) : Node
    {
        public int Number => number;
    }

    internal sealed class ConstantNode(double value) : Node
    {
        public double Value => value;
    }

    internal sealed class CallNode(Function function, Node[] arguments) : Node
    {
        public Function Function => function;

        public Node[] Arguments => arguments;
    }
}
