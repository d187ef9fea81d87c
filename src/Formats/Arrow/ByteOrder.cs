using static System.Buffers.Binary.BinaryPrimitives;

namespace VectorEngine.Formats.Arrow;

/// <summary>
/// Finds the byte order that Arrow IPC declares, which the Arrow library ignores. It is a field of the schema, a
/// FlatBuffers table in a stream's first message and in a file's footer.
/// </summary>
internal static class ByteOrder
{
    // The fields' numbers in the format's Message, Footer and Schema tables.
    private const int MessageHeader = 2,
        FooterSchema = 1,
        SchemaEndianness = 0;

    // A stream starts with a marker and a length, and a file ends with a length and its magic number.
    private const int PrefixBytes = 8,
        SuffixBytes = 10;

    // Room for the schema of the widest table, so that a damaged length cannot claim gigabytes.
    private const int MostSchemaBytes = 1 << 28;

    /// <summary>Reads a stream's first message, and returns its bytes.</summary>
    public static byte[] ReadFirstMessage(Stream stream, out bool isBigEndian)
    {
        byte[] message = new byte[PrefixBytes];
        stream.ReadExactly(message);
        Array.Resize(ref message, PrefixBytes + Checked(ReadInt32LittleEndian(message.AsSpan(4)), MostSchemaBytes));
        stream.ReadExactly(message.AsSpan(PrefixBytes));
        isBigEndian = IsBigEndian(message.AsSpan(PrefixBytes), MessageHeader);
        return message;
    }

    /// <summary>Leaves the file at its start.</summary>
    public static bool IsBigEndianFile(Stream file)
    {
        Span<byte> suffix = stackalloc byte[SuffixBytes];
        file.Position = Math.Max(0, file.Length - SuffixBytes);
        file.ReadExactly(suffix);
        if (!suffix.EndsWith("ARROW1"u8))
        {
            throw new InvalidDataException("It has no footer.");
        }

        byte[] footer = new byte[Checked(ReadInt32LittleEndian(suffix), file.Length - SuffixBytes)];
        file.Position = file.Length - SuffixBytes - footer.Length;
        file.ReadExactly(footer);
        file.Position = 0;
        return IsBigEndian(footer, FooterSchema);
    }

    private static int Checked(int length, long most) =>
        length > 0 && length <= most ? length : throw new InvalidDataException("Its schema has no valid length.");

    private static bool IsBigEndian(ReadOnlySpan<byte> buffer, int schemaField) =>
        Field(buffer, Follow(buffer, 0), schemaField) is int schema
        && Field(buffer, Follow(buffer, schema), SchemaEndianness) is int order
        && ReadInt16LittleEndian(buffer[order..]) != 0;

    private static int Follow(ReadOnlySpan<byte> buffer, int place) => place + ReadInt32LittleEndian(buffer[place..]);

    /// <summary>
    /// Where a table holds a field; null if it has the default. A table points back to a list of offsets.
    /// </summary>
    private static int? Field(ReadOnlySpan<byte> buffer, int table, int field)
    {
        ReadOnlySpan<byte> offsets = buffer[(table - ReadInt32LittleEndian(buffer[table..]))..];
        int entry = 4 + (2 * field);
        int offset = entry < ReadUInt16LittleEndian(offsets) ? ReadUInt16LittleEndian(offsets[entry..]) : 0;
        return offset == 0 ? null : table + offset;
    }
}
