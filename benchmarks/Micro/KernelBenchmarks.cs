using System.Numerics.Tensors;
using BenchmarkDotNet.Attributes;

namespace VectorEngine.Benchmarks;

/// <summary>Each kernel beside TensorPrimitives or a scalar loop, on 1,024 aligned values in cache.</summary>
[MemoryDiagnoser]
public class KernelBenchmarks
{
    private const int Length = 1024,
        Columns = 16;

    private readonly Memory<double> x = Aligned(1),
        y = Aligned(2),
        z = Aligned(3);
    private readonly ReadOnlyMemory<double>[] columns =
    [
        .. Enumerable.Range(4, Columns).Select(seed => (ReadOnlyMemory<double>)Aligned(seed)),
    ];
    private readonly double[] beta = Shape.Normals(Columns, 1),
        a = new double[Columns * Columns];
    private Action ours = () => { },
        peer = () => { };
    private double sink;

    public static IEnumerable<string> Names =>
        [
            "vvadd",
            "vvsub",
            "vvmul",
            "vvdiv",
            "vsmul",
            "logit",
            "logit2",
            "sum",
            "sumprod",
            "sumprod2",
            "loglik",
            "mvmul",
            "b",
            "A",
        ];

    [ParamsSource(nameof(Names))]
    public string Name { get; set; } = "";

    public double Sink => sink;

    [GlobalSetup]
    public void Choose() =>
        (ours, peer) = Name switch
        {
            "vvadd" => Pair(
                () => Kernel.VvAdd(x.Span, y.Span, z.Span),
                () => TensorPrimitives.Add<double>(x.Span, y.Span, z.Span)
            ),
            "vvsub" => Pair(
                () => Kernel.VvSub(x.Span, y.Span, z.Span),
                () => TensorPrimitives.Subtract<double>(x.Span, y.Span, z.Span)
            ),
            "vvmul" => Pair(
                () => Kernel.VvMul(x.Span, y.Span, z.Span),
                () => TensorPrimitives.Multiply<double>(x.Span, y.Span, z.Span)
            ),
            "vvdiv" => Pair(
                () => Kernel.VvDiv(x.Span, y.Span, z.Span),
                () => TensorPrimitives.Divide<double>(x.Span, y.Span, z.Span)
            ),
            "vsmul" => Pair(
                () => Kernel.VsMul(x.Span, 3, z.Span),
                () => TensorPrimitives.Multiply<double>(x.Span, 3, z.Span)
            ),
            "logit" => Pair(() => Kernel.Logit(x.Span, z.Span), () => TensorPrimitives.Sigmoid<double>(x.Span, z.Span)),
            "logit2" => Pair(() => Kernel.Logit2(x.Span, z.Span), PeerLogit2),
            "sum" => Pair(() => sink += Kernel.Sum(x.Span), () => sink += TensorPrimitives.Sum<double>(x.Span)),
            "sumprod" => Pair(
                () => sink += Kernel.SumProd(x.Span, y.Span),
                () => sink += TensorPrimitives.Dot<double>(x.Span, y.Span)
            ),
            "sumprod2" => Pair(
                () => sink += Kernel.SumProd2(x.Span, y.Span, x.Span),
                () => sink += PeerSumProd2(x.Span, x.Span)
            ),
            "loglik" => Pair(() => sink += Kernel.LogLikelihood(x.Span, y.Span), ScalarLogLikelihood),
            "mvmul" => Pair(
                () => Kernel.MvMul(columns, beta, z.Span),
                () => Each(j => TensorPrimitives.MultiplyAdd(columns[j].Span, beta[j], z.Span, z.Span))
            ),
            "b" => Pair(
                () => Kernel.SumProd(columns, x.Span, a.AsSpan(0, Columns)),
                () => Each(j => a[j] += TensorPrimitives.Dot(columns[j].Span, x.Span))
            ),
            _ => Pair(() => Kernel.SumProd2(columns, y.Span, a, Columns), PeerTriangle),
        };

    [Benchmark(Baseline = true)]
    public void Peer() => peer();

    [Benchmark]
    public void VectorEngine() => ours();

    private static (Action, Action) Pair(Action first, Action second) => (first, second);

    private static Memory<double> Aligned(int seed)
    {
        Memory<double> memory = ColumnPool.Shared.Rent<double>(Length).Memory;
        Shape.Normals(Length, seed).CopyTo(memory);
        return memory;
    }

    private static void Each(Action<int> action)
    {
        for (int j = 0; j < Columns; j++)
        {
            action(j);
        }
    }

    private void PeerLogit2()
    {
        TensorPrimitives.Sigmoid<double>(x.Span, z.Span);
        TensorPrimitives.Subtract<double>(1, z.Span, y.Span);
        TensorPrimitives.Multiply<double>(y.Span, z.Span, z.Span);
    }

    private double PeerSumProd2(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        TensorPrimitives.Multiply(first, y.Span, z.Span);
        return TensorPrimitives.Dot(z.Span, second);
    }

    private void PeerTriangle()
    {
        for (int k = 0; k < Columns; k++)
        {
            a[k * (Columns + 1)] += PeerSumProd2(columns[k].Span, columns[k].Span);
            for (int j = 0; j < k; j++)
            {
                a[j + (k * Columns)] += TensorPrimitives.Dot(z.Span, columns[j].Span);
            }
        }
    }

    private void ScalarLogLikelihood()
    {
        ReadOnlySpan<double> t = x.Span,
            events = y.Span;
        for (int i = 0; i < t.Length; i++)
        {
            sink += (events[i] * t[i]) - Math.Max(t[i], 0) - Math.Log(1 + Math.Exp(-Math.Abs(t[i])));
        }
    }
}
