namespace VectorEngine.Kernels.Basics;

/// <summary>
/// The sizes that the kernels work in. A tile is what a loop keeps in registers, a strip is the rows that it keeps in
/// the L1 cache, and a panel is the columns of a strip that it keeps in L2. A number takes 8 bytes.
/// </summary>
/// <remarks>
/// The tiles' loops are written out by hand, so a tile's size cannot change without its loop. The strips and panels
/// can be tuned. Those marked "ordering" decide the order of a sum, and so the last bits of a result.
/// </remarks>
internal static class Sizes
{
    // Vectors.

    /// <summary>The numbers in the widest vector, and in a cache line. Aligning a buffer costs this many.</summary>
    public const int Line = 8;

    /// <summary>The bytes in a cache line. A vector that is aligned to one never crosses into the next.</summary>
    public const int LineBytes = Line * sizeof(double);

    // Tiles. AVX-512 and ARM64 have 32 vector registers, and other x64 CPUs have 16.

    /// <summary>The columns of X in a tile of dot products, whose dot products are summed across together.</summary>
    public const int TileRows = 4;

    /// <summary>4 × 6 sums take 24 of 32 registers, and leave the rest for the operands.</summary>
    public const int TileColumnsFor32Registers = 6;

    /// <summary>4 × 3 sums take 12 of 16 registers.</summary>
    public const int TileColumnsFor16Registers = 3;

    /// <summary>Packing a strip also finds the triangle of each 3 columns, which divide both tiles. Ordering.</summary>
    public const int TriangleColumns = 3;

    /// <summary>A triangle's 6 sums take this many places, since sums are stored four at a time.</summary>
    public const int TrianglePlaces = 8;

    /// <summary>The columns that a packed tile broadcasts.</summary>
    public const int PackedColumns = 6;

    /// <summary>The vectors down each of those columns: 6 × 4 sums take 24 of 32 registers.</summary>
    public const int PackedVectorsFor32Registers = 4;

    /// <summary>6 × 2 sums take 12 of 16 registers.</summary>
    public const int PackedVectorsFor16Registers = 2;

    /// <summary>The columns that X·β and Xᵀ·r read at once: as many as the prefetcher follows well.</summary>
    public const int Streams = 8;

    /// <summary>The columns of Xᵀ·r whose extents are found too. Each then needs a second register.</summary>
    public const int StreamsWithExtents = 4;

    /// <summary>The columns that are transposed at once where a packed tile has them: a whole cache line.</summary>
    public const int TransposedColumns = Line;

    // Tiles of one span, as the vectors in one turn of a loop.

    /// <summary>So many running sums cover the latency of an add, at two adds a cycle. Ordering.</summary>
    public const int SumVectors = 8;

    /// <summary>Each running maximum takes two loads, so half as many keep the CPU busy.</summary>
    public const int MaxVectors = 4;

    /// <summary>Counting does several operations for each add, so two running counts are enough.</summary>
    public const int CountVectors = 2;

    /// <summary>The logistic function's one loop takes a pair, whose chains of dependent steps overlap.</summary>
    public const int LogisticVectors = 2;

    /// <summary>A single row is short, so it has few running sums to add up at its end. Ordering.</summary>
    public const int RowVectors = 4;

    // Strips and panels of XᵀWX.

    /// <summary>A strip of the widest tile's 6 columns takes 24 KB of L1. Ordering.</summary>
    public const int StripRows = 512;

    /// <summary>A panel takes 384 KB of L2. It holds whole packed tiles of 32 columns.</summary>
    public const int PanelColumns = 96;

    /// <summary>Up to this many columns are one panel, since each panel packs the strips again. Ordering.</summary>
    public const int MostColumnsInOnePanel = PanelColumns * 3 / 2;

    /// <summary>288 KB, for packed tiles of at most 8 columns: CPUs with narrow vectors tend to have less L2.</summary>
    public const int NarrowPanelColumns = 72;

    /// <summary>Transposing a panel pays only if the columns fill this many packed tiles. Ordering.</summary>
    public const int LeastPackedTiles = 8;

    /// <summary>The rows past the last whole vector are gathered this many columns at a time: 2 KB of stack.</summary>
    public const int LastRowColumns = 256;

    // Strips of the logistic function.

    /// <summary>The likelihood's loops share at most six arrays of this many rows, 24 KB of L1. Ordering.</summary>
    public const int LikelihoodRows = 512;

    /// <summary>
    /// The two stages of an exponential or a logarithm share up to five arrays of this many rows, 10 KB of L1.
    /// </summary>
    public const int StageRows = 256;

    /// <summary>The exponentials that the logistic function's one loop computes ahead of their use.</summary>
    public const int Ring = 64;

    /// <summary>Another link's loops share 14 arrays of this many rows, 14 KB of L1. Ordering.</summary>
    public const int LinkRows = 128;
}
