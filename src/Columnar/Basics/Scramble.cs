namespace VectorEngine.Columnar.Basics;

/// <summary>
/// Numbers that look random but follow from a row's place alone, so that any thread gets the same ones.
/// </summary>
internal static class Scramble
{
    /// <summary>31 bits.</summary>
    public static int Of(long place, int seed)
    {
        ulong hash = ((ulong)place + ((ulong)(uint)seed << 32) + 1) * 0x9E3779B97F4A7C15;
        hash = (hash ^ (hash >> 30)) * 0xBF58476D1CE4E5B9;
        return (int)(((hash ^ (hash >> 27)) * 0x94D049BB133111EB) >> 33);
    }

    /// <summary>A number in [0, 1).</summary>
    public static double Uniform(long place, int seed) => Of(place, seed) / 2147483648.0;
}
