using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace VectorEngine.Formats;

/// <summary>A part of a record that is a column.</summary>
internal sealed record RecordMember(string Name, Type Type, Func<object, object?> Get)
{
    public const DynamicallyAccessedMemberTypes Needed =
        DynamicallyAccessedMemberTypes.PublicProperties
        | DynamicallyAccessedMemberTypes.PublicFields
        | DynamicallyAccessedMemberTypes.Interfaces;

    private const BindingFlags Public = BindingFlags.Public | BindingFlags.Instance;

    // A longer tuple keeps its further items in a tuple of their own, as its eighth.
    private const int ItemsBeforeRest = 7;

    /// <summary>The public properties and then the public fields, each in order of declaration.</summary>
    public static RecordMember[] Of([DynamicallyAccessedMembers(Needed)] Type type)
    {
        // A boxed nullable is its value.
        type = Nullable.GetUnderlyingType(type) ?? type;
        bool isTuple = type.IsGenericType && type.Namespace == nameof(System) && type.IsAssignableTo(typeof(ITuple));
        RecordMember[] members = isTuple ? [.. ItemTypes(type).Select(Item)] : [.. Visible(type).Select(From)];
        return members.Length > 0
            ? members
            : throw new InputException(
                $"The type {type.Name} has no public property or field, so its records have no columns. "
                    + "Give the records as a type that has one for each column."
            );
    }

    private static Type[] ItemTypes(Type tuple) =>
        tuple.GetGenericArguments() is { Length: > ItemsBeforeRest } types
            ? [.. types[..ItemsBeforeRest], .. ItemTypes(types[ItemsBeforeRest])]
            : tuple.GetGenericArguments();

    private static RecordMember Item(Type type, int index) =>
        new($"Item{index + 1}", type, tuple => ((ITuple)tuple)[index]);

    private static IEnumerable<MemberInfo> Visible(Type type)
    {
        // Reflection gives a class what it inherits, but not an interface.
        Type[] owners = type.IsInterface ? [type, .. type.GetInterfaces()] : [type];
        MemberInfo[] all =
        [
            .. owners.SelectMany(owner => owner.GetProperties(Public)).Where(IsReadable).OrderBy(p => p.MetadataToken),
            .. type.GetFields(Public).Where(field => !field.IsSpecialName).OrderBy(field => field.MetadataToken),
        ];

        // A member that is declared again hides the inherited one.
        return all.GroupBy(member => member.Name)
            .Select(alike =>
                alike.Aggregate((kept, other) => other.DeclaringType!.IsAssignableTo(kept.DeclaringType) ? other : kept)
            );
    }

    private static bool IsReadable(PropertyInfo property) =>
        property.GetMethod is { IsPublic: true }
        && property.GetIndexParameters().Length == 0
        && !property.PropertyType.IsByRefLike;

    private static RecordMember From(MemberInfo member) =>
        member is PropertyInfo property
            ? new(member.Name, property.PropertyType, record =>
                property.GetValue(record, BindingFlags.DoNotWrapExceptions, null, null, null)
            )
            : new(member.Name, ((FieldInfo)member).FieldType, ((FieldInfo)member).GetValue);
}
