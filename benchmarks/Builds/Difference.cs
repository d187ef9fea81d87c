using System.Text.RegularExpressions;

namespace VectorEngine.Benchmarks;

/// <summary>How two outputs differ: the largest gap between their numbers, which is infinite where words differ.</summary>
/// <param name="Size">Relative, or absolute for numbers below 1.</param>
/// <param name="Place">The two lines that have it.</param>
internal sealed partial record Difference(double Size, string Place)
{
    private const int MostShown = 200;

    public static Difference None { get; } = new(0, "");

    public static Difference Between(string ours, string theirs) =>
        Lines(ours).Zip(Lines(theirs), OfLines).Prepend(None).MaxBy(difference => difference.Size)!;

    private static IEnumerable<string> Lines(string text) =>
        Passing().Replace(text, "").Split('\n').Append("(the end)");

    private static Difference OfLines(string ours, string theirs)
    {
        if (ours == theirs)
        {
            return None;
        }

        // Numbers stand at the odd places.
        (string[] a, string[] b) = (Number().Split(ours), Number().Split(theirs));
        double size =
            a.Length != b.Length ? double.PositiveInfinity : a.Select((part, i) => Gap(part, b[i], i % 2 == 1)).Max();
        int from = Math.Max(0, ours.AsSpan().CommonPrefixLength(theirs) - (MostShown / 2));
        string Shown(string line) => line.Substring(from, Math.Min(MostShown, line.Length - from));
        return new(size, $"  ours:   {Shown(ours)}\n  theirs: {Shown(theirs)}");
    }

    private static double Gap(string ours, string theirs, bool areNumbers)
    {
        if (ours == theirs || !areNumbers)
        {
            return ours == theirs ? 0 : double.PositiveInfinity;
        }

        (double a, double b) = (Race.Parse(ours), Race.Parse(theirs));
        return Math.Max(double.Epsilon, Math.Abs(a - b) / Math.Max(1, Math.Abs(b)));
    }

    [GeneratedRegex(@"(-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?)")]
    private static partial Regex Number();

    /// <summary>Times, and the checksum, which differs only if something else does.</summary>
    [GeneratedRegex("""(?:"\w+Seconds"|"checksum"): ?[^,\n]+""")]
    private static partial Regex Passing();
}
