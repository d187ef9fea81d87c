namespace VectorEngine.Columnar.Memory;

/// <summary>Arrays that wait for reuse, found by type and length, or by age. It is for one thread at a time.</summary>
internal sealed class IdleArrays
{
    private readonly Dictionary<Type, Dictionary<int, LinkedList<Entry>>> shelves = [];
    private readonly LinkedList<Entry> byAge = [];

    public long Bytes { get; private set; }

    /// <summary>When the array that has waited longest was added.</summary>
    public long? OldestTime => byAge.First?.Value.Time;

    public void Add(Array array, long time)
    {
        var entry = new Entry(array, time);
        entry.InShelf = Shelf(array.GetType(), array.Length).AddLast(entry);
        entry.InAge = byAge.AddLast(entry);
        Bytes += entry.Bytes;
    }

    /// <summary>The newest array of this kind, which is the likeliest to be in the cache.</summary>
    public Array? Take(Type type, int length) => Shelf(type, length).Last is { } newest ? Remove(newest.Value) : null;

    public Array TakeOldest() => Remove(byAge.First!.Value);

    private Array Remove(Entry entry)
    {
        entry.InShelf!.List!.Remove(entry.InShelf);
        byAge.Remove(entry.InAge!);
        Bytes -= entry.Bytes;
        return entry.Array;
    }

    private LinkedList<Entry> Shelf(Type type, int length)
    {
        if (!shelves.TryGetValue(type, out Dictionary<int, LinkedList<Entry>>? ofType))
        {
            shelves[type] = ofType = [];
        }

        return ofType.TryGetValue(length, out LinkedList<Entry>? shelf) ? shelf : ofType[length] = [];
    }

    private sealed class Entry(Array array, long time)
    {
        public Array Array => array;

        public long Time => time;

        public long Bytes { get; } = Pages.BytesOf(array);

        public LinkedListNode<Entry>? InShelf { get; set; }

        public LinkedListNode<Entry>? InAge { get; set; }
    }
}
