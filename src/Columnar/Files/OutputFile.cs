namespace VectorEngine.Columnar.Files;

/// <summary>Where a path that is to be written leads.</summary>
/// <param name="Name">The path as it was given.</param>
/// <param name="Target">Its real path.</param>
/// <param name="Existing">What is there now.</param>
internal sealed record OutputFile(string Name, string Target, FileStatus? Existing)
{
    /// <summary>Whether it is a pipe, a device or an open descriptor, which a rename would put out of use.</summary>
    public bool IsInPlace => Existing is { Kind: not FileKind.Regular } || RealPath.IsDescriptor(Target);

    public int? Descriptor => RealPath.OwnDescriptor(Target);

    public FileIdentity Identity => Existing?.Identity ?? FileStatus.IdentityOf(Target);

    /// <summary>Refuses a path that plainly cannot be written, so that callers can ask before long work.</summary>
    public static OutputFile Of(string path)
    {
        InputException.Require(!string.IsNullOrWhiteSpace(path), "The name of the file to write is empty.");
        string target;
        try
        {
            target = RealPath.Of(path);
        }
        catch (Exception error) when (error is IOException or ArgumentException)
        {
            throw new InputException($"Cannot write {Show.Printable(path)}: {error.Message}", error);
        }

        var output = new OutputFile(path, target, FileStatus.Of(target));
        return output.Obstacle() is { } obstacle ? throw output.Refusal(obstacle) : output;
    }

    public InputException Refusal(string cause) => new($"Cannot write {Show.Printable(Name)}: {cause}");

    private string? Obstacle()
    {
        string? folder = Path.GetDirectoryName(Target);
        return Existing?.Kind switch
        {
            FileKind.Folder => "it is a folder.",
            _ when Path.EndsInDirectorySeparator(Name) => "it is the name of a folder.",
            FileKind.Socket when Descriptor is null => "it is a socket.",
            null when RealPath.IsDescriptor(Target) => "it is not open.",
            null when folder == "/dev" => "there is no such device.",
            null when !Directory.Exists(folder) => "its folder does not exist.",
            _ => null,
        };
    }
}
