namespace VectorEngine.Columnar.Columns;

/// <summary>A date and a time as they were written.</summary>
/// <param name="Microseconds">Since 1970, on the writer's clock.</param>
/// <param name="Nanoseconds">Beyond those.</param>
/// <param name="Offset">The microseconds by which that clock is ahead of UTC; null if no zone was written.</param>
internal readonly record struct Stamp(long Microseconds, int Nanoseconds, long? Offset)
{
    /// <summary>With no zone, as it was written.</summary>
    public long InUtc => Microseconds - (Offset ?? 0);

    /// <summary>In UTC if it has a zone; null outside the type's range.</summary>
    public DateTime? ToDateTime() => At(InUtc, Offset is null ? DateTimeKind.Unspecified : DateTimeKind.Utc);

    /// <summary>With no zone, in UTC; null outside the type's range.</summary>
    public DateTimeOffset? ToDateTimeOffset() =>
        TimeSpan.FromMicroseconds(Offset ?? 0) is var offset
        && offset.Duration().TotalHours <= 14
        && ToDateTime() is not null
        && At(Microseconds, DateTimeKind.Unspecified) is { } written
            ? new(written, offset)
            : null;

    private DateTime? At(long microseconds, DateTimeKind kind) =>
        DateTime.UnixEpoch.Ticks + (10 * microseconds) + ((Nanoseconds + 50) / 100) is >= 0 and long ticks
        && ticks <= DateTime.MaxValue.Ticks
            ? new(ticks, kind)
            : null;
}
