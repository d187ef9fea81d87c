using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace VectorEngine.Tests;

/// <summary>Turns plain data into bytes and back, field by field, and refuses anything that could not leave a process.</summary>
internal static class Wire
{
    private static readonly Type[] Refused =
    [
        typeof(Delegate), typeof(MemberInfo), typeof(IDisposable), typeof(IExecutor),
        typeof(Partition), typeof(Block), typeof(Execution), typeof(CancellationToken), typeof(IntPtr),
    ];

    public static T RoundTrip<T>(T value)
    {
        using var bytes = new MemoryStream();
        Write(value, new BinaryWriter(bytes), new(ReferenceEqualityComparer.Instance));
        bytes.Position = 0;
        return (T)Read(new BinaryReader(bytes), []);
    }

    private static void Write(object value, BinaryWriter writer, Dictionary<object, int> written)
    {
        int known = value is null ? -1 : written.GetValueOrDefault(value, -2);
        writer.Write(known);
        if (known != -2)
        {
            return;
        }

        written.Add(value, written.Count);
        Type type = value.GetType();
        Assert.False(value is not Sums && Refused.Any(refused => refused.IsAssignableFrom(type)), $"{type} is not plain data.");
        writer.Write(type.AssemblyQualifiedName);
        switch (value)
        {
            case string text:
                writer.Write(text);
                break;
            case Sums sums:
                Write(new[] { sums.Totals.ToArray(), sums.Maxima.ToArray() }, writer, written);
                break;
            case Array array when type.GetElementType().IsPrimitive:
                writer.Write(array.Length);
                writer.Write(Bytes(array));
                break;
            case Array array:
                writer.Write(array.Length);
                array.Cast<object>().ToList().ForEach(item => Write(item, writer, written));
                break;
            case ValueType when type.IsPrimitive || type.IsEnum:
                var one = Array.CreateInstance(type, 1);
                one.SetValue(value, 0);
                writer.Write(Bytes(one));
                break;
            default:
                FieldsOf(type).ForEach(field => Write(field.GetValue(value), writer, written));
                break;
        }
    }

    private static object Read(BinaryReader reader, List<object> read)
    {
        if (reader.ReadInt32() is not -2 and int known)
        {
            return known < 0 ? null : read[known];
        }

        var type = Type.GetType(reader.ReadString(), throwOnError: true);
        int place = read.Count;
        read.Add(null);
        if (type == typeof(string))
        {
            return read[place] = reader.ReadString();
        }

        if (type == typeof(Sums))
        {
            var parts = (double[][])Read(reader, read);
            var sums = new Sums(parts[0].Length, parts[1].Length);
            parts[0].CopyTo(sums.Totals);
            parts[1].CopyTo(sums.Maxima);
            return read[place] = sums;
        }

        if (type.IsArray || type.IsPrimitive || type.IsEnum)
        {
            Type element = type.GetElementType() ?? type;
            var array = Array.CreateInstance(element, type.IsArray ? reader.ReadInt32() : 1);
            read[place] = array;
            if (element.IsPrimitive || !type.IsArray)
            {
                reader.ReadExactly(Bytes(array));
                return type.IsArray ? array : read[place] = array.GetValue(0);
            }

            Enumerable.Range(0, array.Length).ToList().ForEach(i => array.SetValue(Read(reader, read), i));
            return array;
        }

        object value = read[place] = RuntimeHelpers.GetUninitializedObject(type);
        FieldsOf(type).ForEach(field => field.SetValue(value, Read(reader, read)));
        return value;
    }

    private static Span<byte> Bytes(Array array) => MemoryMarshal.CreateSpan(
        ref MemoryMarshal.GetArrayDataReference(array),
        array.Length * RuntimeHelpers.SizeOf(array.GetType().GetElementType().TypeHandle));

    private static List<FieldInfo> FieldsOf(Type type) => type is null ? [] :
    [
        .. type.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly)
            .Where(field => !field.IsDefined(typeof(NonSerializedAttribute))),
        .. FieldsOf(type.BaseType),
    ];
}
