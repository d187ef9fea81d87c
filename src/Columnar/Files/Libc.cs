namespace VectorEngine.Columnar.Files;

/// <summary>The system calls for which .NET has no counterpart. The numbers are Linux's, unless they say so.</summary>
internal static partial class Libc
{
    public const int Interrupted = 4,
        NoReader = 6,
        BrokenPipe = 32;
    public const int WriteOnly = 1,
        Append = 0x400,
        NoWait = 0x800,
        NoTerminal = 0x100,
        CloseOnExec = 0x80000;
    public const short Readable = 1,
        Writable = 4;

    private const string Library = "libc";

    public static int WouldBlock => OperatingSystem.IsLinux() ? 11 : 35;

    /// <summary>Whether a descriptor came from the parent process. Those that .NET opens close on exec.</summary>
    public static bool IsInherited(int descriptor)
    {
        const int GetFlags = 1;
        return Control(descriptor, GetFlags) == 0;
    }

    [LibraryImport(Library, EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int Status(int folder, string path, int flags, uint wanted, out StatusRecord status);

    [LibraryImport(Library, EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8, SetLastError = true)]
    public static partial int Open(string path, int flags);

    [LibraryImport(Library, EntryPoint = "close")]
    public static partial int Close(int descriptor);

    [LibraryImport(Library, EntryPoint = "read", SetLastError = true)]
    public static partial nint Read(int descriptor, Span<byte> bytes, nint count);

    [LibraryImport(Library, EntryPoint = "write", SetLastError = true)]
    public static partial nint Write(int descriptor, ReadOnlySpan<byte> bytes, nint count);

    [LibraryImport(Library, EntryPoint = "poll")]
    public static partial int Poll(ref PollRecord request, nuint count, int milliseconds);

    [LibraryImport(Library, EntryPoint = "fchown")]
    public static partial int SetOwner(int descriptor, uint owner, uint group);

    [LibraryImport(Library, EntryPoint = "getxattr", StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint GetAttribute(string path, string name, Span<byte> value, nint size);

    [LibraryImport(Library, EntryPoint = "fsetxattr", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetAttribute(int descriptor, string name, ReadOnlySpan<byte> value, nint size, int flags);

    [LibraryImport(Library, EntryPoint = "fcntl")]
    private static partial int Control(int descriptor, int command);

    /// <summary>struct statx, which unlike struct stat has one layout on every processor.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 256)]
    public struct StatusRecord
    {
        [FieldOffset(20)]
        public uint Owner;

        [FieldOffset(24)]
        public uint Group;

        [FieldOffset(28)]
        public ushort Mode;

        [FieldOffset(32)]
        public ulong Inode;

        [FieldOffset(40)]
        public long Length;

        [FieldOffset(136)]
        public ulong Device;
    }

    /// <summary>struct pollfd.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public struct PollRecord
    {
        public int Descriptor;
        public short Wanted,
            Happened;
    }
}
