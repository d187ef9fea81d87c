namespace VectorEngine.Columnar.Files;

/// <summary>The reader of a pipe has gone, as <c>head</c> does once it has its lines.</summary>
internal sealed class BrokenPipeException(string name, Exception? cause = null)
    : IOException($"Cannot write {name}: its reader has closed it.", cause);

/// <summary>
/// Reads and writes a Unix descriptor at the position that it shares with other processes, and can be cancelled while
/// it waits. A FileStream keeps a position of its own, and the console's stream hides a broken pipe.
/// </summary>
/// <param name="descriptor">Stays the caller's.</param>
/// <param name="name">What messages call it.</param>
/// <param name="isCancelled">Asked while the other end keeps the stream waiting.</param>
internal sealed class DescriptorStream(int descriptor, string name, Func<bool> isCancelled) : UnseekableStream
{
    /// <summary>How long a wait lasts before it looks for cancellation: too short for a person to notice.</summary>
    public const int WaitMilliseconds = 50;

    // PIPE_BUF: a pipe that is ready takes this much without blocking.
    private const int PipeBytes = 4096;

    private bool? isRegular;
    private volatile bool isBroken;

    /// <summary>Whether a write has found that nobody reads any more.</summary>
    public bool IsBroken => isBroken;

    public override bool CanRead => true;

    public override bool CanWrite => true;

    public override int Read(Span<byte> buffer)
    {
        while (true)
        {
            WaitUntil(Libc.Readable);
            if (Libc.Read(descriptor, buffer, buffer.Length) is >= 0 and nint read)
            {
                return (int)read;
            }

            ThrowUnlessPassing("read");
        }
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        isRegular ??= FileStatus.Of($"/dev/fd/{descriptor}")?.Kind == FileKind.Regular;
        while (!buffer.IsEmpty)
        {
            WaitUntil(Libc.Writable);
            int count = isRegular.Value ? buffer.Length : Math.Min(buffer.Length, PipeBytes);
            if (Libc.Write(descriptor, buffer, count) is >= 0 and nint written)
            {
                buffer = buffer[(int)written..];
            }
            else
            {
                ThrowUnlessPassing("write");
            }
        }
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    private void WaitUntil(short ready)
    {
        var request = new Libc.PollRecord { Descriptor = descriptor, Wanted = ready };
        while (Libc.Poll(ref request, 1, WaitMilliseconds) <= 0)
        {
            if (isCancelled())
            {
                throw new OperationCanceledException();
            }
        }
    }

    private void ThrowUnlessPassing(string verb)
    {
        int error = Marshal.GetLastPInvokeError();
        if (error == Libc.BrokenPipe)
        {
            isBroken = true;
            throw new BrokenPipeException(name);
        }

        if (error != Libc.Interrupted && error != Libc.WouldBlock)
        {
            throw new IOException($"Cannot {verb} {name}: {Marshal.GetPInvokeErrorMessage(error)}.");
        }
    }
}
