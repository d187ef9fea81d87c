namespace VectorEngine.Cluster.Wire;

/// <summary>Objects numbered in the order in which they were met.</summary>
internal sealed class ObjectTable
{
    private readonly List<object> objects = [];
    private readonly Dictionary<object, int> numbers = new(ReferenceEqualityComparer.Instance);

    public object this[int number] =>
        (uint)number < objects.Count ? objects[number] : throw new InvalidDataException("A message refers to nothing.");

    public int Find(object value) => numbers.GetValueOrDefault(value, -1);

    public void Add(object value)
    {
        numbers.Add(value, objects.Count);
        objects.Add(value);
    }
}

/// <summary>
/// A job's lasting objects, such as its design with every level's name. Each goes to a worker once, and after that
/// requests and replies hold only its number. A worker that comes late is sent them all.
/// </summary>
internal sealed class Definitions
{
    // A long search makes design after design, so they are forgotten at this size, or at a few times the largest's.
    private const long MostBytes = 256L << 20;

    private readonly List<List<byte[]>> written = [];
    private ObjectTable objects = new();
    private long bytes,
        largest;

    /// <summary>On the asking side, between one exchange and the next.</summary>
    public void ForgetIfLarge()
    {
        if (bytes > Math.Max(MostBytes, 4 * largest))
        {
            (objects, bytes) = (new(), 0);
            written.Clear();
        }
    }

    /// <summary>On the asking side: a request, after the definitions that its reader lacks.</summary>
    public List<byte[]> WriteRequest(object request, Reader reader)
    {
        // An object may have been written before it proved to be part of a lasting one, so that takes a second go.
        int before = written.Count;
        List<byte[]> body = Write(request, new(objects, new(), Define));
        body = written.Count == before ? body : Write(request, new(objects, new()));
        int first = reader.Table == objects ? reader.Count : 0;
        (reader.Table, reader.Count) = (objects, written.Count);
        return
        [
            BitConverter.GetBytes(first),
            BitConverter.GetBytes(written.Count),
            .. written.Skip(first).SelectMany(pieces => pieces),
            .. body,
        ];
    }

    /// <summary>On the answering side.</summary>
    public object? ReadRequest(IReadOnlyList<byte[]> message)
    {
        objects = new WireReader(message, objects).Value<int>() == 0 ? new() : objects;
        var reader = new WireReader(message, objects);
        for (int next = reader.Value<int>(), end = reader.Value<int>(); next < end; next++)
        {
            reader.Definition();
        }

        return reader.Object();
    }

    public List<byte[]> WriteReply(object reply) => Write(reply, new(objects, new()));

    public object? ReadReply(IReadOnlyList<byte[]> message) => new WireReader(message, objects).Object();

    private static List<byte[]> Write(object value, WireWriter writer)
    {
        writer.Object(value);
        return writer.Finish();
    }

    private void Define(object lasting)
    {
        written.Add(Write(lasting, new(objects, objects)));
        long size = written[^1].Sum(piece => (long)piece.Length);
        (bytes, largest) = (bytes + size, Math.Max(largest, size));
    }

    /// <summary>How many of them one worker has been sent.</summary>
    internal sealed class Reader
    {
        public ObjectTable? Table { get; set; }

        public int Count { get; set; }
    }
}
