using System.Runtime.CompilerServices;

namespace VectorEngine.Regression;

internal static class ExtendedProgram
{
    public static void Run(Program program, ReadOnlySpan<double> inputs, Span<ExtendedDouble> results) => program.Run(inputs, results);
}

internal sealed class KeyPlaces(long[] keys)
{
    private readonly KeyIndex index = KeyIndex.Of(keys);

    [MethodImpl(Compile.Inline)]
    public int Find(long key) => index.Find(key);
}

internal sealed class NumberSet
{
    private readonly KeyIndex index = new();

    public bool IsFull => index.Count > Limits.Levels;

    [MethodImpl(Compile.Inline)]
    public void Add(double value) => index.Add(KeyIndex.KeyOf(value));

    public double[] ToArray() => index.SortedValues();
}
