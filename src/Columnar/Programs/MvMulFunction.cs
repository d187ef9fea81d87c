namespace VectorEngine.Columnar.Programs;

/// <summary>Σⱼ x[j] · beta[j].</summary>
internal sealed class MvMulFunction(double[] beta) : Function("mvmul", beta.Length)
{
    public double[] Beta => beta;

    public override double Apply(ReadOnlySpan<double> arguments)
    {
        double sum = 0;
        for (int j = 0; j < beta.Length; j++)
        {
            sum = double.MultiplyAddEstimate(arguments[j], beta[j], sum);
        }

        return sum;
    }

    public override void Apply(ReadOnlySpan<ReadOnlyMemory<double>> arguments, Span<double> result) =>
        Kernel.MvMulApart(arguments, beta, result);

    public override ExtendedDouble Extended(ReadOnlySpan<ExtendedDouble> arguments)
    {
        ExtendedDouble sum = default;
        for (int j = 0; j < beta.Length; j++)
        {
            sum += arguments[j] * ExtendedDouble.Of(beta[j]);
        }

        return sum;
    }

    public override Slope SlopeOf(Node value, Node[] arguments, Slope[] slopes) =>
        slopes.Zip(beta).Aggregate(default(Slope), (sum, term) => sum + (term.First * term.Second));

    public override Node? Exported(Node[] arguments) => null;
}
