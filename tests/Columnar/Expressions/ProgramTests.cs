using Program = VectorEngine.Columnar.Programs.Program;

namespace VectorEngine.Tests;

[Trait("Layer", "Simd")]
public class ProgramTests
{
    private const double NA = double.NaN;

    private static readonly Node X = Node.Input(0),
        Y = Node.Input(1);

    public static TheoryData<string> Backends => KernelTests.Backends;

    [Theory]
    [MemberData(nameof(Backends))]
    public void Every_function_gives_a_row_the_bits_that_it_has_in_a_block_of_any_length(string backend)
    {
        using Swap swap = Swap.BackendTo(backend);
        using var scratch = new Scratch(40);
        var random = new Random(1);
        double[] odd = [NA, 0, -0.0, 1, -1, 2, 3, 1e-310, 1e308, double.PositiveInfinity, double.NegativeInfinity];
        double Draw() => random.Next(3) == 0 ? odd[random.Next(odd.Length)] : (10 * random.NextDouble()) - 3;
        static long BitsOf(double value) => double.IsNaN(value) ? -1 : BitConverter.DoubleToInt64Bits(value);
        foreach (Function function in Definition.All.Select(each => each.Function))
        {
            for (int n = 0; n <= 40; n++)
            {
                scratch.Reset();
                ReadOnlyMemory<double>[] inputs =
                    [.. Enumerable.Range(0, 3).Select(_ => Enumerable.Range(0, n).Select(_ => Draw()).ToArray())],
                    block = new ReadOnlyMemory<double>[1];
                Node[] arguments =
                [
                    .. Enumerable
                        .Range(0, function.Arity)
                        .Select(j => random.Next(4) == 0 ? Node.Constant(Draw()) : Node.Input(j)),
                ];
                Program program = Wire.RoundTrip(new Program(Node.Call(function, arguments)));
                program.Run(inputs, n, scratch, block);
                Assert.Equal(
                    Enumerable
                        .Range(0, n)
                        .Select(i => BitsOf(Row(program, [.. inputs.Select(input => input.Span[i])]))),
                    block[0].ToArray().Select(BitsOf)
                );
            }
        }
    }

    /// <summary>outer(c(0, 2, NA), c(0, 2, NA), f), by rows.</summary>
    [Theory]
    [InlineData("<", 0, 1, NA, 0, 0, NA, NA, NA, NA)]
    [InlineData("<=", 1, 1, NA, 0, 1, NA, NA, NA, NA)]
    [InlineData(">", 0, 0, NA, 1, 0, NA, NA, NA, NA)]
    [InlineData(">=", 1, 0, NA, 1, 1, NA, NA, NA, NA)]
    [InlineData("==", 1, 0, NA, 0, 1, NA, NA, NA, NA)]
    [InlineData("!=", 0, 1, NA, 1, 0, NA, NA, NA, NA)]
    [InlineData("&", 0, 0, 0, 0, 1, NA, 0, NA, NA)]
    [InlineData("|", 0, 1, NA, 1, 1, 1, NA, 1, NA)]
    [InlineData("^", 1, 0, NA, 1, 4, NA, NA, NA, NA)]
    [InlineData("pmin", 0, 0, NA, 0, 2, NA, NA, NA, NA)]
    [InlineData("pmax", 0, 2, NA, 2, 2, NA, NA, NA, NA)]
    [InlineData("coalesce", 0, 0, 0, 2, 2, 2, 0, 2, NA)]
    [InlineData("!", 1, 1, 1, 0, 0, 0, NA, NA, NA)]
    [InlineData("is.na", 0, 0, 0, 0, 0, 0, 1, 1, 1)]
    [InlineData("ifelse", 7, 7, 7, 0, 2, NA, NA, NA, NA)]
    public void Missing_values_are_carried_as_in_R(string name, params object[] expected)
    {
        double[] values = [0, 2, NA];
        var program = new Program(Node.Call(name, new[] { X, Y, Node.Constant(7) }[..Function.Named(name).Arity]));
        Assert.Equal(
            expected.Select(value => Convert.ToDouble(value, null)),
            values.SelectMany(x => values.Select(y => Row(program, x, y)))
        );
    }

    [Fact]
    public void Common_parts_are_done_once_and_constants_are_folded()
    {
        static Node Ratio() => Node.Call("/", Node.Input(0), Node.Call("+", Node.Constant(1), Node.Constant(3)));
        var program = new Program(Node.Call("sqrt", Ratio()), Node.Call("*", Ratio(), Y), Ratio(), Y, Node.Constant(5));
        Assert.Equal(["/", "sqrt", "*"], program.Steps.Select(step => step.Function.Name));
        double[] results = new double[5];
        program.Run([36, 2], results);
        Assert.Equal([3, 18, 9, 2, 5], results);
    }

    [Fact]
    public void A_long_chain_needs_two_buffers_and_one_row_allocates_nothing()
    {
        var program = new Program(Enumerable.Range(0, 50_000).Aggregate(X, (sum, _) => Node.Call("+", sum, Y)));
        Assert.Equal((2, 100_001), (program.Buffers, Row(program, 1, 2)));
        AllocatesNothing(() => Row(program, 1, 2));
    }

    [Fact]
    public void Every_functions_slope_wider_value_and_export_agree_with_its_value()
    {
        const double Nudge = 1e-6;
        Function[] all =
        [
            .. Definition.All.Select(each => each.Function),
            new MvMulFunction([2, -3, 0.5]),
            new Bins([0, 1, 2], true, false),
        ];
        (double[] x, double[] way) = ([1.3, 0.7, 2.9], [1, -2, 0.5]);
        Assert.All(all, function =>
        {
            Node[] inputs = [.. Enumerable.Range(0, function.Arity).Select(Node.Input)];
            var call = Node.Call(function, inputs);
            double At(Node node, double move = 0) => Row(new Program(node), Vectors.Plus(x, move, way));
            Slope slope = function.SlopeOf(call, inputs, [.. inputs.Select((_, j) => new Slope(way[j]))]);

            Close((At(call, Nudge) - At(call, -Nudge)) / (2 * Nudge), At(slope.Node ?? 0), 1e-7, 1e-9);
            Close(At(call), function.Extended([.. x[..function.Arity].Select(ExtendedDouble.Of)]).ToDouble());
            Close(At(call), At(function.Exported(inputs) ?? call));
        });
    }

    [Fact]
    public void A_row_with_more_values_than_the_stack_takes_is_worked_out()
    {
        var sum = new MvMulFunction(Vectors.Filled(600, 1));
        var program = new Program(Node.Call(sum, [.. Enumerable.Range(1, 600).Select(k => X * k)]));
        Assert.Equal(600 * 601, Row(program, 2));
    }

    private static double Row(Program program, params ReadOnlySpan<double> inputs)
    {
        double result = 0;
        program.Run(inputs, new Span<double>(ref result));
        return result;
    }
}
