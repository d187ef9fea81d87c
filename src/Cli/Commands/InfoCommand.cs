using System.CommandLine;
using System.Runtime.Intrinsics.X86;

namespace VectorEngine.Cli.Commands;

internal sealed class InfoCommand() : Verb("info", "Show the CPU, the backend in use and the threads.")
{
    public override string Examples =>
        """
            Examples:
              vengine info
              VENGINE_BACKEND=avx2 vengine info
            """;

    public static string Cpu()
    {
        if (!X86Base.IsSupported)
        {
            return RuntimeInformation.ProcessArchitecture.ToString();
        }

        // These three leaves of CPUID spell the brand.
        int[] words =
        [
            .. Enumerable
                .Range(2, 3)
                .Select(leaf => X86Base.CpuId(int.MinValue + leaf, 0))
                .SelectMany(r => new[] { r.Eax, r.Ebx, r.Ecx, r.Edx }),
        ];
        string brand = Encoding.ASCII.GetString(MemoryMarshal.AsBytes(words.AsSpan())).Trim('\0', ' ');
        return $"{brand} ({RuntimeInformation.ProcessArchitecture})";
    }

    public override int Run(ParseResult parsed, Terminal terminal)
    {
        terminal.Print(
            Grid.Of(
                    ("Version", typeof(InfoCommand).Assembly.GetName().Version!.ToString(3)),
                    ("Runtime", RuntimeInformation.FrameworkDescription),
                    ("CPU", Cpu()),
                    (
                        "Backend",
                        $"{Backend.Current.Name} ({Backend.Current.Lanes} float64 "
                            + $"lanes{(Backend.IsAccelerated ? "" : ", without SIMD instructions")})"
                    ),
                    ("Available", string.Join(", ", Backend.All.Where(backend => backend.IsSupported))),
                    ("Threads", Show.Count(Environment.ProcessorCount))
                )
                .ToString()
        );
        return ExitCode.Done;
    }
}
