namespace VectorEngine.Regression.Terms;

/// <summary>Functions as operations.</summary>
internal static class ExportedFunctions
{
    /// <summary>The function's own form for export, down to the functions that every target has.</summary>
    public static Op Of(Function function, params Op[] arguments)
    {
        if (function.Exported([.. arguments.Select((_, j) => Node.Input(j))]) is { } form)
        {
            return Graph.Fold<Node, Op>(form, [], Node.ArgumentsOf, (node, parts) => node switch
                {
                    Node.InputNode input => arguments[input.Number],
                    Node.CallNode call => Of(call.Function, parts),
                    Node.ConstantNode { Value: not double.NaN } constant => constant.Value,
                    _ => Op.Missing,
                });
        }

        return function switch
        {
            TableFunction table => table.Export(arguments),
            MvMulFunction sum => Op.Total(sum.Beta.Zip(arguments, (beta, x) => beta * x)),
            { Name: "+" } => Op.Total(arguments),
            ListedFunction { Definition.IsTruth: true, Arity: 2 } => arguments[0].Is(function.Name, arguments[1]),
            _ => Op.Of(function.Name, arguments),
        };
    }

    /// <summary>A number's position among the levels, or −1.</summary>
    public static Op Position(Op number, Levels levels) => new LevelOf(levels).Export([number]);

    public static IEnumerable<double> Positions(int count) =>
        Enumerable.Range(0, count).Select(position => (double)position);
}
