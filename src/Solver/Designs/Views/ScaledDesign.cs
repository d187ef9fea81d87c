namespace VectorEngine.Solver.Designs.Views;

/// <summary>Multiplies each column by a scale. Powers of two change no digit.</summary>
internal sealed class ScaledDesign : DerivedDesign
{
    private readonly double[] slotScales;

    public ScaledDesign(Design inner, double[] scales)
        : base(inner, inner.Layout)
    {
        Scales = scales;
        slotScales = Vectors.Filled(Layout.SlotCount, 1);
        for (int j = 0; j < scales.Length; j++)
        {
            slotScales[Layout.Slots[j]] = scales[j];
        }
    }

    public double[] Scales { get; }

    /// <summary>The power of two that brings a size near 1; 1 for a size of 0 or one that is not finite.</summary>
    public static double ScaleFor(double size) =>
        size > 0 && double.IsFinite(size) ? Math.ScaleB(1, -Math.Clamp(Math.ILogB(size), -1020, 1020)) : 1;

    /// <summary>
    /// Scales the columns whose squares, or whose residuals' squares, could leave the range of float64; null if there
    /// are none.
    /// </summary>
    public static ScaledDesign? ForExtremes(Design design, double[] extents)
    {
        static bool IsExtreme(double extent) => extent is (> 0 and < 1e-60) or > 1e60;
        return Array.Exists(extents, IsExtreme)
            ? new ScaledDesign(design, Array.ConvertAll(extents, e => IsExtreme(e) ? ScaleFor(e) : 1))
            : null;
    }

    public override double[][] InnerCoefficients(double[][] rows, int length) =>
        [.. rows.Select((row, j) => Vectors.Times(row, Scales[j]))];

    public override double[][] InnerColumns(double[][] columns, int length) =>
        [.. columns.Select((column, j) => Vectors.Times(column, 1 / Scales[j]))];

    public override double[] FromInner(double[] beta) => [.. beta.Select((b, j) => b / Scales[j])];

    public override double[] GradientFromInner(double[] gradient) => [.. gradient.Select((b, j) => b * Scales[j])];

    protected override void Change(Block block)
    {
        foreach (Submatrix part in Layout.Submatrices)
        {
            part.Scale(block, slotScales);
        }
    }
}
