namespace VectorEngine.Columnar.Programs;

/// <summary>
/// Mantissa · 2^Exponent: a number that cannot overflow, so that huge inputs still give a predictor with the right
/// sign.
/// </summary>
internal readonly record struct ExtendedDouble(double Mantissa, double Exponent)
{
    public static ExtendedDouble Of(double value) =>
        double.IsInfinity(value) ? new(Math.Sign(value), 1e9) : Normalised(value, 0);

    public static ExtendedDouble operator *(ExtendedDouble a, ExtendedDouble b) =>
        Normalised(a.Mantissa * b.Mantissa, a.Exponent + b.Exponent);

    public static ExtendedDouble operator +(ExtendedDouble a, ExtendedDouble b)
    {
        double exponent =
            a.Mantissa == 0 ? b.Exponent
            : b.Mantissa == 0 ? a.Exponent
            : Math.Max(a.Exponent, b.Exponent);
        return Normalised(
            Shift(a.Mantissa, a.Exponent - exponent) + Shift(b.Mantissa, b.Exponent - exponent),
            exponent
        );
    }

    public static ExtendedDouble operator -(ExtendedDouble a, ExtendedDouble b) => a + (b * Of(-1));

    public ExtendedDouble Pow(double power)
    {
        if (Mantissa == 0 || double.IsNaN(Mantissa + power))
        {
            return Of(Mantissa == 0 && power >= 0 ? Math.Pow(0, power) : double.NaN);
        }

        double log = Math.Clamp(
                Math.Clamp(power, -1e100, 1e100) * (Math.Log2(Math.Abs(Mantissa)) + Exponent),
                -1e100,
                1e100
            ),
            whole = Math.Floor(log);
        return Normalised(Math.Pow(Math.Sign(Mantissa), power) * double.Exp2(log - whole), whole);
    }

    public double ToDouble() => Shift(Mantissa, Exponent);

    private static double Shift(double value, double exponent) =>
        Math.ScaleB(value, (int)Math.Clamp(exponent, -5000, 5000));

    private static ExtendedDouble Normalised(double value, double exponent) =>
        value == 0 || double.IsNaN(value)
            ? new(value, 0)
            : new(Math.ScaleB(value, -Math.ILogB(value)), exponent + Math.ILogB(value));
}
