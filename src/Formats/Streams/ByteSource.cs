namespace VectorEngine.Formats.Streams;

/// <summary>
/// Bytes whose start can be looked at: a file, which can be read many times, or a stream, which can be read once.
/// </summary>
internal sealed class ByteSource
{
    private const int HeadBytes = 512;

    private Stream? stream;

    private ByteSource(string name, Stream opened, bool owned, bool isFile)
    {
        byte[] head = new byte[HeadBytes];
        (Name, Head, IsFile) = (
            name,
            head.AsMemory(0, opened.ReadAtLeast(head, HeadBytes, throwOnEndOfStream: false)),
            isFile
        );
        Length = isFile ? opened.Length : 0;
        stream = isFile ? null : new JoinedStream(Head, opened, default, owned);
    }

    public string Name { get; }

    public ReadOnlyMemory<byte> Head { get; }

    public bool IsFile { get; }

    /// <summary>0 where it is not known.</summary>
    public long Length { get; }

    public static ByteSource Of(Stream stream, string name) => new(name, stream, owned: false, isFile: false);

    /// <summary>A path may also name a pipe.</summary>
    public static ByteSource Of(string path)
    {
        FileStream file = InputFile.Open(path);
        using FileStream? closed = file.CanSeek ? file : null;
        return new ByteSource(path, file, owned: true, isFile: file.CanSeek);
    }

    /// <summary>The bytes from the start. The caller disposes them.</summary>
    public Stream Open() => IsFile ? InputFile.Open(Name) : Interlocked.Exchange(ref stream, null) ?? throw ReadTwice();

    public InvalidOperationException ReadTwice() =>
        new($"A stream can be read only once ({Name}). Read it into a table first, with ToTable.");
}
