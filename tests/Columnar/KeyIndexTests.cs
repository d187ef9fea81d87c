using CsCheck;

namespace VectorEngine.Tests;

public class KeyIndexTests
{
    // Close keys are looked up by place, and scattered ones by a hash. A list may pass from one to the other.
    private static readonly Gen<long[]> Lists = Gen.OneOf(
        Gen.Long[-50, 300].Array[0, 500],
        Gen.Long[1_000_000, 1_002_000].Array[0, 500],
        Gen.OneOf(Gen.Long[0, 9000], Gen.Long[long.MinValue + 1, long.MaxValue]).Array[0, 500]
    );

    [Fact]
    public void Keys_are_numbered_in_order_of_first_appearance() => ForAll(Lists, 200, keys =>
        {
            var index = new KeyIndex();
            long[] distinct = [.. keys.Distinct()];
            Assert.Equal(keys.Select(key => Array.IndexOf(distinct, key)), keys.Select(index.Add).ToArray());
            Assert.Equal(distinct, index.Keys);
            Assert.All(keys, key => Assert.Equal(Array.IndexOf(distinct, key - 1), index.Find(key - 1)));
        });

    [Fact]
    public void A_key_of_a_given_list_is_found_at_its_last_place() => ForAll(Lists, 200, keys =>
        {
            var index = KeyIndex.Of(keys);
            Assert.All(keys.Concat(keys.Select(key => key - 1)), key =>
                Assert.Equal(Array.LastIndexOf(keys, key), index.Find(key))
            );
        });

    [Fact]
    public void Each_number_has_its_own_key_but_for_the_two_zeros_and_the_NaNs()
    {
        double[] sorted =
        [
            double.NegativeInfinity,
            -1e300,
            -(1L << 51),
            -2,
            -double.Epsilon,
            0,
            double.Epsilon,
            0.5,
            1,
            (1L << 51) - 1,
            1L << 51,
            double.PositiveInfinity,
        ];
        var index = new KeyIndex();
        Array.ForEach([.. sorted.Reverse(), -0.0], value => index.Add(KeyIndex.KeyOf(value)));
        Assert.Equal(sorted, index.SortedValues());
        Assert.All([double.NaN, -double.NaN], value => Assert.Equal(KeyIndex.OfMissing, KeyIndex.KeyOf(value)));
    }
}
