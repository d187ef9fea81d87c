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

    [Theory]
    [MemberData(nameof(Formulas))]
    public void Sums_by_key_have_every_entry_of_the_rows_but_the_dense_ones(string formula)
    {
        using var problem = new Problem(SparseTests.Rows(4), formula);
        using var scratch = new Scratch(problem.X.Length);
        (Layout layout, Block block) = (problem.Design.Layout, Whole(problem, scratch));
        double[] r = new Random(1).Normals(problem.X.Length);
        int[] rows = [3, 4, 9, 20, 21];
        long[] keys = [.. rows.Select(row => (long)(row % 2) * layout.SlotCount)];
        var sums = new KeySums();

        Array.ForEach(layout.Submatrices, part => part.SumProdByKey(block, r, rows, keys, sums));

        double[] table = Vectors.Spread(sums.Values, [.. sums.Keys.Select(key => (int)key)], 2 * layout.SlotCount);
        foreach (IGrouping<int, int> own in rows.GroupBy(row => row % 2))
        {
            Close(
                layout.Slots.Select((_, j) => layout.IsDense(j) ? 0 : own.Sum(i => r[i] * problem.X[i][j])),
                layout.ToColumns(table.AsSpan(own.Key * layout.SlotCount))
            );
        }
    }

    [Theory]
    [MemberData(nameof(Formulas))]
    public void Copied_rows_are_the_rows_times_their_signs(string formula)
    {
        using var problem = new Problem(SparseTests.Rows(4), formula);
        using var scratch = new Scratch(problem.X.Length);
        (Layout layout, Block block) = (problem.Design.Layout, Whole(problem, scratch));
        (int[] rows, double[] signs) = ([7, 7, 2, 30], [1, -1, 0, -1]);
        Block copy = block.Beside(problem.Design, scratch);
        copy.MoveTo(0, rows.Length);

        Array.ForEach(layout.Submatrices, part => part.CopyRows(block, rows, signs, copy, 0));

        Assert.All(rows, (row, i) =>
            Close(Vectors.Times(problem.X[row], signs[i]), FetchedRow.Of(copy, i).Spread(layout))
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

    [Fact]
    public void Selected_columns_give_the_predictor_of_their_restated_coefficients()
    {
        using var problem = new Problem(SparseTests.Rows(4), "y ~ x + z + h");
        var selected = new SelectedDesign(problem.Design, [0, 2, 3]);
        double[] beta = [0.5, -1, 2],
            restated = selected.CoefficientsFor(problem.Design, beta);
        Close(
            problem.X.Select(row => Problem.Dot(row, restated)),
            FetchedRows
                .Of(selected, [0], problem.X.Length, Problem.Execution)
                .Select(row => Problem.Dot(row.Spread(selected.Layout), beta))
        );
    }

    private static Block Whole(Problem problem, Scratch scratch)
    {
        var block = new Block(problem.Design, new Partition(problem.Table, 0), scratch, Problem.Execution);
        block.MoveTo(0, problem.X.Length);
        problem.Design.Fill(block);
        return block;
    }
}
