namespace VectorEngine.Columnar.Files;

/// <summary>
/// A temporary file that has no name once it is open, so that not even a killed process leaves it behind.
/// </summary>
internal sealed class SpillFile : Shared
{
    private readonly FileStream stream;
    private long length;

    public SpillFile()
    {
        string path = Path.Combine(Path.GetTempPath(), $"vengine-{Guid.NewGuid():N}.spill");
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.ReadWrite,
            Share = FileShare.None,
            BufferSize = 0,
        };
        try
        {
            if (OperatingSystem.IsWindows())
            {
                options.Options = FileOptions.DeleteOnClose;
                stream = new FileStream(path, options);
            }
            else
            {
                options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
                stream = new FileStream(path, options);
                File.Delete(path);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Failure(error);
        }

        Handle = stream.SafeFileHandle;
    }

    private Microsoft.Win32.SafeHandles.SafeFileHandle Handle { get; }

    /// <summary>Writes at the end, and returns where.</summary>
    public long Append(ReadOnlySpan<byte> bytes)
    {
        long position = Interlocked.Add(ref length, bytes.Length) - bytes.Length;
        try
        {
            RandomAccess.Write(Handle, bytes, position);
        }
        catch (Exception error) when (error is IOException or ArgumentOutOfRangeException)
        {
            throw Failure(error);
        }

        return position;
    }

    public void Read(long position, Span<byte> target)
    {
        while (!target.IsEmpty)
        {
            int read = RandomAccess.Read(Handle, target, position);
            target =
                read > 0
                    ? target[read..]
                    : throw new IOException("The temporary file that holds the data was cut short.");
            position += read;
        }
    }

    protected override void Free() => stream.Dispose();

    private static IOException Failure(Exception cause) =>
        new(
            "Cannot write the temporary file for data that does not fit in memory, "
                + $"in {Path.GetTempPath()} (set TMPDIR, or TEMP on Windows, to move it): "
                + $"{(cause is ArgumentException ? "it would be larger than the file system allows." : cause.Message)}",
            cause
        );
}
