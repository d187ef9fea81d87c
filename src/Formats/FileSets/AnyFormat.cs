namespace VectorEngine.Formats.FileSets;

/// <summary>Opens bytes in the format that their start shows. What shows none is delimited text.</summary>
internal static class AnyFormat
{
    public static DataSource Open(ByteSource bytes, CsvOptions options) =>
        bytes.Head.Span switch
        {
            [(byte)'P', (byte)'A', (byte)'R', (byte)'1', < 0x20, ..] or [(byte)'P', (byte)'A', (byte)'R', (byte)'1'] =>
                OpenParquet(bytes),
            [(byte)'A', (byte)'R', (byte)'R', (byte)'O', (byte)'W', (byte)'1', 0, ..] or [0xFF, 0xFF, 0xFF, 0xFF, ..] =>
                OpenArrow(bytes),
            _ => new CsvSource(bytes, options),
        };

    // Apart, so that a run on CSV never loads these libraries.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static ParquetSource OpenParquet(ByteSource bytes) => new(bytes);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static ArrowFileSource OpenArrow(ByteSource bytes) => new(bytes);
}
