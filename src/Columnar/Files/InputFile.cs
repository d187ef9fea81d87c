namespace VectorEngine.Columnar.Files;

/// <summary>Opens a file to read, and says plainly why not if it cannot.</summary>
internal static class InputFile
{
    public static FileStream Open(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        try
        {
            string followed = RealPath.ForRuntime(path);
            return new FileStream(followed, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause =
                FileStatus.Of(path)?.Kind == FileKind.Folder ? "it is a folder."
                : error is FileNotFoundException or DirectoryNotFoundException or ArgumentException
                    ? "there is no such file."
                : error is UnauthorizedAccessException ? "permission is denied."
                : error.Message;
            throw new InputException($"Cannot read {Show.Printable(path.Length == 0 ? "''" : path)}: {cause}", error);
        }
    }
}
