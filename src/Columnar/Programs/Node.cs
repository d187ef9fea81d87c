namespace VectorEngine.Columnar;

/// <summary>A number for each row, as immutable plain data. A <see cref="Program"/> works it out.</summary>
internal abstract class Node
{
    public static Node Input(int number) => new InputNode(number);

    public static Node Constant(double value) => new ConstantNode(value);

    public static Node Call(Function function, params Node[] arguments) =>
        arguments.Length == function.Arity
            ? new CallNode(function, arguments)
            : throw new ArgumentException(
                $"'{function}' takes {Show.Count(function.Arity, "argument")}.",
                nameof(arguments)
            );

    /// <summary>A call of an entry of <see cref="Function.All"/>.</summary>
    public static Node Call(string function, params Node[] arguments) =>
        Call(
            Function.Named(function) ?? throw new ArgumentException($"There is no '{function}'.", nameof(function)),
            arguments
        );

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
