namespace VectorEngine.Regression;

/// <summary>A model's numbers, and how they turn a block of the design into linear predictors and probabilities.</summary>
internal sealed class Equations
{
    /// <param name="kind">The kind of model.</param>
    /// <param name="classes">How many classes there are.</param>
    /// <param name="layout">The design's layout.</param>
    /// <param name="parameters">Each equation's coefficients in turn, then any thresholds.</param>
    /// <param name="limit">For a separated logistic model: rows beyond the tolerance along this direction are certain.</param>
    public Equations(ModelKind kind, int classes, Layout layout, double[] parameters, StoredLimit? limit = null)
    {
        (Kind, Classes, Parameters, Limit, Count) = (kind, classes, parameters, limit, CountFor(kind, classes));
        Slots = new double[Count][];
        for (int e = 0; e < Count; e++)
        {
            Slots[e] = layout.ToSlots(parameters.AsSpan(e * layout.Columns, layout.Columns));
        }

        Thresholds = parameters[(Count * layout.Columns)..];
        Direction = limit is null ? null : layout.ToSlots(limit.Direction);
    }

    public ModelKind Kind { get; }

    public int Classes { get; }

    /// <summary>How many linear predictors a row has.</summary>
    public int Count { get; }

    public double[] Parameters { get; }

    public StoredLimit? Limit { get; }

    public double[][] Slots { get; }

    public double[] Thresholds { get; }

    public double[]? Direction { get; }

    public static int CountFor(ModelKind kind, int classes) => kind is ModelKind.Logistic or ModelKind.Ordinal ? 1 : classes - 1;

    /// <summary>The finite part of a linear predictor, or an infinity where the separating direction decides.</summary>
    public double AtLimit(double t, double along) => Math.Abs(along) <= Limit!.Tolerance || double.IsNaN(t) ? t : along * double.PositiveInfinity;

    /// <summary>A buffer for each class, with the linear predictors in those from 1 on. The separating direction is not applied.</summary>
    public ReadOnlySpan<Memory<double>> Predictors(Block block)
    {
        ReadOnlySpan<Memory<double>> t = block.Vectors(Classes);
        for (int e = 0; e < Count; e++)
        {
            block.MvMul(Slots[e], t[e + 1].Span);
        }

        if (!block.Offset.IsEmpty)
        {
            Kernel.VvAdd(t[1].Span, block.Offset.Span, t[1].Span);
        }

        return t;
    }

    public ReadOnlySpan<Memory<double>> Probabilities(Block block) => Probabilities(block, Predictors(block));

    /// <summary>Each class's probability. The predictors' buffers may be overwritten, but for the logistic model's.</summary>
    public ReadOnlySpan<Memory<double>> Probabilities(Block block, ReadOnlySpan<Memory<double>> t)
    {
        ReadOnlySpan<Memory<double>> p = Kind == ModelKind.LinearProbability ? t : block.Vectors(Classes);
        switch (Kind)
        {
            case ModelKind.LinearProbability:
                LinearLikelihood.Remainder(p);
                break;
            case ModelKind.Multinomial:
                MultinomialLikelihood.Softmax(block, t, p);
                break;
            default:
                Cumulative(t[1].Span, block.Vector(), p);
                break;
        }

        return p;
    }

    /// <summary>The same for one row, from its linear predictors.</summary>
    public void Probabilities(ReadOnlySpan<double> t, Span<double> p)
    {
        if (Kind == ModelKind.LinearProbability)
        {
            p[0] = 1 - Kernel.Sum(t);
            t.CopyTo(p[1..]);
        }
        else if (Kind == ModelKind.Multinomial)
        {
            double largest = 0;
            foreach (double value in t)
            {
                largest = Math.Max(largest, value);
            }

            for (int k = 0; k < p.Length; k++)
            {
                p[k] = Math.Exp((k == 0 ? 0 : t[k - 1]) - largest);
            }

            Kernel.VsMul(p, 1 / Kernel.Sum(p), p);
        }
        else
        {
            for (int k = 0; k < p.Length; k++)
            {
                p[k] = (k == p.Length - 1 ? 1 : Logistic(Cut(k) - t[0])) * (k == 0 ? 1 : Logistic(t[0] - Cut(k - 1))) * GapFactor(k);
            }
        }
    }

    public static double Logistic(double t)
    {
        double e = Math.Exp(-Math.Abs(t));
        return (t < 0 ? e : 1) / (1 + e);
    }

    /// <summary>The logistic model is the ordinal one with a single cut at 0.</summary>
    private double Cut(int k) => Kind == ModelKind.Logistic ? 0 : Thresholds[k];

    private double GapFactor(int k) => k == 0 || k == Classes - 1 ? 1 : OrdinalLikelihood.OneLessExp(Cut(k) - Cut(k - 1));

    /// <summary>σ(a) − σ(b) as the product σ(a)·σ(−b)·(1 − e^(b − a)), which keeps its digits in the tails.</summary>
    private void Cumulative(ReadOnlySpan<double> t, Span<double> buffer, ReadOnlySpan<Memory<double>> p)
    {
        p[0].Span.Fill(1);
        for (int k = 0; k < Classes - 1; k++)
        {
            Kernel.VsAdd(t, -Cut(k), buffer);
            Kernel.Logit(buffer, p[k + 1].Span);
            Kernel.VsMul(buffer, -1, buffer);
            Kernel.Logit(buffer, buffer);
            Kernel.VsMul(buffer, GapFactor(k), buffer);
            Kernel.VvMul(p[k].Span, buffer, p[k].Span);
        }
    }
}
