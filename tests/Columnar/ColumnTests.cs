using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace VectorEngine.Tests;

public class ColumnTests
{
    [Fact]
    public void Wrapping_makes_no_copy_and_keeps_the_type()
    {
        double[] doubles = [1, 2];
        float[] floats = [.. Enumerable.Range(0, 37).Select(i => i / 4f)];
        using Column first = Column.Wrap(doubles),
            second = Column.Wrap(floats);
        (doubles[1], floats[36]) = (5, float.NaN);
        Assert.Equal([1, 5], first.Values());
        Assert.Equal(floats.Select(x => (double)x), second.Values());
        Assert.Equal(37 * sizeof(float), second.Segments[0].Bytes);
        Assert.Null(second.GetText(36));
    }

    [Fact]
    public void Long_integers_print_without_the_rounding_of_float64()
    {
        using Column ids = Column.Wrap(new[] { 9007199254740993 });
        Assert.Equal("9007199254740993", ids.GetText(0));
    }

    [Fact]
    public unsafe void Pooled_memory_is_aligned_to_64_bytes()
    {
        for (int length = 1; length < 100_000; length = (3 * length) + 1)
        {
            using Lease<double> lease = ColumnPool.Shared.Rent<double>(length);
            Assert.Equal(0u, (nuint)Unsafe.AsPointer(ref MemoryMarshal.GetReference(lease.Span)) % 64);
        }
    }

    [Fact]
    public unsafe void Pieces_of_an_arena_are_aligned_and_apart_and_outlive_it_and_each_other()
    {
        using Swap leaks = Swap.NoLeaks();
        Lease<double>[] pieces;
        using (var arena = new Arena(frugal: false))
        {
            pieces = [.. Enumerable.Range(0, 60).Select(i => arena.Rent<double>(i == 30 ? 5 : 3000 + (37 * i)))];
        }

        Assert.All(pieces, (piece, i) => piece.Span.Fill(i));
        Assert.All(pieces, (piece, i) =>
        {
            Assert.Equal(0u, (nuint)Unsafe.AsPointer(ref MemoryMarshal.GetReference(piece.Span)) % 64);
            Assert.False(piece.Span.ContainsAnyExcept(i));
            piece.Dispose();
        });
    }

    [Fact]
    public void A_disposed_column_cannot_be_read_and_gives_its_memory_back_once()
    {
        using Swap leaks = Swap.NoLeaks();
        Column column = Column.From([1.0, 2]);
        column.Dispose();
        column.Dispose();
        Assert.Throws<ObjectDisposedException>(() => column[0]);
    }

    [Fact]
    public void A_column_can_be_longer_than_any_array()
    {
        // Views of one array stand in for 24 GiB of rows.
        double[] part = [.. Enumerable.Range(0, 1 << 20).Select(i => (double)i)];
        using var column = new Column(
            ColumnKind.Number,
            [.. Enumerable.Range(0, 3072).Select(_ => new MemorySegment<double>(part))]
        );
        double[] across = new double[2];
        column.CopyTo((3071L << 20) - 1, across);
        Assert.Equal(3L << 30, column.Length);
        Assert.Equal([(1 << 20) - 1, 0], across);
    }

    [Fact]
    public void Bad_tables_and_codes_are_refused()
    {
        Refused(
            () => new Table(("a", Column.Wrap(new double[2])), ("b", Column.Wrap(new double[3]))),
            "'b' has 3 rows"
        );
        Refused(
            () => new Table(("a", Column.Wrap(new double[2])), ("a", Column.Wrap(new double[2]))),
            "both named 'a'"
        );
        Assert.Throws<ArgumentException>(() => Column.Wrap(new[] { 0, 2 }, ["a", "b"]));
    }

    [Fact]
    public void Operators_work_on_whole_columns_of_any_type()
    {
        using Swap leaks = Swap.NoLeaks(),
            blocks = Swap.BlockRows(2);
        using Column x = Column.Wrap(new[] { 1, 2, 3 }),
            y = Column.Wrap(new[] { 2f, 4, 8 });
        using Column sum = Q.VvAdd(x, y),
            ratio = Q.VvDiv(x, y),
            twice = Q.VsMul(x, 2),
            t = Q.MvMul([x, y], [2, -1]);
        Assert.Equal([3, 6, 11], sum.Values());
        Assert.Equal([0.5, 0.5, 0.375], ratio.Values());
        Assert.Equal([0, 0, -2], t.Values());
        Assert.Equal((12, 34, 90), (Q.Sum(twice), Q.SumProd(x, y), Q.SumProd2(x, x, y)));
        Assert.Throws<ArgumentException>(() => Q.VvAdd(x, Column.Wrap(new double[2])));
    }

    [Fact]
    public void A_failed_write_leaves_the_old_file_and_nothing_else()
    {
        using var folder = new Folder();
        string path = folder.Write("model.json", "old");
        Assert.Throws<IOException>(() => AtomicFile.Write(path, stream =>
            {
                stream.Write(new byte[1 << 20]);
                throw new IOException("No space left on device");
            }));
        Assert.Equal("old", File.ReadAllText(path));
        Assert.Equal(["model.json"], folder.Names);
    }

    [Fact]
    public void The_slope_and_the_likelihood_of_a_column_are_the_formulas()
    {
        using Column t = Column.From([0, Math.Log(3)]),
            y = Column.From([0.0, 1]),
            slope = Q.Logit2(t);

        Close([0.25, 3.0 / 16], slope.Values());
        Close(Math.Log(0.5 * 0.75), Q.LogLikelihood(t, y));
    }

    [Fact]
    public void Levels_must_be_distinct() =>
        Assert.Throws<ArgumentException>(() => Column.Wrap(new[] { 0, 1 }, ["a", "a"]));

    [Fact]
    public void Numbers_as_text_keep_all_their_digits()
    {
        using Column ids = Column.Wrap(new[] { 1234567890123456701, 1234567890123456702, 7, 7 }),
            texts = Amendments.ToText(ids);

        Assert.Equal(["1234567890123456701", "1234567890123456702", "7", "7"], texts.Texts());
    }

    [Fact]
    public void Long_ids_keep_their_digits_beside_a_code_for_missing()
    {
        using Column ids = Column.Wrap(new[] { 1234567890123456701, -999 });
        using Column blanked = Amendments.Blank(ids, new MissingWords(["-999"]), null);

        Assert.Equal(["1234567890123456701", null], blanked.Texts());
    }
}
