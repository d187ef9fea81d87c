namespace VectorEngine.Columnar.Memory;

/// <summary>
/// Something that is freed when its last holder lets go. Its maker is the first holder, <see cref="Hold"/> adds one,
/// and each calls <see cref="Dispose"/> exactly once.
/// </summary>
internal abstract class Shared : IDisposable
{
    private int holders = 1;

    /// <summary>Adds a holder, unless it has been freed.</summary>
    public bool TryHold()
    {
        int seen;
        while ((seen = Volatile.Read(ref holders)) > 0)
        {
            if (Interlocked.CompareExchange(ref holders, seen + 1, seen) == seen)
            {
                return true;
            }
        }

        return false;
    }

    public void Hold() => ObjectDisposedException.ThrowIf(!TryHold(), this);

    public void Dispose()
    {
        if (Interlocked.Decrement(ref holders) == 0)
        {
            Free();
        }
    }

    protected abstract void Free();
}
