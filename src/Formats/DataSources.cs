using System.Data.Common;
using System.Diagnostics.CodeAnalysis;
using Apache.Arrow;

namespace VectorEngine.Formats;

/// <summary>Data that a program already holds, as a source.</summary>
public static class DataSources
{
    /// <summary>The rest of a query's rows, which can be read once. The reader stays the caller's.</summary>
    /// <exception cref="InputException">Two columns have the same name.</exception>
    public static DataSource FromReader(DbDataReader reader)
    {
        ArgumentNullException.ThrowIfNull(reader);
        bool read = false;
        IEnumerable<Func<int, object?>> Rows()
        {
            read = read
                ? throw new InvalidOperationException(
                    "A data reader can be read only once. Read it into a table first, with ToTable."
                )
                : true;
            Func<int, object?> cell = new ReaderCells(reader).Get;
            while (reader.Read())
            {
                yield return cell;
            }
        }

        return new RowSource(
            "the query",
            [.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetName)],
            reader.GetFieldType,
            Rows
        );
    }

    /// <summary>
    /// A sequence of records, with a column for each public property or field; a tuple's are Item1, Item2 and so on.
    /// Null is a missing value; enums, dates and ids are text.
    /// </summary>
    /// <exception cref="InputException">The type has no public property or field.</exception>
    public static DataSource FromRecords<[DynamicallyAccessedMembers(RecordMember.Needed)] T>(IEnumerable<T> records)
    {
        ArgumentNullException.ThrowIfNull(records);
        RecordMember[] members = RecordMember.Of(typeof(T));
        IEnumerable<Func<int, object?>> Rows()
        {
            object? current = null;
            Func<int, object?> cell = j => current is null ? null : members[j].Get(current);
            foreach (T record in records)
            {
                current = record;
                yield return cell;
            }
        }

        return new RowSource("the records", [.. members.Select(member => member.Name)], j => members[j].Type, Rows);
    }

    /// <summary>
    /// Arrow record batches. Numbers without nulls are used in place, so the batches must outlive the work; they stay
    /// the caller's.
    /// </summary>
    public static DataSource FromArrow(Schema schema, IEnumerable<RecordBatch> batches)
    {
        ArgumentNullException.ThrowIfNull(schema);
        ArgumentNullException.ThrowIfNull(batches);
        return new ArrowBatchSource(schema, batches);
    }
}
