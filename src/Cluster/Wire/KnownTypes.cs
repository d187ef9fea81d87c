using System.Collections.ObjectModel;
using System.Reflection;
using System.Security.Cryptography;

namespace VectorEngine.Cluster.Wire;

/// <summary>
/// The only types that a message can hold, each named by its place in one list: those of ours that say they
/// travel (<see cref="TravelsAttribute"/>), our enums, and a few of the runtime's values and collections.
/// </summary>
internal static class KnownTypes
{
    private const int ArrayMark = -1,
        MostDepth = 16;

    private static readonly Type[] All =
    [
        .. new[]
        {
            typeof(bool),
            typeof(byte),
            typeof(sbyte),
            typeof(char),
            typeof(short),
            typeof(ushort),
            typeof(int),
            typeof(uint),
            typeof(long),
            typeof(ulong),
            typeof(float),
            typeof(double),
        },
        .. new[]
        {
            typeof(string),
            typeof(Guid),
            typeof(object),
            typeof(Nullable<>),
            typeof(KeyValuePair<,>),
            typeof(IReadOnlyList<>),
            typeof(IReadOnlySet<>),
            typeof(IReadOnlyDictionary<,>),
            typeof(ReadOnlyCollection<>),
        },
        .. new[] { typeof(ValueTuple<,>), typeof(ValueTuple<,,>), typeof(ValueTuple<,,,>), typeof(ValueTuple<,,,,>) },
        .. Codec.Collections.Keys,
        typeof(Sums),
        .. new[]
        {
            typeof(Kernel),
            typeof(Table),
            typeof(CsvOptions),
            typeof(Design),
            typeof(LogisticModel),
            typeof(KnownTypes),
        }.SelectMany(one =>
            one.Assembly.GetTypes().Where(Travels).OrderBy(type => type.FullName, StringComparer.Ordinal)
        ),
    ];

    private static readonly Dictionary<Type, int> Numbers = All.Index()
        .ToDictionary(each => each.Item, each => each.Index);

    /// <summary>
    /// The version, and a digest of every known type's fields. Only equal builds can read each other.
    /// </summary>
    public static string Build => field ??= $"{Version.InformationalVersion} ({Digest()})";

    private static AssemblyInformationalVersionAttribute Version =>
        typeof(KnownTypes).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!;

    public static bool Has(Type definition) => Numbers.ContainsKey(definition);

    /// <summary>Those that travel, in an order that does not depend on reflection's.</summary>
    public static FieldInfo[] FieldsOf(Type? type) =>
        type is null
            ? []
            :
            [
                .. type.GetFields(
                        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly
                    )
                    .Where(field => !field.IsDefined(typeof(NonSerializedAttribute)))
                    .OrderBy(field => field.Name, StringComparer.Ordinal),
                .. FieldsOf(type.BaseType),
            ];

    /// <summary>The type's number, and then those of its arguments.</summary>
    public static int[] Spell(Type type) =>
        type.IsSZArray ? [ArrayMark, .. Spell(type.GetElementType()!)]
        : Numbers.TryGetValue(type.IsGenericType ? type.GetGenericTypeDefinition() : type, out int number)
            ? [number, .. type.GetGenericArguments().SelectMany(Spell)]
        : throw new InvalidDataException($"{type} is not plain data.");

    public static Type Read(WireReader reader, int depth = 0)
    {
        int number = reader.Value<int>();
        Type Next() => Read(reader, depth + 1);
        return depth > MostDepth || number < ArrayMark || number >= All.Length
                ? throw new InvalidDataException("A message names an unknown type.")
            : number == ArrayMark ? Next().MakeArrayType()
            : All[number].IsGenericType
                ? All[number].MakeGenericType([.. All[number].GetGenericArguments().Select(_ => Next())])
            : All[number];
    }

    /// <summary>One that owns memory stays behind, whatever it derives from.</summary>
    private static bool Travels(Type type) =>
        type.IsEnum
            ? type.Namespace?.StartsWith(nameof(VectorEngine), StringComparison.Ordinal) == true
            : !type.IsAssignableTo(typeof(IDisposable))
                && type.GetInterfaces()
                    .Append(type)
                    .Any(each => each.IsDefined(typeof(TravelsAttribute), inherit: true));

    private static string Digest()
    {
        // The runtime's own fields may differ between its patches, and do not travel.
        IEnumerable<string> lines = All.Where(Travels)
            .Select(type => $"{type.FullName} {string.Join(' ', FieldsOf(type).Select(field => field.ToString()))}");
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', lines))))[..8];
    }
}
