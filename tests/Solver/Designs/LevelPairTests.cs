namespace VectorEngine.Tests;

public class LevelPairTests
{
    // The first table is kept as bits, and the second as a list.
    [Theory]
    [InlineData(50, 40)]
    [InlineData(5000, 4000)]
    public void Pairs_that_were_met_in_parts_are_numbered_in_order_and_found_again(int wideLevels, int narrowLevels)
    {
        var random = new Random(1);
        int[] wide = [.. Enumerable.Range(0, 900).Select(_ => random.Next(30) * (wideLevels / 30))],
            narrow = [.. wide.Select(_ => random.Next(40) * (narrowLevels / 40))],
            found = new int[wide.Length];
        long[] keys = [.. wide.Zip(narrow, (w, n) => ((long)w * narrowLevels) + n)];
        LevelPairs first = LevelPairs.Of([narrowLevels, wideLevels], 0, 1),
            later = LevelPairs.Of([narrowLevels, wideLevels], 0, 1);

        later.Note([wideLevels - 1], [narrowLevels - 1]);
        later.Clear();
        first.Note(wide.AsSpan(..400), narrow.AsSpan(..400));
        later.Note(wide.AsSpan(400..), narrow.AsSpan(400..));
        first.Merge(later);
        long[] numbered = first.Number();
        first.Find(wide, narrow, found);

        Assert.Equal(keys.Distinct().Order(), numbered);
        Assert.Equal(keys, found.Select(cell => numbered[cell]));
    }
}
