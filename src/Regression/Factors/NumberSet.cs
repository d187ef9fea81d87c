using System.Numerics;
using System.Runtime.CompilerServices;

namespace VectorEngine.Regression;

/// <summary>Distinct numbers. Small whole ones, as most codes are, take a bit each and no hashing.</summary>
internal sealed class NumberSet
{
    // Holds a date written as 20240131, in 4 MB.
    private const int MostBits = 1 << 25;

    private readonly HashSet<double> others = [];
    private ulong[] bits = new ulong[4];

    /// <summary>Whether there are too many for a factor, so that no more need be added.</summary>
    public bool IsFull => others.Count > Limits.Levels;

    [MethodImpl(Compile.Inline)]
    public void Add(double value)
    {
        long whole = double.ConvertToIntegerNative<long>(value);
        if (whole == value && (ulong)(whole >> 6) < (ulong)bits.Length)
        {
            bits[whole >> 6] |= 1UL << (int)whole;
        }
        else
        {
            AddOther(value);
        }
    }

    /// <summary>In ascending order.</summary>
    [MethodImpl(Compile.Hot)]
    public double[] ToArray()
    {
        List<double> values = [.. others];
        for (int w = 0; w < bits.Length; w++)
        {
            for (ulong word = bits[w]; word != 0; word &= word - 1)
            {
                values.Add((64 * w) + BitOperations.TrailingZeroCount(word));
            }
        }

        if (others.Count > 0)
        {
            values.Sort();
        }

        return [.. values];
    }

    private void AddOther(double value)
    {
        if (value is >= 0 and < MostBits && double.IsInteger(value))
        {
            Array.Resize(ref bits, (int)BitOperations.RoundUpToPowerOf2((uint)value + 1) / 64);
            bits[(int)value >> 6] |= 1UL << (int)value;
        }
        else
        {
            others.Add(value);
        }
    }
}
