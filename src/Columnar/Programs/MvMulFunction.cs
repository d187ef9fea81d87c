using VectorEngine.Kernels;

namespace VectorEngine.Columnar;

/// <summary>Σⱼ x[j] · beta[j].</summary>
internal sealed class MvMulFunction(double[] beta) : Function("mvmul", beta.Length)
{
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
}
