using System.IO.Compression;
using System.Text;

namespace VectorEngine.Tests;

public class CsvLayoutTests
{
    private const string Rows = "id,y,x\na,0,1\nb,1,2\nc,0,2\nd,1,1\n";

    [Theory]
    [InlineData("1,a\n2,b\n", "column1:N=1|2 column2:T=a|b")]
    [InlineData("1,5;a\n2,5;b\n", "column1:N=1.5|2.5 column2:T=a|b")]
    [InlineData(",1\n2,1\n", "column1:N=|2 column2:N=1|1")]
    [InlineData("A title\n\n1,2\n3,4\n", "column1:N=1|3 column2:N=2|4")]
    [InlineData("sep=;\n1;2\n", "column1:N=1 column2:N=2")]
    [InlineData("\uFEFFa\nb\n", "column1:T=a|b")]
    [InlineData("1,,,\n1,2,3,4\n", "column1:N=1|1 column2:N=|2 column3:N=|3 column4:N=|4")]
    public void Without_a_header_every_row_is_data(string text, string expected) =>
        Assert.Equal(expected, Data.Source(text, new() { HasHeader = false }).Dump());

    [Fact]
    public void Without_a_header_lines_keep_their_numbers() =>
        Refused(
            () => Data.Source("x y\n1,2\n3\n4,5\n", new() { HasHeader = false, SkipLines = 1 }).Dump(),
            "line 3",
            "most rows"
        );

    [Theory]
    [InlineData("1,0\n0,1\n1,1\n", true)]
    [InlineData("39,Clerk,yes\n50,Chef,no\n", true)]
    [InlineData("?,5%,yes\n50,6%,no\n", true)]
    [InlineData("p,x,s\ne,x,y\np,b,s\n", true)]
    [InlineData("0,1,2\n5,6,1\n", false)]
    [InlineData("town,2019,2020\na,1,2\n", false)]
    [InlineData("y,5,10\n0,1,2\n", false)]
    [InlineData("y,x\nn,a\ny,b\n", false)]
    public void A_header_that_looks_like_data_names_the_option(string text, bool looksLikeData)
    {
        const string Option = "CsvOptions.HasHeader = false";
        using Table table = Data.Source(text).ToTable();
        Assert.Equal(looksLikeData, table.Columns[0].Facts.ReadingWarning?.Contains(Option) == true);
        Assert.Equal(looksLikeData, Refused(() => Data.Source(text).ToTable(["column9"])).Contains(Option));
        Refused(() => Data.Source("1,1\n0,1\n").Dump(), Option);
    }

    [Theory]
    [InlineData("Total,2,6\n", 1)]
    [InlineData("\n\nSum: 5\" of it\r\n,,\r\n \r\nSource; a, b, c, d\r\n\r\n\u001A", 2)]
    [InlineData("one\rtwo\rthree", 3)]
    public void A_footer_is_left_out_however_the_text_comes(string footer, int lines)
    {
        string expected = Data.Source(Rows).Dump();
        var options = new CsvOptions { SkipFooterLines = lines };
        foreach (int? size in new int?[] { null, 1, 5 })
        {
            using Swap chunks = Swap.ChunkBytes(size);
            Assert.Equal(expected, Data.Source(Rows + footer, options).Dump());
            Assert.Equal(expected, Data.Source(Gzip(Encoding.Unicode.GetBytes(Rows + footer)), options).Dump());
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(60_000)]
    [InlineData(100_000)]
    public void A_footer_may_be_longer_than_any_buffer(int lines)
    {
        string text = "x\r\n" + string.Concat(Enumerable.Range(0, 100_000).Select(i => $"{i}\r\n"));
        using Table table = Data.Source(text, new() { SkipFooterLines = lines }).ToTable();
        Assert.Equal(Enumerable.Range(0, 100_000 - lines).Select(i => (double)i), table["x"].Values());
        Refused(() => Data.Source(text, new() { SkipFooterLines = int.MaxValue }).Dump(), "CsvOptions.SkipFooterLines");
    }

    [Theory]
    [InlineData("4 rows\n")]
    [InlineData("Printed by A, B, C, D\n")]
    [InlineData(",Total,6\n")]
    [InlineData("Total,2,6\n")]
    public void A_footer_that_cannot_be_read_names_the_option(string footer) =>
        Refused(
            () => LogisticRegression.Fit(Data.Source(Rows + footer), "y ~ x"),
            "line 6",
            "CsvOptions.SkipFooterLines"
        );

    [Theory]
    [InlineData("Total,1,6\n", true)]
    [InlineData("GRAND TOTAL:,,6", true)]
    [InlineData("Source: the bank,,\n\n", true)]
    [InlineData("e,,\n", false)]
    [InlineData("Totnes,1,3\n", false)]
    public void A_footer_that_passes_for_a_row_gets_a_warning(string footer, bool warns)
    {
        foreach (int? size in new int?[] { null, 3 })
        {
            using Swap chunks = Swap.ChunkBytes(size);
            LogisticFit fit = LogisticRegression.Fit(Data.Source(Rows + footer), "y ~ x");
            Assert.Equal(
                warns,
                fit.Warnings.Any(w => w.Contains("Line 6 ") && w.Contains("CsvOptions.SkipFooterLines"))
            );
        }
    }

    [Fact]
    public void A_label_that_other_rows_have_is_no_footer() =>
        Assert.Empty(
            LogisticRegression
                .Fit(Data.Source(Rows.Replace("a,", "Total,").Replace("\nd,", "\nTotal,")), "y ~ x")
                .Warnings
        );

    [Fact]
    public void Input_without_rows_yields_one_empty_batch_with_types()
    {
        ColumnRequest[] columns = [new("a", ReadAs.Number), new("b", ReadAs.Text), new("c", ReadAs.Verbatim)];
        using Table batch = Assert.Single(Data.Source("a,b,c\n\n").Read(new(columns, Execution.Of(1))));
        Assert.Equal("a:N= b:T= c:T=", batch.Dump());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(512)]
    [InlineData(100_000)]
    public void Gzip_may_be_padded_with_zeros_but_with_nothing_else(int zeros)
    {
        byte[] whole = Gzip(Encoding.UTF8.GetBytes(Rows)),
            padding = new byte[zeros];
        Assert.Equal(Data.Source(Rows).Dump(), Data.Source([.. whole, .. padding]).Dump());
        Assert.Equal(Data.Source(Rows).Dump(), Data.Source([.. whole, .. Gzip([]), .. padding]).Dump());
        Refused(() => Data.Source([.. whole, .. padding, .. whole]).Dump(), "damaged");
        Refused(() => Data.Source([.. whole, 7, .. padding]).Dump(), "damaged");
        Assert.All(Enumerable.Range(3, whole.Length - 6), length =>
            Refused(() => Data.Source([.. whole[..length], .. padding]).Dump(), "cut short")
        );
    }

    private static byte[] Gzip(byte[] bytes)
    {
        var stream = new MemoryStream();
        using (var gzip = new GZipStream(stream, CompressionLevel.Optimal))
        {
            gzip.Write(bytes);
        }

        return stream.ToArray();
    }
}
