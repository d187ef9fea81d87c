using System.Runtime.CompilerServices;
using static VectorEngine.Benchmarks.Race;

namespace VectorEngine.Benchmarks;

/// <summary>Single kernels, and the limits of the machine.</summary>
internal static class KernelRaces
{
    public static void Run(Race race)
    {
        (string, string, double?)[] kernels =
        [
            ("logit", "TensorPrimitives.Sigmoid", 2),
            ("sumprod", "TensorPrimitives.Dot", null),
        ];
        foreach ((string name, string peer, double? target) in kernels)
        {
            var pair = new KernelBenchmarks { Name = name };
            pair.Choose();
            (double ours, double theirs) = Time(pair.VectorEngine, pair.Peer, 15, 100_000);
            race.Beat($"{name}, 1,024 values in cache", ours, target, [new(peer, theirs)]);
        }
    }

    /// <summary>Reads every predictor once, in whichever way is quickest: one, four or eight long streams to a thread.</summary>
    public static Action ReadOf(Table table)
    {
        using var scratch = new Scratch(1);
        ReadOnlyMemory<double>[] columns =
        [
            .. table.Columns.Skip(1).Select(column => column.Numbers(0, (int)column.Length, scratch)),
        ];
        double[] ones = Vectors.Filled(2048, 1);
        void Read(int thread, int streams)
        {
            var run = new ReadOnlyMemory<double>[streams];
            double[] sums = new double[streams];
            int share = columns[0].Length / Threads;
            foreach (ReadOnlyMemory<double>[] group in columns.Chunk(streams))
            {
                for (int start = thread * share, rows; start < (thread + 1) * share; start += rows)
                {
                    rows = Math.Min(streams == 1 ? share : ones.Length, ((thread + 1) * share) - start);
                    for (int j = 0; j < group.Length; j++)
                    {
                        run[j] = group[j].Slice(start, rows);
                    }

                    if (streams == 1)
                    {
                        sums[0] += Kernel.Sum(run[0].Span);
                    }
                    else
                    {
                        Kernel.SumProd(run.AsSpan(0, group.Length), ones.AsSpan(0, rows), sums.AsSpan(0, group.Length));
                    }
                }
            }
        }

        int[] ways = [1, 4, 8];
        return ways.Select(streams => (Action)(() => Workers.For(Threads, Threads, thread => Read(thread, streams))))
            .MinBy(way => Time(way))!;
    }

    /// <summary>Floating-point operations a second, from multiply-adds on registers alone.</summary>
    public static double PeakFlops()
    {
        const int Turns = 20_000_000;
        Func<int, double> spin = Backend.Current.Name switch
        {
            "avx512" => Spin<Lanes512>,
            "avx2" => Spin<Lanes256>,
            _ => Spin<LanesPortable>,
        };
        return 2.0
            * 12
            * Backend.Current.Lanes
            * Turns
            * Threads
            / Time(() => Workers.For(Threads, Threads, _ => spin(Turns)));
    }

    [MethodImpl(Compile.Hot)]
    private static double Spin<T>(int turns)
        where T : unmanaged, ILanes<T>
    {
        T m = T.Of(1.0 / turns),
            a = T.Of(1),
            b = T.Of(2),
            c = T.Of(3),
            d = T.Of(4),
            e = T.Of(5),
            f = T.Of(6),
            g = T.Of(7),
            h = T.Of(8),
            i = T.Of(9),
            j = T.Of(10),
            k = T.Of(11),
            l = T.Of(12);
        for (int turn = 0; turn < turns; turn++)
        {
            (a, b, c, d) = (
                T.MultiplyAdd(a, m, a),
                T.MultiplyAdd(b, m, b),
                T.MultiplyAdd(c, m, c),
                T.MultiplyAdd(d, m, d)
            );
            (e, f, g, h) = (
                T.MultiplyAdd(e, m, e),
                T.MultiplyAdd(f, m, f),
                T.MultiplyAdd(g, m, g),
                T.MultiplyAdd(h, m, h)
            );
            (i, j, k, l) = (
                T.MultiplyAdd(i, m, i),
                T.MultiplyAdd(j, m, j),
                T.MultiplyAdd(k, m, k),
                T.MultiplyAdd(l, m, l)
            );
        }

        return T.Sum(a + b + c + d + e + f + g + h + i + j + k + l);
    }
}
