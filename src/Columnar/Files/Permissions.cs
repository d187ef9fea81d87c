using Microsoft.Win32.SafeHandles;

namespace VectorEngine.Columnar.Files;

/// <summary>Gives a new file the owner, group, mode and access list of the one that it replaces.</summary>
internal static class Permissions
{
    private const uint Unchanged = uint.MaxValue;
    private const string AccessList = "system.posix_acl_access";

    /// <summary>What the user or the file system does not allow is left out.</summary>
    public static void Copy(OutputFile from, SafeFileHandle to)
    {
        if (OperatingSystem.IsWindows() || from.Existing is null)
        {
            return;
        }

        // Only root may give a file away, but a member of its group may keep that.
        int descriptor = (int)to.DangerousGetHandle();
        if (from.Existing.Owner is var (user, group))
        {
            _ = Libc.SetOwner(descriptor, Unchanged, group);
            CopyAccessList(from.Target, descriptor);
            _ = Libc.SetOwner(descriptor, user, Unchanged);
        }

        try
        {
            // Last, since a change of owner clears some of the bits.
            File.SetUnixFileMode(to, File.GetUnixFileMode(from.Target));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // FAT and some network file systems have no modes.
        }
    }

    /// <summary>Under a list, the mode's group bits are its mask. Alone, they would let the whole group in.</summary>
    private static void CopyAccessList(string path, int descriptor)
    {
        if (Libc.GetAttribute(path, AccessList, [], 0) is > 0 and nint size)
        {
            byte[] list = new byte[size];
            if (Libc.GetAttribute(path, AccessList, list, size) == size)
            {
                _ = Libc.SetAttribute(descriptor, AccessList, list, size, 0);
            }
        }
    }
}
