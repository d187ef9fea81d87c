namespace VectorEngine.Solver.Algebra;

/// <summary>A sum for each key that occurs.</summary>
internal sealed class KeySums
{
    private readonly KeyIndex numbers = new();
    private double[] sums = [];

    public IReadOnlyList<long> Keys => numbers.Keys;

    public ReadOnlySpan<double> Values => sums.AsSpan(0, Keys.Count);

    [MethodImpl(Compile.Inline)]
    public void Add(long key, double value)
    {
        int number = numbers.Add(key);
        if (number == sums.Length)
        {
            Array.Resize(ref sums, (2 * number) + 16);
        }

        sums[number] += value;
    }
}
