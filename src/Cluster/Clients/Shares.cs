namespace VectorEngine.Cluster.Clients;

/// <summary>Gives each worker a run of the parts, in proportion to its threads.</summary>
internal static class Shares
{
    // A run starts at a multiple of a power of two that is at most this part of a mean run. It then merges into at
    // most ten replies, however long it is, and is within a few percent of its due.
    private const int Grains = 16;

    /// <summary>For each of the parts, which are in ascending order, a worker's position.</summary>
    public static int[] Of(int[] parts, long[] sizes, int[] threads)
    {
        int grain = 1 << BitOperations.Log2((uint)(parts.Length / threads.Length / Grains));
        double bytesForThread = parts.Sum(part => sizes[part] + 1.0) / threads.Sum();
        (int worker, double given, double due) = (0, 0, bytesForThread * threads[0]);
        int Next(int part)
        {
            double size = sizes[part] + 1.0;
            while (part % grain == 0 && given + (grain * size / 2) > due && worker + 1 < threads.Length)
            {
                due += bytesForThread * threads[++worker];
            }

            given += size;
            return worker;
        }

        return Array.ConvertAll(parts, Next);
    }
}
