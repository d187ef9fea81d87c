namespace VectorEngine.Cluster.Wire;

/// <summary>What comes before each object in a message.</summary>
internal enum Tag : byte
{
    Null,

    /// <summary>A type and its contents follow.</summary>
    New,

    /// <summary>The number of an earlier object of this message follows.</summary>
    Earlier,

    /// <summary>The number of a defined object follows.</summary>
    Defined,
}

/// <summary>Writes plain data as pieces of bytes, so that a message can be of any length.</summary>
/// <param name="defined">The objects that the reader already has.</param>
/// <param name="own">Where the message's own objects are numbered.</param>
/// <param name="define">Makes a lasting object one of those defined; null to write it like any other.</param>
internal sealed class WireWriter(ObjectTable defined, ObjectTable own, Action<object>? define = null)
{
    /// <summary>Far below Orleans's limit on a message, and short enough not to hold up its pings.</summary>
    public const int PieceBytes = 8 << 20;

    private readonly List<byte[]> pieces = [];
    private readonly ArrayBufferWriter<byte> open = new();

    public List<byte[]> Finish()
    {
        Seal();
        return pieces;
    }

    public void Object(object? value)
    {
        if (value is null)
        {
            Value(Tag.Null);
            return;
        }

        RuntimeHelpers.EnsureSufficientExecutionStack();
        var codec = Codec.Of(value.GetType());
        if (codec.IsLasting && define is not null && defined.Find(value) < 0)
        {
            define(value);
        }

        if (!codec.HasIdentity || !(Refer(Tag.Defined, defined.Find(value)) || Refer(Tag.Earlier, own.Find(value))))
        {
            Value(Tag.New);
            Bytes<int>(codec.Spelling);
            if (codec.HasIdentity)
            {
                own.Add(value);
            }

            codec.Write(value, this);
        }
    }

    public void Value<T>(T value) => Bytes(new ReadOnlySpan<T>(in value));

    /// <summary>Their count, and then each.</summary>
    public void Items<T>(ReadOnlySpan<T> items)
    {
        Value(items.Length);
        if (!RuntimeHelpers.IsReferenceOrContainsReferences<T>())
        {
            Bytes(items);
            return;
        }

        foreach (T item in items)
        {
            Object(item);
        }
    }

    /// <summary>For values that hold no reference.</summary>
    public void Bytes<T>(ReadOnlySpan<T> items)
    {
        for (int count; !items.IsEmpty; items = items[count..])
        {
            count = Math.Min(items.Length, (PieceBytes / Unsafe.SizeOf<T>()) + 1);
            ReadOnlySpan<byte> bytes = MemoryMarshal.CreateReadOnlySpan(
                ref Unsafe.As<T, byte>(ref MemoryMarshal.GetReference(items)),
                count * Unsafe.SizeOf<T>()
            );
            if (open.WrittenCount + bytes.Length < PieceBytes / 128)
            {
                open.Write(bytes);
                continue;
            }

            Seal();
            pieces.Add(bytes.ToArray());
        }
    }

    private bool Refer(Tag tag, int number)
    {
        if (number >= 0)
        {
            Value(tag);
            Value(number);
        }

        return number >= 0;
    }

    private void Seal()
    {
        pieces.Add(open.WrittenSpan.ToArray());
        open.ResetWrittenCount();
    }
}
