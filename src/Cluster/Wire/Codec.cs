using System.Collections.Concurrent;
using System.Reflection;

namespace VectorEngine.Cluster.Wire;

/// <summary>How the values of one known type are written and read.</summary>
/// <remarks>
/// Orleans's serializer wants attributes on every type, which would make the other packages depend on it, and other
/// serializers lose the identity of objects or take any type's name. So messages cross Orleans as bytes.
/// </remarks>
internal abstract class Codec
{
    private static readonly ConcurrentDictionary<Type, Codec> ByType = new();

    /// <summary>These go by their contents, since another process hashes differently.</summary>
    public static OrderedDictionary<Type, Type> Collections { get; } =
        new()
        {
            [typeof(List<>)] = typeof(ListOf<>),
            [typeof(HashSet<>)] = typeof(Filled<,>),
            [typeof(SortedSet<>)] = typeof(Filled<,>),
            [typeof(Dictionary<,>)] = typeof(Filled<,>),
            [typeof(OrderedDictionary<,>)] = typeof(Filled<,>),
        };

    public int[] Spelling { get; private set; } = [];

    /// <summary>Whether two references to one object must still be so when they are read.</summary>
    public virtual bool HasIdentity => false;

    /// <summary>
    /// Whether an object never changes, and is worth sending only once: see <see cref="Definitions"/>.
    /// </summary>
    public virtual bool IsLasting => false;

    public static Codec Of(Type type) => ByType.GetOrAdd(type, Make);

    public abstract void Write(object value, WireWriter writer);

    public abstract object Read(WireReader reader);

    private static Codec Make(Type type)
    {
        // What the compiler makes of a collection expression is held only as an interface, so an array can stand for
        // it.
        type = type.Name.StartsWith("<>z__ReadOnly", StringComparison.Ordinal)
            ? type.GenericTypeArguments[0].MakeArrayType()
            : type;
        int[] spelling = KnownTypes.Spell(type);
        static Codec New(Type codec, params Type[] arguments) =>
            (Codec)Activator.CreateInstance(codec.MakeGenericType(arguments))!;
        Type? collection = type.IsGenericType ? Collections.GetValueOrDefault(type.GetGenericTypeDefinition()) : null;
        Codec codec =
            type == typeof(string) ? new TextCodec()
            : type == typeof(Sums) ? new PooledSums()
            : type.IsArray ? New(typeof(ArrayOf<>), type.GetElementType()!)
            : collection == typeof(Filled<,>)
                ? New(collection, type, type.GetInterface("ICollection`1")!.GenericTypeArguments[0])
            : collection is not null ? New(collection, type.GenericTypeArguments)
            : type.IsValueType && KnownTypes.FieldsOf(type).All(f => f.FieldType.IsPrimitive || f.FieldType.IsEnum)
                ? New(typeof(BitsCodec<>), type)
            : new Fields(type);
        codec.Spelling = spelling;
        return codec;
    }

    private sealed class BitsCodec<T> : Codec
        where T : struct
    {
        public override void Write(object value, WireWriter writer) => writer.Value((T)value);

        public override object Read(WireReader reader) => reader.Value<T>();
    }

    private sealed class TextCodec : Codec
    {
        public override void Write(object value, WireWriter writer) => writer.Items(((string)value).AsSpan());

        public override object Read(WireReader reader) =>
            string.Create(reader.Count(), reader, (text, from) => from.Items(text));
    }

    private sealed class ArrayOf<T> : Codec
    {
        public override void Write(object value, WireWriter writer) =>
            writer.Items<T>(value as T[] ?? [.. (IEnumerable<T>)value]);

        public override object Read(WireReader reader) => reader.Array<T>();
    }

    private sealed class ListOf<T> : Codec
    {
        public override void Write(object value, WireWriter writer) =>
            writer.Items<T>(CollectionsMarshal.AsSpan((List<T>)value));

        public override object Read(WireReader reader)
        {
            List<T> list = [];
            CollectionsMarshal.SetCount(list, reader.Count());
            reader.Items(CollectionsMarshal.AsSpan(list));
            return list;
        }
    }

    private sealed class Filled<TCollection, T> : Codec
        where TCollection : ICollection<T>, new()
    {
        private static readonly PropertyInfo Comparer = typeof(TCollection).GetProperty("Comparer")!;
        private static readonly object? Usual = Comparer.GetValue(new TCollection());

        public override void Write(object value, WireWriter writer) =>
            writer.Items<T>(
                Comparer.GetValue(value) is var own && (Equals(own, Usual) || Equals(own, StringComparer.Ordinal))
                    ? ((TCollection)value).ToArray()
                    : throw new InvalidDataException(
                        $"A {typeof(TCollection)} with a comparer of its own is not plain data."
                    )
            );

        public override object Read(WireReader reader)
        {
            var collection = new TCollection();
            Array.ForEach(reader.Array<T>(), collection.Add);
            return collection;
        }
    }

    private sealed class PooledSums : Codec
    {
        public override void Write(object value, WireWriter writer)
        {
            var sums = (Sums)value;
            writer.Value(sums.Maxima.Length);
            writer.Items<double>(sums.Totals);
            writer.Bytes<double>(sums.Maxima);
        }

        public override object Read(WireReader reader)
        {
            int maxima = reader.Count();
            var sums = new Sums(reader.Count(), maxima);
            reader.Items(sums.Totals);
            reader.Items(sums.Maxima);
            return sums;
        }
    }

    private sealed class Fields(Type type) : Codec
    {
        private readonly FieldInfo[] fields = KnownTypes.FieldsOf(type);

        public override bool HasIdentity { get; } = !type.IsValueType;

        public override bool IsLasting { get; } = type.IsAssignableTo(typeof(ILasting));

        public override void Write(object value, WireWriter writer)
        {
            foreach (FieldInfo field in fields)
            {
                writer.Object(field.GetValue(value));
            }
        }

        public override object Read(WireReader reader)
        {
            object value = RuntimeHelpers.GetUninitializedObject(type);
            if (HasIdentity)
            {
                reader.Remember(value);
            }

            foreach (FieldInfo field in fields)
            {
                field.SetValue(value, reader.Object());
            }

            return value;
        }
    }
}
