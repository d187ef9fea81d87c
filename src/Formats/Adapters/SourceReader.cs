using System.Collections;
using System.Collections.ObjectModel;
using System.Data;
using System.Data.Common;
using Apache.Arrow.Types;

namespace VectorEngine.Formats.Adapters;

/// <summary>A source as a data reader.</summary>
internal sealed class SourceReader(TypedBatches batches) : DbDataReader, IDbColumnSchemaGenerator
{
    private const DynamicallyAccessedMemberTypes OfFieldType =
        DynamicallyAccessedMemberTypes.PublicFields | DynamicallyAccessedMemberTypes.PublicProperties;

    private readonly ColumnNames names = new(batches.Names);
    private long row;
    private bool isClosed;

    public override int Depth => 0;

    public override int FieldCount => names.Count;

    public override bool HasRows => batches.HasRows;

    public override bool IsClosed => isClosed;

    public override int RecordsAffected => -1;

    private bool HasNextAtHand => row + 1 < batches.Current?.RowCount;

    public override object this[int ordinal] => GetValue(ordinal);

    public override object this[string name] => GetValue(GetOrdinal(name));

    public override bool Read()
    {
        ObjectDisposedException.ThrowIf(isClosed, this);
        row = HasNextAtHand ? row + 1 : 0;
        return row > 0 || batches.MoveNext();
    }

    public override Task<bool> ReadAsync(CancellationToken cancellationToken) =>
        HasNextAtHand ? base.ReadAsync(cancellationToken) : OwnThread.Run(Read, cancellationToken);

    public override bool NextResult() => false;

    public override void Close()
    {
        isClosed = true;
        batches.Dispose();
    }

    public override string GetName(int ordinal) => names[ordinal];

    [SuppressMessage("Usage", "CA2201", Justification = "A data reader's contract names this exception.")]
    public override int GetOrdinal(string name) =>
        names.Find(name) is >= 0 and int ordinal ? ordinal : throw new IndexOutOfRangeException(names.Unknown(name));

    [return: DynamicallyAccessedMembers(OfFieldType)]
    public override Type GetFieldType(int ordinal) =>
        batches.Types[ordinal] switch
        {
            StringType => typeof(string),
            BooleanType => typeof(bool),
            Int32Type => typeof(int),
            Int64Type => typeof(long),
            UInt64Type => typeof(ulong),
            _ => typeof(double),
        };

    public override string GetDataTypeName(int ordinal) => GetFieldType(ordinal).Name;

    public override bool IsDBNull(int ordinal) =>
        At(ordinal) is var column && column.Kind == ColumnKind.Text
            ? column.GetText(row) is null
            : double.IsNaN(column[row]);

    public override object GetValue(int ordinal)
    {
        Column column = At(ordinal);
        if (column.Kind == ColumnKind.Text)
        {
            return column.GetText(row) ?? (object)DBNull.Value;
        }

        double value = column[row];
        return batches.Types[ordinal] switch
        {
            _ when double.IsNaN(value) => DBNull.Value,
            DoubleType => value,
            BooleanType => value != 0,
            Int32Type => (int)value,
            Int64Type => column.GetInteger(row) ?? (long)value,
            UInt64Type => (ulong?)column.GetInteger(row) ?? (ulong)value,
            _ => column.GetText(row)!,
        };
    }

    public override int GetValues(object[] values)
    {
        int count = Math.Min(values.Length, FieldCount);
        for (int j = 0; j < count; j++)
        {
            values[j] = GetValue(j);
        }

        return count;
    }

    public override bool GetBoolean(int ordinal) => Get<bool>(ordinal);

    public override byte GetByte(int ordinal) => Get<byte>(ordinal);

    public override char GetChar(int ordinal) => Get<char>(ordinal);

    public override DateTime GetDateTime(int ordinal) => Get<DateTime>(ordinal);

    public override decimal GetDecimal(int ordinal) => Get<decimal>(ordinal);

    public override double GetDouble(int ordinal) => Get<double>(ordinal);

    public override float GetFloat(int ordinal) => Get<float>(ordinal);

    public override Guid GetGuid(int ordinal) => Get<Guid>(ordinal);

    public override short GetInt16(int ordinal) => Get<short>(ordinal);

    public override int GetInt32(int ordinal) => Get<int>(ordinal);

    public override long GetInt64(int ordinal) => Get<long>(ordinal);

    public override string GetString(int ordinal) => Get<string>(ordinal);

    public override T GetFieldValue<T>(int ordinal) => Get<T>(ordinal);

    public override long GetBytes(int ordinal, long dataOffset, byte[]? buffer, int bufferOffset, int length) =>
        throw new InvalidCastException($"Column {Show.Quoted(names[ordinal])} holds no bytes.");

    public override long GetChars(int ordinal, long dataOffset, char[]? buffer, int bufferOffset, int length)
    {
        string text = GetString(ordinal);
        ReadOnlySpan<char> rest = text.AsSpan((int)Math.Min(dataOffset, text.Length));
        int count = buffer is null ? 0 : Math.Min(length, rest.Length);
        rest[..count].CopyTo(buffer.AsSpan(buffer is null ? 0 : bufferOffset));
        return buffer is null ? text.Length : count;
    }

    public override IEnumerator GetEnumerator() => new DbEnumerator(this);

    public ReadOnlyCollection<DbColumn> GetColumnSchema() =>
        new([.. names.All.Select((name, j) => new Described(name, j, GetFieldType(j)))]);

    [UnconditionalSuppressMessage(
        "Trimming",
        "IL2111",
        Justification = "The column only holds types, and calls nothing on them."
    )]
    public override DataTable GetSchemaTable()
    {
        var schema = new DataTable("SchemaTable") { Locale = CultureInfo.InvariantCulture };
        schema.Columns.Add(SchemaTableColumn.ColumnName, typeof(string));
        schema.Columns.Add(SchemaTableColumn.ColumnOrdinal, typeof(int));
        schema.Columns.Add(SchemaTableColumn.ColumnSize, typeof(int));
        schema.Columns.Add(SchemaTableColumn.DataType, typeof(Type));
        schema.Columns.Add(SchemaTableColumn.AllowDBNull, typeof(bool));
        foreach (DbColumn column in GetColumnSchema())
        {
            schema.Rows.Add(column.ColumnName, column.ColumnOrdinal, -1, column.DataType, true);
        }

        return schema;
    }

    private Column At(int ordinal) =>
        batches.Current?.Columns[ordinal] ?? throw new InvalidOperationException("The reader is not on a row.");

    private T Get<T>(int ordinal) =>
        GetValue(ordinal) is T own ? own
        : CellValues.TryGet(At(ordinal), row, typeof(T), out object? value)
        && (value is not null || typeof(T).IsValueType)
        && !(value is double.NaN or float.NaN)
            ? (T)value!
        : throw new InvalidCastException(
            CellValues.Misfit(names[ordinal], At(ordinal), row, batches.Current!.Origins, $"a {typeof(T).Name}")
        );

    private sealed class Described : DbColumn
    {
        public Described(string name, int ordinal, Type type) =>
            (ColumnName, ColumnOrdinal, DataType, DataTypeName, AllowDBNull) = (name, ordinal, type, type.Name, true);
    }
}
