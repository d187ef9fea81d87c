using System.Collections.Concurrent;

namespace VectorEngine.Columnar.Files;

/// <summary>Writes a file whole or not at all: beside its target first, then renamed over it.</summary>
internal static class AtomicFile
{
    // A slow disk takes about a tenth of a second over this much.
    private const long MostBytesToFlushAtOnce = 1 << 23;

    private static readonly ConcurrentDictionary<string, bool> UnderWay = new();

    public static void Write(string path, Action<Stream> write) =>
        Write(OutputFile.Of(path), write, CancellationToken.None);

    /// <summary>A pipe, a device or a descriptor cannot be replaced, and gets the bytes as they come.</summary>
    public static void Write(OutputFile output, Action<Stream> write, CancellationToken cancellation)
    {
        if (output.IsInPlace)
        {
            InPlaceFile.Write(output, write, cancellation);
            return;
        }

        (string path, string target) = (output.Name, output.Target);
        string temporary = Path.Combine(Path.GetDirectoryName(target)!, $".vengine-{Guid.NewGuid():N}.tmp");
        UnderWay[temporary] = true;
        try
        {
            using (FileStream stream = Create(temporary, output))
            {
                write(stream);
                stream.Flush();
                Permissions.Copy(output, stream.SafeFileHandle);
                FlushToDisk(stream, cancellation);
            }

            // An interrupt also ends the program that feeds a pipe, so what looked like the data's end may not be.
            cancellation.ThrowIfCancellationRequested();
            File.Move(temporary, target, overwrite: true);
        }
        catch (UnauthorizedAccessException error) when (IsAbout(error, temporary) || IsAbout(error, target))
        {
            throw new InputException($"Cannot write {path}: permission is denied.", error);
        }
        catch (IOException error) when (IsAbout(error, temporary))
        {
            throw new IOException(
                $"Cannot write {path}, which is left as it was: "
                    + $"{error.Message.Replace(temporary, target, StringComparison.Ordinal)}",
                error
            );
        }
        catch (ArgumentOutOfRangeException error)
            when (error.ParamName == "value" && error.Source == typeof(FileStream).Assembly.GetName().Name)
        {
            // This is how the runtime reports a limit on the size of files.
            throw new IOException(
                $"Cannot write {path}, which is left as it was: it would be larger than the file system allows.",
                error
            );
        }
        finally
        {
            Abandon(temporary);
        }
    }

    /// <summary>For a process that must end while a write is stuck.</summary>
    public static void AbandonAll() => Array.ForEach([.. UnderWay.Keys], Abandon);

    private static bool IsAbout(Exception error, string path) => error.Message.Contains(path, StringComparison.Ordinal);

    private static void Abandon(string temporary)
    {
        if (UnderWay.TryRemove(temporary, out _) && File.Exists(temporary))
        {
            File.Delete(temporary);
        }
    }

    private static FileStream Create(string temporary, OutputFile output)
    {
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.ReadWrite,
            Share = FileShare.Delete,
            BufferSize = 1 << 16,
        };
        if (!OperatingSystem.IsWindows() && output.Existing is not null)
        {
            // The file that it replaces may be private.
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        return new FileStream(temporary, options);
    }

    /// <summary>The system call cannot be cancelled, so a long one is left to end on a thread of its own.</summary>
    private static void FlushToDisk(FileStream stream, CancellationToken cancellation)
    {
        if (!cancellation.CanBeCanceled || stream.Length <= MostBytesToFlushAtOnce)
        {
            stream.Flush(flushToDisk: true);
            return;
        }

        var handle = stream.SafeFileHandle;
        Task flush = Task.Factory.StartNew(
            () => RandomAccess.FlushToDisk(handle),
            cancellation,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        Task.WaitAny([flush], cancellation);
        flush.GetAwaiter().GetResult();
    }
}
