namespace VectorEngine.Tests;

public class RecordTests
{
    private interface INamed
    {
        string Name { get; }
    }

    private interface IAged : INamed
    {
        int Age { get; }
    }

    [Fact]
    public void Public_fields_are_columns_and_a_member_declared_again_hides_the_inherited_one() =>
        Assert.Equal("Age:T=old Name:T=Ann Score:N=0.5", DataSources.FromRecords([new Elder()]).Dump());

    [Fact]
    public void An_interface_has_the_columns_that_it_inherits() =>
        Assert.Equal("Name:T=Ann Age:N=7", DataSources.FromRecords<IAged>([new Person()]).Dump());

    [Fact]
    public void A_tuple_of_any_length_has_a_column_for_each_item()
    {
        Assert.Equal("Item1:N=1| Item2:T=a|", DataSources.FromRecords<(int, string)?>([(1, "a"), null]).Dump());
        Assert.EndsWith(
            "Item8:N=8 Item9:B=TRUE",
            DataSources.FromRecords([(1, 2, 3, 4, 5, 6, 7, 8, true)]).Dump(),
            StringComparison.Ordinal
        );
        Assert.Equal("Item1:N=1", DataSources.FromRecords([Tuple.Create(1)]).Dump());
    }

    [Fact]
    public void A_type_without_members_is_refused()
    {
        Refused(() => DataSources.FromRecords([1.5]), "Double", "no public property or field");
        Refused(() => DataSources.FromRecords<object>([new Person()]), "Object");
    }

    [Fact]
    public void The_extremes_of_64_bit_integers_are_values() =>
        Assert.Equal(
            "Item1:N=-9223372036854775808|9223372036854775807| Item2:N=18446744073709551615|0|",
            DataSources
                .FromRecords<(long?, ulong?)>([(long.MinValue, ulong.MaxValue), (long.MaxValue, 0), (null, null)])
                .Dump()
        );

    [Fact]
    public void A_float32_keeps_its_own_spelling() =>
        Assert.Equal("Item1:N=0.1|", DataSources.FromRecords<ValueTuple<float?>>([new(0.1f), new(null)]).Dump());

    private class Person : IAged
    {
        public double Score = 0.5;

        public int Age { get; } = 7;

        public string Name { get; } = "Ann";

        public ReadOnlySpan<char> Initial => Name.AsSpan(0, 1);
    }

    private sealed class Elder : Person
    {
        public new string Age { get; } = "old";
    }
}
