namespace VectorEngine.Columnar.Files;

/// <summary>Writes to a pipe, a device or an open descriptor, after whatever it has been given already.</summary>
internal static class InPlaceFile
{
    public static void Write(OutputFile output, Action<Stream> write, CancellationToken cancellation)
    {
        if (output.Descriptor is int own)
        {
            Write(own, output.Name, write, cancellation);
        }
        else if (OperatingSystem.IsLinux())
        {
            int opened = Open(output, cancellation);
            try
            {
                Write(opened, output.Name, write, cancellation);
            }
            finally
            {
                _ = Libc.Close(opened);
            }
        }
        else
        {
            using var device = new FileStream(output.Target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            write(device);
        }
    }

    private static void Write(int descriptor, string name, Action<Stream> write, CancellationToken cancellation)
    {
        using var stream = new DescriptorStream(descriptor, name, () => cancellation.IsCancellationRequested);
        try
        {
            write(stream);
        }
        catch (Exception error) when (stream.IsBroken || cancellation.IsCancellationRequested)
        {
            // Parquet's native writer passes on a failure of the stream as text.
            cancellation.ThrowIfCancellationRequested();
            throw new BrokenPipeException(name, error);
        }
    }

    /// <summary>A named pipe opens only when its reader comes, and a blocked call cannot be cancelled.</summary>
    private static int Open(OutputFile output, CancellationToken cancellation)
    {
        const int Flags = Libc.WriteOnly | Libc.Append | Libc.NoWait | Libc.NoTerminal | Libc.CloseOnExec;
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            if (Libc.Open(output.Target, Flags) is >= 0 and int descriptor)
            {
                return descriptor;
            }

            int error = Marshal.GetLastPInvokeError();
            if (error != Libc.Interrupted && (error != Libc.NoReader || output.Existing?.Kind != FileKind.Pipe))
            {
                throw output.Refusal($"{Marshal.GetPInvokeErrorMessage(error)}.");
            }

            Thread.Sleep(DescriptorStream.WaitMilliseconds);
        }
    }
}
