namespace VectorEngine.Columnar.Columns;

/// <summary>A date and a time as they were written.</summary>
/// <param name="Microseconds">Since 1970, on the writer's clock.</param>
/// <param name="Offset">The microseconds by which that clock is ahead of UTC; null if no zone was written.</param>
internal readonly record struct Stamp(long Microseconds, long? Offset)
{
    /// <summary>With no zone, as it was written.</summary>
    public long InUtc => Microseconds - (Offset ?? 0);
}
