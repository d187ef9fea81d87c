[module: SkipLocalsInit]

namespace VectorEngine.Kernels.Basics;

/// <summary>How the JIT is asked to treat a method.</summary>
internal static class Compile
{
    /// <summary>A piece of a loop body. A call would spill every vector register.</summary>
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>A hot loop: optimised at its first call, and with an inlining budget of its own.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;
}
