namespace VectorEngine.Regression.Terms;

/// <summary>
/// The polynomials that are orthonormal over a number's values, as R's poly() gives them. With u = x − Centre,
/// q₀ = 1 / Norms₀, and Normsₖ₊₁ · qₖ₊₁ = (u − Alphaₖ) · qₖ − Normsₖ · qₖ₋₁.
/// </summary>
/// <remarks>If the values are too few for the degree, the lists stop at a norm of 0.</remarks>
internal sealed record Polynomials(double Centre, double[] Alpha, double[] Norms)
{
    // A norm this far below the terms that it is the difference of is rounding.
    private const double LeastNorm = 1e-10;

    /// <summary>How many had a value.</summary>
    public double Rows { get; init; }

    /// <summary>Stieltjes's procedure, which takes a pass for the mean and then one for each polynomial.</summary>
    public static Study<Polynomials> Of(TermValue.Numeric x, int degree, CountedRows rows, Invocation call)
    {
        Study<Polynomials> Sum(Node a, Node b, Func<double, double, Study<Polynomials>> next) =>
            new(new Total(call.Compiler.SubjectOf(rows, x.Node, a, b)), found =>
                double.IsFinite(found.Sums[0] + found.Sums[1])
                    ? next(found.Sums[0], found.Sums[1])
                    : throw call.Error(
                        $"the values of {Show.Quoted(call.X.Source.Text)} are too large to compute with. Rescale them."
                    )
            );

        Study<Polynomials> Extend(Polynomials known)
        {
            Node next = (known with { Norms = [.. known.Norms, 1] }).At(x.Node)[^1],
                square = Node.Call("*", next, next);
            return Sum(square, Node.Call("*", square, known.Centred(x.Node)), (squares, moment) =>
            {
                int k = known.Alpha.Length;
                double norm = Math.Sqrt(squares),
                    size = k == 0 ? 0 : Math.Abs(known.Alpha[^1]) + (k == 1 ? 0 : known.Norms[^1]);
                Polynomials longer = known with { Norms = [.. known.Norms, norm > LeastNorm * size ? norm : 0] };
                return k == degree || longer.Norms[^1] == 0
                    ? new(longer)
                    : Extend(longer with { Alpha = [.. known.Alpha, moment / squares] });
            });
        }

        return Sum(Node.Constant(1), x.Node, (count, sum) =>
            count == 0 ? new(new Polynomials(0, [], [])) : Extend(new(sum / count, [], []) { Rows = count })
        );
    }

    /// <summary>From degree 0 up.</summary>
    public Node[] At(Node x)
    {
        Node u = Centred(x);
        List<Node> q = [Node.Constant(1 / Norms[0])];
        static Node Times(Node node, double factor) => Node.Call("*", node, Node.Constant(factor));
        for (int k = 0; k < Alpha.Length; k++)
        {
            var next = Node.Call("*", Node.Call("-", u, Node.Constant(Alpha[k])), q[k]);
            q.Add(Times(k == 0 ? next : Node.Call("-", next, Times(q[k - 1], Norms[k])), 1 / Norms[k + 1]));
        }

        return [.. q];
    }

    private Node Centred(Node x) => Node.Call("-", x, Node.Constant(Centre));

    /// <summary>The sums of the second and third results, over the rows where the first is finite.</summary>
    private sealed class Total(Subject subject) : Question
    {
        public override Finding Answer(Partition partition, Execution execution)
        {
            BoundCalculation bound = subject.Bind(partition);
            return subject.Rows.Fold(partition, execution, 0, 2, (in block, finding) =>
                Add(bound, block, finding.Sums)
            );
        }

        [MethodImpl(Compile.Hot)]
        private static void Add(BoundCalculation bound, in CountedBlock block, double[] sums)
        {
            Span<ReadOnlyMemory<double>> results = bound.Run(block.Start, block.Length, block.Scratch);
            ReadOnlySpan<double> x = results[0].Span;
            bool isWhole = double.IsFinite(Kernel.SumAbs(x));
            for (int s = 0; s < sums.Length; s++)
            {
                ReadOnlySpan<double> terms = results[s + 1].Span;
                double sum = isWhole ? Kernel.SumProd(terms, block.Trials) : 0;
                for (int i = isWhole ? x.Length : 0; i < x.Length; i++)
                {
                    sum += double.IsFinite(x[i]) ? terms[i] * block.Trials[i] : 0;
                }

                sums[s] += sum;
            }
        }
    }
}
