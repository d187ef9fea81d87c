namespace VectorEngine.Tests;

/// <summary>Plain data as the cluster's bytes, and back.</summary>
internal static class Wire
{
    public static byte[] Bytes(object value) => [.. new Definitions().WriteReply(value).SelectMany(piece => piece)];

    public static T RoundTrip<T>(T value) => (T)new Definitions().ReadReply([Bytes(value)]);

    /// <summary>The fields that lead to the first difference, for a message; null if there is none.</summary>
    public static string Difference(object one, object other, HashSet<object> seen) =>
        one?.GetType() != other?.GetType() ? " differs"
        : one is null or string || one.GetType().IsPrimitive ? (Equals(one, other) ? null : " differs")
        : !seen.Add(one) ? null
        : one is System.Collections.ICollection items
            ? items
                .Cast<object>()
                .Append(null)
                .Zip(((System.Collections.ICollection)other).Cast<object>().Append(null), (a, b) =>
                    Difference(a, b, seen)
                )
                .OfType<string>()
                .FirstOrDefault()
        : KnownTypes
            .FieldsOf(one.GetType())
            .Select(field =>
                Difference(field.GetValue(one), field.GetValue(other), seen) is { } rest ? $".{field.Name}{rest}" : null
            )
            .OfType<string>()
            .FirstOrDefault();
}
