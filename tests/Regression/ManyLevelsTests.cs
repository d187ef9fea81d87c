namespace VectorEngine.Tests;

public sealed class ManyLevelsTests
{
    [Fact]
    public void A_factor_may_have_more_levels_than_a_dense_matrix_has_columns()
    {
        using Table table = Postcodes(30_000);
        Assert.Equal(30_001, FrameOf(table, "y ~ x + g").Columns);
        Assert.Equal(30_001, FrameOf(table, "y ~ x + factor(code)").Columns);
    }

    [Fact]
    public void Dense_methods_are_refused_by_name_on_so_many_levels()
    {
        using Table table = Postcodes(30_000);
        Refused(() => FrameOf(table, "y ~ g", new() { Firth = true }), "FitOptions.Firth", "20,000");
        Refused(() => FrameOf(table, "y ~ g", new() { Components = 2 }), "FitOptions.Components", "20,000");
        Refused(() => FrameOf(table, "y ~ g", new() { Model = ModelKind.LinearProbability }), "linear-probability");
    }

    private static Frame FrameOf(Table table, string formula, FitOptions options = null) => Frame.Of(
        table, new Formula(formula, table.Names, null, null, null), options ?? new(), false, Execution.Of(2, default));

    /// <summary>Four rows to a level, named as text in g and as a number in code.</summary>
    private static Table Postcodes(int levels)
    {
        var random = new Random(1);
        int[] codes = [.. Enumerable.Range(0, 4 * levels).Select(i => 10_000 + (3 * (i % levels)))];
        double[] x = random.Normals(codes.Length);
        return new Table(
            ("y", Column.Wrap(random.Outcomes(x.Length, i => x[i]))),
            ("x", Column.Wrap(x)),
            ("g", Column.From([.. codes.Select(code => $"p{code}")])),
            ("code", Column.Wrap(Array.ConvertAll(codes, code => (double)code))));
    }
}
