namespace VectorEngine.Columnar.Reducing;

/// <summary>The sum and the count, and so the mean.</summary>
internal struct RunningTotal : IRunning<RunningTotal>
{
    private double sum;
    private long count;

    public readonly long Count => count;

    [MethodImpl(Compile.Inline)]
    public void Add(double x)
    {
        if (!double.IsNaN(x))
        {
            sum += x;
            count++;
        }
    }

    public void Add(ReadOnlySpan<double> x, Scratch scratch)
    {
        (double more, long known) = (Kernel.Sum(x), x.Length);
        if (double.IsNaN(more))
        {
            Span<double> room = scratch.Doubles(x.Length).Span;
            FormulaKernel.Apply<IsMissing>(x, x, x, room);
            known -= (long)Kernel.Sum(room);
            FormulaKernel.Apply<FirstKnown>(x, [0], x, room);
            more = Kernel.Sum(room);
        }

        (sum, count) = (sum + more, count + known);
    }

    public void Merge(in RunningTotal later) => (sum, count) = (sum + later.sum, count + later.count);

    public readonly double Read(Statistic statistic) =>
        statistic switch
        {
            Statistic.Sum => sum,
            Statistic.Count => count,
            _ => sum / count,
        };
}

/// <summary>The least and the greatest value.</summary>
internal struct RunningRange : IRunning<RunningRange>
{
    private double least,
        greatest;
    private bool hasAny;

    [MethodImpl(Compile.Inline)]
    public void Add(double x)
    {
        if (!hasAny)
        {
            (least, greatest, hasAny) = (x, x, !double.IsNaN(x));
        }
        else if (x < least)
        {
            least = x;
        }
        else if (x > greatest)
        {
            greatest = x;
        }
    }

    [MethodImpl(Compile.Hot)]
    public void Add(ReadOnlySpan<double> x, Scratch scratch)
    {
        // Soon nearly every vector lies within the range so far.
        int done = 0;
        foreach (Vector<double> values in MemoryMarshal.Cast<double, Vector<double>>(x))
        {
            if (!hasAny || Vector.LessThanAny(values, new(least)) || Vector.GreaterThanAny(values, new(greatest)))
            {
                AddEach(x.Slice(done, Vector<double>.Count));
            }

            done += Vector<double>.Count;
        }

        AddEach(x[done..]);
    }

    public void Merge(in RunningRange later) => AddEach([later.Read(Statistic.Min), later.Read(Statistic.Max)]);

    public readonly double Read(Statistic statistic) =>
        !hasAny ? double.NaN
        : statistic == Statistic.Min ? least
        : greatest;

    [MethodImpl(Compile.Inline)]
    private void AddEach(ReadOnlySpan<double> x)
    {
        foreach (double value in x)
        {
            Add(value);
        }
    }
}

/// <summary>
/// The variance, by Welford's update and Chan's merge. The mean is held as a distance from one of the values, so that
/// data far from zero, such as times, loses no digits to it.
/// </summary>
internal struct RunningSpread : IRunning<RunningSpread>
{
    private double count,
        origin,
        mean,
        squares;

    [MethodImpl(Compile.Inline)]
    public void Add(double x)
    {
        if (!double.IsNaN(x))
        {
            origin = count == 0 ? x : origin;
            double gap = x - origin - mean;
            mean += gap / ++count;
            squares += gap * (x - origin - mean);
        }
    }

    public void Add(ReadOnlySpan<double> x, Scratch scratch)
    {
        int first = 0;
        while (first < x.Length && double.IsNaN(x[first]))
        {
            first++;
        }

        if (first == x.Length)
        {
            return;
        }

        // An infinity would pass for a missing value once another is taken from it.
        RunningTotal gaps = default,
            squared = default;
        Span<double> room = scratch.Doubles(x.Length).Span;
        Kernel.VsAdd(x, double.IsFinite(x[first]) ? -x[first] : 0, room);
        gaps.Add(room, scratch);
        double middle = gaps.Read(Statistic.Mean);
        Kernel.VsAdd(room, -middle, room);
        Kernel.VvMul(room, room, room);
        squared.Add(room, scratch);
        Merge(
            new()
            {
                count = gaps.Count,
                origin = x[first],
                mean = middle,
                squares = double.IsFinite(middle) ? squared.Read(Statistic.Sum) : double.NaN,
            }
        );
    }

    public void Merge(in RunningSpread later)
    {
        if (count == 0)
        {
            this = later;
        }
        else if (later.count > 0)
        {
            double gap = later.origin - origin + (later.mean - mean),
                share = later.count / (count + later.count);
            squares += later.squares + (gap * gap * count * share);
            mean += gap * share;
            count += later.count;
        }
    }

    public readonly double Read(Statistic statistic) => count > 1 ? squares / (count - 1) : double.NaN;
}
