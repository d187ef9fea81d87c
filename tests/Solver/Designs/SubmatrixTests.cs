namespace VectorEngine.Tests;

/// <summary>What a block's kinds of column answer, against plain arithmetic on its rows.</summary>
[Trait("Layer", "Simd")]
public class SubmatrixTests
{
    public static TheoryData<string> Formulas => ["y ~ x + z", "y ~ g - 1", "y ~ x + g + h + region + factor(w) + g:z"];

    [Theory]
    [MemberData(nameof(Formulas))]
    public void A_block_multiplies_as_its_rows_do(string formula)
    {
        using var problem = new Problem(SparseTests.Rows(4), formula);
        Layout layout = problem.Design.Layout;
        double[] v = new Random(1).Normals(layout.Columns),
            u = new Random(2).Normals(layout.Columns),
            w = new Random(3).Normals(problem.X.Length);
        IEnumerable<double> Times(double[] beta) => problem.X.Select(row => Problem.Dot(row, beta));
        IEnumerable<double> ByColumn(Func<double[], double> of) => v.Select((_, j) => of(problem.Column(j)));
        double[] b = new double[layout.SlotCount],
            extents = [.. b],
            squares = [.. b],
            a = new double[layout.GramLength];
        double[] t = new double[w.Length],
            second = [.. t];

        using var scratch = new Scratch(w.Length);
        Block block = Whole(problem, scratch);
        block.SumProd(w, b, extents);
        block.SumSquares(w, squares);
        block.SumProd2(w, a);
        block.MvMulPairs(
            [.. layout.ToSlots(v).Zip(layout.ToSlots(u)).SelectMany(p => new[] { p.First, p.Second })],
            t,
            second
        );

        Close(Times(v), block.LinearPredictor(layout.ToSlots(v)).ToArray());
        Close([.. Times(v), .. Times(u)], [.. t, .. second]);
        Close(ByColumn(x => Problem.Dot(x, w)), layout.ToColumns(b));
        Close(ByColumn(x => x.Max(Math.Abs)), layout.ToColumns(extents));
        Close(ByColumn(x => Problem.Dot(x.Select(value => value * value), w)), layout.ToColumns(squares));
        Close(problem.GramTimes(w, v), layout.ToGram(a).Times(v));
        Close(
            problem.X.Select(row => row.Zip(v, (x, scale) => Math.Pow(x * scale, 2)).Sum()),
            block.SquaredLengths(layout.ToSlots(v)).ToArray()
        );
    }

    [Fact]
    public void Rows_share_a_key_exactly_when_their_entries_are_equal()
    {
        using var problem = new Problem(SparseTests.Rows(4), "y ~ w + h + region + region:w");
        using var scratch = new Scratch(problem.X.Length);
        string[] rows = Array.ConvertAll(problem.X, row => string.Join(' ', row));
        ulong[] keys = Whole(problem, scratch).Keys().ToArray();

        Assert.InRange(rows.Distinct().Count(), 10, rows.Length / 2);
        Assert.All(rows.Zip(keys).GroupBy(row => row.Second), same => Assert.Single(same.Distinct()));
        Assert.Equal(rows.Distinct().Count(), keys.Distinct().Count());
    }

    private static Block Whole(Problem problem, Scratch scratch)
    {
        var block = new Block(problem.Design, new Partition(problem.Table, 0), scratch, Problem.Execution);
        block.MoveTo(0, problem.X.Length);
        problem.Design.Fill(block);
        return block;
    }
}
