namespace VectorEngine.Regression.Analyses.Diagnostics;

/// <summary>How collinear a fit's columns are.</summary>
/// <param name="Vifs">For each of the design's columns, or 0 where it has none.</param>
/// <param name="Factors">For each of <see cref="ModelTerms.Factors"/>, its generalised VIF, as it is and adjusted.</param>
internal sealed record Inflations(Conditioning Conditioning, double[] Vifs, (double? Gvif, double? Adjusted)[] Factors)
{
    /// <summary>Null if the fit kept no basis.</summary>
    public static Inflations? Of(Fitted fitted)
    {
        if (fitted.Solution.Basis is not { Kept: [_, ..] kept } basis)
        {
            return null;
        }

        Frame frame = fitted.Frame;
        var collinearity = Collinearity.Of(basis, fitted.Execution);
        double kx = collinearity.DesignCondition();
        double? kw = fitted.Solution.Information is var (working, factor)
            ? Distributions.Finite(collinearity.InformationCondition(working, factor))
            : null;
        (double?, double?) OfFactor(Term term)
        {
            int[] columns = [.. kept.Where(j => j >= term.FirstColumn && j < term.FirstColumn + term.Columns)];
            double log = columns.Length > 0 ? collinearity.LogInflation(columns) : double.NaN;
            return (Distributions.Finite(Math.Exp(log)), Distributions.Finite(Math.Exp(log / (2 * columns.Length))));
        }

        double[] vifs = new double[frame.Columns];
        foreach (int column in kept.Where(column => column > 0 || !frame.Terms.HasIntercept))
        {
            vifs[column] = Distributions.Finite(collinearity.Inflation(column)) ?? 0;
        }

        var conditioning = new Conditioning
        {
            Kx = Distributions.Finite(kx),
            Kw = kw,
            Rwx = Distributions.Finite(kw / kx),
            Message = CollinearityAdvice.Message(frame, vifs, kx, kw, fitted.Execution),
        };
        return new(conditioning, vifs, [.. frame.Terms.Factors.Select(OfFactor)]);
    }
}
