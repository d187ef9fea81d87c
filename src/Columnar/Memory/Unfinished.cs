namespace VectorEngine.Columnar.Memory;

/// <summary>Owns the parts of something while it is being made, and disposes them unless it is finished.</summary>
internal sealed class Unfinished : IDisposable
{
    private readonly List<IDisposable> parts = [];

    /// <summary>Any thread may add one.</summary>
    public T Add<T>(T part)
    {
        lock (parts)
        {
            parts.AddRange(part is IDisposable owned ? [owned] : []);
            return part;
        }
    }

    /// <summary>Leaves the parts to the whole.</summary>
    public T Finish<T>(T whole)
    {
        parts.Clear();
        return whole;
    }

    public void Dispose() => parts.ForEach(part => part.Dispose());
}
