namespace VectorEngine.Columnar.Columns;

/// <summary>Widens the common narrow types to float64 a vector at a time.</summary>
internal static class Widening
{
    /// <summary>Converts as many leading values as it can, and returns how many.</summary>
    [MethodImpl(Compile.Hot)]
    public static int Vectors<T>(ReadOnlySpan<T> values, Span<double> target)
        where T : unmanaged
    {
        Span<Vector<double>> wide = MemoryMarshal.Cast<double, Vector<double>>(target);
        int done = 0;
        if (typeof(T) == typeof(float))
        {
            foreach (Vector<float> v in MemoryMarshal.Cast<T, Vector<float>>(values))
            {
                (wide[done++], wide[done++]) = (Vector.WidenLower(v), Vector.WidenUpper(v));
            }
        }
        else if (typeof(T) == typeof(int))
        {
            foreach (Vector<int> v in MemoryMarshal.Cast<T, Vector<int>>(values))
            {
                (wide[done++], wide[done++]) = (
                    Vector.ConvertToDouble(Vector.WidenLower(v)),
                    Vector.ConvertToDouble(Vector.WidenUpper(v))
                );
            }
        }

        return done * Vector<double>.Count;
    }
}
