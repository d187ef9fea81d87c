using System.Text;

namespace VectorEngine.Cli;

/// <summary>Where a run reads and writes. Results go to the output; warnings and progress go to the error stream.</summary>
internal sealed record Terminal(Func<Stream> Input, Stream Output, Stream Error, CancellationToken Cancellation)
{
    public bool IsErrorInteractive { get; init; }

    public bool IsOutputInteractive { get; init; }

    public void Print(string text) => Write(Output, text, IsOutputInteractive ? () => Console.Out : null);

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
