namespace VectorEngine.Regression.Export;

/// <summary>
/// A protocol-buffer message. ONNX needs only two kinds of field: a whole number, and a run of bytes.
/// </summary>
internal sealed class Proto
{
    private readonly List<byte> bytes = [];

    public byte[] ToArray() => [.. bytes];

    public Proto Add(int field, long number) => Varint(field << 3).Varint(number);

    public Proto Add(int field, ReadOnlySpan<byte> run)
    {
        Varint((field << 3) | 2).Varint(run.Length).bytes.AddRange(run);
        return this;
    }

    public Proto Add(int field, string text) => Add(field, Encoding.UTF8.GetBytes(text));

    public Proto Add(int field, Proto message) =>
        Add(field, System.Runtime.InteropServices.CollectionsMarshal.AsSpan(message.bytes));

    public Proto AddEach(int field, IEnumerable<string> texts) =>
        texts.Aggregate(this, (message, text) => message.Add(field, text));

    private Proto Varint(long number)
    {
        ulong rest = (ulong)number;
        for (; rest > 0x7F; rest >>= 7)
        {
            bytes.Add((byte)(rest | 0x80));
        }

        bytes.Add((byte)rest);
        return this;
    }
}
