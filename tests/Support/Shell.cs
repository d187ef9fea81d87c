using System.Diagnostics;

namespace VectorEngine.Tests;

/// <summary>The Unix tools that make and describe what .NET cannot: hard links, named pipes and owners.</summary>
internal static class Shell
{
    public static string Run(string program, params string[] arguments)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only Linux tells files by their inodes here.");
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true };
        using Process process = Process.Start(start);
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        Assert.Equal(0, process.ExitCode);
        return output.Trim();
    }
}
