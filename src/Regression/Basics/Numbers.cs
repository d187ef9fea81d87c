namespace VectorEngine.Regression.Basics;

/// <summary>Numbers as a summary prints them, the same in every culture.</summary>
internal static class Numbers
{
    public static string Significant(double? value, int digits = 5) =>
        value is not double x ? ""
        : x != 0 && Math.Abs(x) is < 1e-4 or >= 1e7
            ? x.ToString($"0.{new string('#', digits - 1)}e+00", CultureInfo.InvariantCulture)
        : (x + 0.0).ToString(
            $"G{Math.Max(digits, x == 0 ? 0 : (int)Math.Log10(Math.Abs(x) + 0.5) + 1)}",
            CultureInfo.InvariantCulture
        );

    public static string Fixed(double? value, int decimals) =>
        value is not double x ? ""
        : Math.Abs(x) >= 1e12 ? Significant(x)
        : x.ToString($"F{decimals}", CultureInfo.InvariantCulture);

    /// <summary>A count, which weights can make fractional.</summary>
    public static string Count(double? value) =>
        value is not double x ? ""
        : Math.Abs(x) >= 1e15 || Math.Abs(x) < 1 ? Significant(x, 3)
        : x.ToString("#,0.##", CultureInfo.InvariantCulture);

    public static string P(double? p) => p < 1e-300 ? "<1e-300" : Significant(p, 3);

    public static string Test(ChiSquareTest test) => Test(test.ChiSquare, test.Df, test.P);

    public static string Test(double? chiSquare, int? df, double? p) =>
        $"{Fixed(chiSquare, 3)} on {Count(df)} df, p {(p < 1e-300 ? "< 1e-300" : $"= {P(p)}")}";
}
