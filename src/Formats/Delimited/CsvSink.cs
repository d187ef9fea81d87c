using System.Buffers;
using System.Globalization;
using nietras.SeparatedValues;

namespace VectorEngine.Formats;

/// <summary>Writes batches as delimited text, the same in every culture, with every number exact.</summary>
internal static class CsvSink
{
    private static readonly SearchValues<char> NumberParts = SearchValues.Create("0123456789.,");

    public static void Write(IReadOnlyList<string> names, IEnumerable<Table> batches, Stream stream, char separator, bool rawText, CancellationToken cancellation)
    {
        // The first batch comes first, so that a source that fails at once leaves no header behind.
        using IEnumerator<Table> each = batches.GetEnumerator();
        bool any = each.MoveNext();
        using var text = new StreamWriter(stream, TextBytes.Utf8Text, 1 << 16, leaveOpen: true) { NewLine = "\n" };
        using SepWriter writer = new SepWriterOptions(new Sep(separator)) { WriteHeader = false, Escape = true }.To(text, leaveOpen: true);
        using (SepWriter.Row header = writer.NewRow())
        {
            for (int j = 0; j < names.Count; j++)
            {
                header[j].Set(Inert(names[j]));
            }
        }

        for (; any; any = each.MoveNext())
        {
            using Table batch = each.Current;
            for (long i = 0; i < batch.RowCount; i++)
            {
                using SepWriter.Row row = writer.NewRow();
                for (int j = 0; j < names.Count; j++)
                {
                    string cell = batch.Columns[j].GetText(i) ?? "";
                    row[j].Set(batch.Columns[j].Kind == ColumnKind.Text ? Inert(cell) : cell);
                }
            }
        }
    }

    /// <summary>Puts an apostrophe before text that a spreadsheet would run as a formula. A signed number is none.</summary>
    private static string Inert(string text) =>
        text is ['\t' or '\r', ..] || (text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@' or '＝' or '＋' or '－' or '＠', ..] && !IsSignedNumber(text)) ? "'" + text : text;

    private static bool IsSignedNumber(string text) =>
        text is ['+' or '-', >= '0' and <= '9' or '.', ..] && (!text.AsSpan(1).ContainsAnyExcept(NumberParts) || double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _));
}
