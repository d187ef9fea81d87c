namespace VectorEngine.Cli.Basics;

/// <summary>How a run ends.</summary>
internal static class ExitCode
{
    public const int Done = 0,
        Failed = 1,
        BadInput = 2,
        NoEstimate = 3;
}
