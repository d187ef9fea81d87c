namespace VectorEngine.Regression;

/// <summary>Makes new calculations of old: with an input held at a value, or the derivative in an input.</summary>
internal static class Calculus
{
    private static readonly Node Zero = Node.Constant(0),
        One = Node.Constant(1);

    /// <summary>The calculation, with each input for which there is a value held at it.</summary>
    public static Calculation Holding(Calculation calculation, Func<Input, double?> valueOf) =>
        new(calculation.Inputs, [.. Walk(calculation, valueOf, _ => false).Select(result => result.Value)]);

    /// <summary>
    /// The derivative as some inputs rise together; null if it is 0 wherever it exists, as for a step. At a corner it
    /// is the mean of the two sides.
    /// </summary>
    public static Calculation? Slope(Calculation calculation, Func<Input, bool> rises)
    {
        Dual[] results = Walk(calculation, _ => null, rises);
        return Array.TrueForAll(results, result => result.Slope is null)
            ? null
            : new(calculation.Inputs, [.. results.Select(result => result.Slope ?? Zero)]);
    }

    private static Dual[] Walk(Calculation calculation, Func<Input, double?> valueOf, Func<Input, bool> rises)
    {
        Program program = calculation.Program;
        Dual[] inputs =

            [
                .. calculation.Inputs.Select(
                    (input, i) =>
                        new Dual(
                            valueOf(input) is double held ? Node.Constant(held) : Node.Input(i),
                            rises(input) ? One : null
                        )
                ),
            ],
            buffers = new Dual[program.Buffers];
        Dual At(Place place) =>
            place.Kind switch
            {
                PlaceKind.Input => inputs[place.Index],
                PlaceKind.Buffer => buffers[place.Index],
                _ => new(Node.Constant(program.Constants[place.Index]), null),
            };
        foreach (Step step in program.Steps)
        {
            Dual[] arguments = Array.ConvertAll(step.Arguments, At);
            var value = Node.Call(step.Function, Array.ConvertAll(arguments, argument => argument.Value));
            buffers[step.Buffer] = new(
                value,
                Array.TrueForAll(arguments, a => a.Slope is null) ? null : SlopeOf(step.Function, value, arguments)
            );
        }

        return Array.ConvertAll(program.Results, At);
    }

    private static Node? SlopeOf(Function function, Node value, Dual[] arguments)
    {
        ((Node a, Node? da), (Node b, Node? db)) = (arguments[0], arguments[^1]);
        static Node Of(string name, params Node[] nodes) => Node.Call(name, nodes);
        static Node? Times(Node? slope, Node factor) => slope is null ? null : Of("*", slope, factor);
        static Node? Over(Node? slope, Node divisor) => slope is null ? null : Of("/", slope, divisor);
        static Node? Plus(Node? x, Node? y) => x is null || y is null ? x ?? y : Of("+", x, y);
        static Node? Either(Node test, Node? yes, Node? no) =>
            (yes ?? no) is null ? null : Of("ifelse", test, yes ?? Zero, no ?? Zero);
        Node? Extreme(string wins) =>
            Either(Of("==", a, b), Times(Plus(da, db), Node.Constant(0.5)), Either(Of(wins, a, b), da, db));
        return function.Name switch
        {
            "+" => Plus(da, db),
            "-" => Plus(da, Times(db, Node.Constant(-1))),
            "*" => Plus(Times(da, b), Times(db, a)),
            "/" => Over(Plus(da, Times(db, Of("-", Zero, value))), b),
            "^" => Plus(Times(da, Of("*", b, Of("^", a, Of("-", b, One)))), Times(db, Of("*", value, Of("log", a)))),
            "sqrt" => Over(da, Of("+", value, value)),
            "exp" => Times(da, value),
            "log" => Over(da, a),
            "log1p" => Over(da, Of("+", One, a)),
            "log2" => Over(da, Of("*", a, Node.Constant(Math.Log(2)))),
            "log10" => Over(da, Of("*", a, Node.Constant(Math.Log(10)))),
            "abs" => Times(da, Of("-", Of(">", a, Zero), Of("<", a, Zero))),
            "pmin" => Extreme("<"),
            "pmax" => Extreme(">"),
            "ifelse" => Either(a, arguments[1].Slope, db),
            "coalesce" => Either(Of("is.na", a), db, da),
            "cubics" => Times(db, Node.Call(((Cubics)function).Slope(), a, b)),
            "date" => da,
            "<"
            or "<="
            or ">"
            or ">="
            or "=="
            or "!="
            or "&"
            or "|"
            or "!"
            or "is.na"
            or "floor"
            or "bin"
            or "lookup"
            or "level" => null,
            _ => throw new InvalidOperationException($"'{function}' has no rule for its slope."),
        };
    }

    /// <summary>A value with its derivative, which is null if it is 0.</summary>
    private readonly record struct Dual(Node Value, Node? Slope);
}
