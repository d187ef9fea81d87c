using System.Collections.Concurrent;

namespace VectorEngine.Columnar;

/// <summary>Writes a file whole or not at all: beside its target first, then renamed over it.</summary>
internal static class AtomicFile
{
    private static readonly ConcurrentDictionary<string, bool> UnderWay = new();

    public static void Write(string path, Action<Stream> write)
    {
        string target = Check(path);
        if (IsDevice(target))
        {
            using var device = new FileStream(target, FileMode.Open, FileAccess.Write);
            write(device);
            return;
        }

        string temporary = Path.Combine(Path.GetDirectoryName(target)!, $".vengine-{Guid.NewGuid():N}.tmp");
        UnderWay[temporary] = true;
        try
        {
            using (var stream = Create(temporary, path))
            {
                if (!OperatingSystem.IsWindows() && File.Exists(target))
                {
                    File.SetUnixFileMode(temporary, File.GetUnixFileMode(target));
                }

                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(temporary, target, overwrite: true);
        }
        catch (IOException error) when (error.Message.Contains(temporary, StringComparison.Ordinal))
        {
            throw new IOException($"Cannot write {path}, which is left as it was: {error.Message.Replace(temporary, target, StringComparison.Ordinal)}", error);
        }
        catch (ArgumentOutOfRangeException error) when (error.TargetSite?.DeclaringType?.Assembly == typeof(FileStream).Assembly && error.ParamName == "value")
        {
            // This is how the runtime reports a limit on the size of files.
            throw new IOException($"Cannot write {path}, which is left as it was: it would be larger than the file system allows.", error);
        }
        finally
        {
            Abandon(temporary);
        }
    }

    /// <summary>For a process that must end while a write is stuck.</summary>
    public static void AbandonAll() => Array.ForEach([.. UnderWay.Keys], Abandon);

    /// <summary>Refuses a path that plainly cannot be written, so that callers can ask before long work. Follows a link.</summary>
    public static string Check(string path)
    {
        if (string.IsNullOrWhiteSpace(path))
        {
            throw new InputException("The name of the file to write is empty.");
        }

        string target = Path.GetFullPath(path);
        if (!IsDevice(target) && new FileInfo(target).LinkTarget is not null)
        {
            target = File.ResolveLinkTarget(target, returnFinalTarget: true)!.FullName;
        }

        return Directory.Exists(target) ? throw new InputException($"Cannot write {path}: it is a folder.")
            : Directory.Exists(Path.GetDirectoryName(target)) ? target
            : throw new InputException($"Cannot write {path}: its folder does not exist.");
    }

    // Renaming over /dev/null or /dev/stdout would replace the device.
    public static bool IsDevice(string path) => path.StartsWith("/dev/", StringComparison.Ordinal) && !path.StartsWith("/dev/shm/", StringComparison.Ordinal);

    private static void Abandon(string temporary)
    {
        if (UnderWay.TryRemove(temporary, out _) && File.Exists(temporary))
        {
            File.Delete(temporary);
        }
    }

    private static FileStream Create(string temporary, string path)
    {
        try
        {
            return new FileStream(temporary, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete, 1 << 16);
        }
        catch (UnauthorizedAccessException error)
        {
            throw new InputException($"Cannot write {path}: permission is denied.", error);
        }
    }
}
