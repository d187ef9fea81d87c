namespace VectorEngine.Benchmarks;

/// <summary>What the command line chose for the races with many levels.</summary>
/// <param name="Scale">The size of the data.</param>
/// <param name="Peers">The names of the peers to run.</param>
/// <param name="Repeats">The runs of which each time is the median.</param>
/// <param name="Limit">The longest that one run of a peer outside this process may take.</param>
/// <param name="OurRidge">Whether the peers get our columns, so that their ridge is exactly ours.</param>
/// <param name="Release">Another build's vengine.dll, to compare peak memory with.</param>
internal sealed record LevelSettings(
    Scale Scale,
    string[] Peers,
    int Repeats,
    TimeSpan Limit,
    bool OurRidge,
    string? Release
);
