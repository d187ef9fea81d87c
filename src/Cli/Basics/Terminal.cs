namespace VectorEngine.Cli.Basics;

/// <summary>
/// Where a run reads and writes. Results go to the output; warnings and progress go to the error stream.
/// </summary>
internal sealed record Terminal(Func<Stream> Input, Stream Output, Stream Error, CancellationToken Cancellation)
{
    public const string InputPath = "/dev/fd/0",
        OutputPath = "/dev/fd/1";

    public bool IsErrorInteractive { get; init; }

    public bool IsOutputInteractive { get; init; }

    /// <summary>Whether the streams are the process's own descriptors, which the shell may have redirected.</summary>
    public bool HasDescriptors { get; private init; }

    /// <summary>The process's standard streams.</summary>
    public static Terminal OfProcess(CancellationToken cancellation)
    {
        var terminal = new Terminal(Console.OpenStandardInput, Stream.Null, Console.OpenStandardError(), cancellation)
        {
            IsErrorInteractive = !Console.IsErrorRedirected,
            IsOutputInteractive = !Console.IsOutputRedirected,
        };
        if (OperatingSystem.IsWindows())
        {
            return terminal with { Output = Console.OpenStandardOutput() };
        }

        // Once nobody wants the results, there is no reason to wait for more input.
        var output = new DescriptorStream(1, "standard output", () => cancellation.IsCancellationRequested);
        bool IsOver() => cancellation.IsCancellationRequested || output.IsBroken;
        Stream Input() => new DescriptorStream(0, "standard input", IsOver);
        return terminal with { Input = Input, Output = output, HasDescriptors = true };
    }

    public void Print(string text)
    {
        try
        {
            Write(Output, text, IsOutputInteractive ? () => Console.Out : null);
        }
        catch (BrokenPipeException)
        {
            // The reader has seen enough. The command's files, warnings and exit code are still due.
        }
    }

    public void Complain(string text) => Write(Error, text + "\n", IsErrorInteractive ? () => Console.Error : null);

    public void Warn(IEnumerable<string> warnings)
    {
        foreach (string warning in warnings)
        {
            Complain($"warning: {Wording.Of(warning)}");
        }
    }

    /// <summary>Runs long work under a progress bar if a person is watching, and with none in a pipe.</summary>
    public T WithProgress<T>(Func<IProgress<WorkProgress>?, T> work)
    {
        using ProgressBar? bar = IsErrorInteractive ? new ProgressBar() : null;
        return work(bar);
    }

    /// <summary>Files and pipes get UTF-8. A Windows console has a code page of its own.</summary>
    private static void Write(Stream stream, string text, Func<TextWriter>? console)
    {
        if (console is not null && OperatingSystem.IsWindows())
        {
            console().Write(text);
            return;
        }

        stream.Write(Encoding.UTF8.GetBytes(text));
        stream.Flush();
    }
}
