namespace VectorEngine.Regression.Terms;

/// <summary>Makes new calculations of old: with an input held at a value, or the derivative in an input.</summary>
internal static class Calculus
{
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
        return Array.TrueForAll(results, result => result.Slope.Node is null)
            ? null
            : new(calculation.Inputs, [.. results.Select(result => result.Slope.Node ?? 0)]);
    }

    private static Dual[] Walk(Calculation calculation, Func<Input, double?> valueOf, Func<Input, bool> rises)
    {
        Dual[] inputs =

            [
                .. calculation.Inputs.Select(
                    (input, i) => new Dual(valueOf(input) ?? Node.Input(i), rises(input) ? new(1) : default)
                ),
            ],
            results = new Dual[calculation.Program.Results.Length];
        calculation.Program.Walk<Dual, Dual>(
            inputs,
            input => input,
            constant => new(constant, default),
            Apply,
            results
        );
        return results;
    }

    private static Dual Apply(Function function, ReadOnlySpan<Dual> given)
    {
        Dual[] all = [.. given];
        Node[] arguments = Array.ConvertAll(all, argument => argument.Value);
        var value = Node.Call(function, arguments);
        bool isFlat = Array.TrueForAll(all, argument => argument.Slope.Node is null);
        return new(
            value,
            isFlat ? default : function.SlopeOf(value, arguments, Array.ConvertAll(all, argument => argument.Slope))
        );
    }

    private readonly record struct Dual(Node Value, Slope Slope);
}
