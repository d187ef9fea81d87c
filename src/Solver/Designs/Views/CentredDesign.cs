namespace VectorEngine.Solver.Designs.Views;

/// <summary>
/// Subtracts a typical value from each dense column that lies far from zero. The intercept absorbs it.
/// </summary>
internal sealed class CentredDesign : DerivedDesign
{
    private readonly Shift[] centres;

    private CentredDesign(Design inner, Shift[] centres)
        : base(inner, inner.Layout) => this.centres = centres;

    /// <summary>The design itself if no column needs it, so that ordinary columns are read in place.</summary>
    public static Design Of(Design design, Execution execution)
    {
        if (!design.Layout.HasIntercept)
        {
            return design;
        }

        var samples = RowSamples.Of(design, execution);
        List<Shift> centres = [];
        for (int j = 1; j < design.Columns; j++)
        {
            if (design.Layout.IsDense(j) && samples.FarCentre(j) is not 0 and double centre)
            {
                centres.Add(new Shift(j, centre));
            }
        }

        return centres.Count == 0 ? design : new CentredDesign(design, [.. centres]);
    }

    /// <summary>What was subtracted from each column of a design from <see cref="Of"/>.</summary>
    public static double[] Centres(Design design)
    {
        double[] all = new double[design.Columns];
        foreach ((int column, double centre) in (design as CentredDesign)?.centres ?? [])
        {
            all[column] = centre;
        }

        return all;
    }

    public override double[][] InnerCoefficients(double[][] rows, int length)
    {
        Array.ForEach(centres, c => Kernel.AddScaled(rows[c.Column], -c.Centre, rows[0]));
        return rows;
    }

    public override double[][] InnerColumns(double[][] columns, int length)
    {
        Array.ForEach(centres, c => Kernel.AddScaled(columns[0], c.Centre, columns[c.Column]));
        return columns;
    }

    public override double[] FromInner(double[] beta) =>
        [beta[0] + centres.Sum(c => c.Centre * beta[c.Column]), .. beta.AsSpan(1)];

    public override double[] GradientFromInner(double[] gradient)
    {
        double[] centred = [.. gradient];
        Array.ForEach(centres, c => centred[c.Column] -= c.Centre * gradient[0]);
        return centred;
    }

    protected override void Change(Block block)
    {
        foreach ((int column, double centre) in centres)
        {
            ref ReadOnlyMemory<double> x = ref block.Dense[Layout.Slots[column] - Layout.FirstDense];
            Memory<double> centred = block.Scratch.Doubles(block.Rows);
            Kernel.VsAdd(x.Span, -centre, centred.Span);
            x = centred;
        }
    }

    [Travels]
    private sealed record Shift(int Column, double Centre);
}
