using System.Collections.ObjectModel;
using System.Reflection;
using System.Security.Cryptography;
using System.Text;

namespace VectorEngine.Cluster;

/// <summary>
/// The only types that a message can hold, each named by its place in one list: our own plain data, and a few of the
/// runtime's values and collections. Nothing in it is code, owns anything, or reaches a file.
/// </summary>
internal static class KnownTypes
{
    private const int ArrayMark = -1,
        MostDepth = 16;

    private static readonly Type[] Refused =
    [
        typeof(Delegate),
        typeof(IDisposable),
        typeof(DataSource),
        typeof(IExecutor),
        typeof(Exception),
        typeof(Attribute),
        typeof(Partition),
        typeof(Block),
        typeof(Execution),
    ];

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
        .. new[] { typeof(Sums), typeof(CsvOptions), typeof(FileFormat), typeof(ColumnHistory) },
        .. new[]
        {
            typeof(Kernel),
            typeof(Table),
            typeof(Design),
            typeof(LogisticModel),
            typeof(KnownTypes),
        }.SelectMany(one =>
            one.Assembly.GetTypes().Where(IsOurs).OrderBy(type => type.FullName, StringComparer.Ordinal)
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

    private static bool IsOurs(Type type) =>
        type.Namespace?.StartsWith(nameof(VectorEngine), StringComparison.Ordinal) == true
        && !type.FullName!.Contains('<', StringComparison.Ordinal)
        && type is not ({ IsAbstract: true, IsSealed: true } or { IsByRefLike: true })
        && !Array.Exists(Refused, type.IsAssignableTo)
        && !FieldsOf(type).Any(field => field.FieldType.IsPointer || field.FieldType == typeof(nint));

    private static string Digest()
    {
        // The runtime's own fields may differ between its patches, and do not travel.
        IEnumerable<string> lines = All.Where(IsOurs)
            .Select(type => $"{type.FullName} {string.Join(' ', FieldsOf(type).Select(field => field.ToString()))}");
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', lines))))[..8];
    }
}
