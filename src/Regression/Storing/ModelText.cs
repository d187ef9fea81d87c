namespace VectorEngine.Regression.Storing;

/// <summary>Reads a model file's bytes, and stops early at what is plainly not one.</summary>
internal static class ModelText
{
    private const int PieceBytes = 1 << 16;

    // UTF-32's little-endian mark starts with UTF-16's.
    private static Encoding[] Wide =>
        [Encoding.UTF32, Encoding.Unicode, Encoding.BigEndianUnicode, new UTF32Encoding(true, true)];

    public static string TooLarge =>
        $"it is larger than {Show.Count(Limits.ModelFileBytes >> 20)} MB, which is the limit.";

    /// <summary>The stream as UTF-8, whichever byte-order mark an editor or a shell gave it.</summary>
    public static ReadOnlyMemory<byte> Read(Stream stream, string name)
    {
        InputException Refusal(string reason) => new($"Cannot read the model in {name}: {reason}");
        byte[] piece = new byte[PieceBytes];
        int read = stream.ReadAtLeast(piece, PieceBytes, throwOnEndOfStream: false);
        Encoding? wide = piece[0] is 0 or >= 0xFE
            ? Array.Find(Wide, e => piece.AsSpan(0, read).StartsWith(e.Preamble))
            : null;
        Encoding encoding = wide ?? Encoding.UTF8;
        int mark = piece.AsSpan(0, read).StartsWith(encoding.Preamble) ? encoding.Preamble.Length : 0;
        if (read == mark)
        {
            throw Refusal("it is empty.");
        }

        if (encoding.GetString(piece, mark, read - mark).AsSpan().TrimStart() is not ([] or ['{', ..]))
        {
            throw Refusal("it is not a model file, which is JSON.");
        }

        long expected = stream.CanSeek ? read + Math.Max(0, stream.Length - stream.Position) : read;
        using var bytes = new MemoryStream(expected <= Limits.ModelFileBytes ? (int)expected : throw Refusal(TooLarge));
        for (; read > 0; read = stream.Read(piece))
        {
            bytes.Write(piece, 0, bytes.Length + read <= Limits.ModelFileBytes ? read : throw Refusal(TooLarge));
        }

        int length = (int)bytes.Length - mark;
        return wide is null
            ? bytes.GetBuffer().AsMemory(mark, length)
            : Encoding.Convert(wide, Encoding.UTF8, bytes.GetBuffer(), mark, length);
    }
}
