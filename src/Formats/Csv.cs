namespace VectorEngine.Formats;

/// <summary>Reads CSV and its relatives as people save them, gzipped or not.</summary>
public static class Csv
{
    /// <summary>Reads a whole file into a table that the caller disposes.</summary>
    /// <exception cref="InputException">The file cannot be read, or is not well formed.</exception>
    public static Table Read(string path, CsvOptions? options = null, CancellationToken cancellation = default) =>
        (options ??= new()).ApplyTo(new CsvSource(ByteSource.Of(path), options)).ToTable(null, cancellation);
}
