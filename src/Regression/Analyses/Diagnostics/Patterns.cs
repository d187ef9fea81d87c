namespace VectorEngine.Regression.Analyses.Diagnostics;

/// <summary>The distinct rows of a design, each with its classes' observed counts and fitted probabilities.</summary>
internal sealed class Patterns(int classes, double most) : ISummary<Patterns>
{
    // With fewer trials than this for each pattern, on average, the statistics are far from χ².
    private const int LeastMeanTrials = 5,
        MostCells = 200_000;

    private readonly KeyIndex keys = new(0);
    private readonly List<long> firstRows = [];
    private readonly List<double> counts = [],
        probabilities = [];

    public int Count => keys.Count;

    public int EmptyCells => counts.Count(count => count == 0);

    /// <summary>Null if the patterns are too many or too thin.</summary>
    public static Patterns? Of(Frame frame, Equations equations, Execution execution)
    {
        double most = Math.Min(MostCells / frame.Classes.Count, frame.Summary.Trials / LeastMeanTrials);
        Patterns all = frame.Design.Run(new PatternPass(equations, most), execution);
        return all.Count > most ? null : all;
    }

    public (double Pearson, double Deviance) Statistics()
    {
        double pearson = 0,
            deviance = 0;
        for (int first = 0; first < counts.Count; first += classes)
        {
            double trials = Kernel.Sum(CollectionsMarshal.AsSpan(counts).Slice(first, classes));
            for (int cell = first; cell < first + classes; cell++)
            {
                double expected = trials * probabilities[cell];
                pearson += counts[cell] == expected ? 0 : Math.Pow(counts[cell] - expected, 2) / expected;
                deviance += 2 * Distributions.LogRatio(counts[cell], expected);
            }
        }

        return (pearson, Math.Max(0, deviance));
    }

    public string DescribeEmpty(Frame frame)
    {
        const int Named = 3;
        int[] empty = [.. Enumerable.Range(0, counts.Count).Where(cell => counts[cell] == 0)];
        long RowOf(int cell) => firstRows[cell / classes];
        IReadOnlyDictionary<long, string> rows = frame.Describe(empty.Take(Named + 1).Select(RowOf));
        return Show.List(
            empty.Select(cell =>
                $"no {Show.Quoted(frame.Classes.Names[cell % classes])} among the rows like "
                + $"{rows.GetValueOrDefault(RowOf(cell))}"
            ),
            Named
        );
    }

    public void Merge(Patterns later)
    {
        for (int i = 0; i < later.Count && Count <= most; i++)
        {
            int first = Place(later.keys.Keys[i], later.firstRows[i]);
            for (int k = 0; k < classes; k++)
            {
                counts[first + k] += later.counts[(i * classes) + k];
                probabilities[first + k] = later.probabilities[(i * classes) + k];
            }
        }
    }

    private void Add(Block block, ReadOnlySpan<Memory<double>> fitted)
    {
        // Among so few patterns, two share a key once in billions of fits.
        Span<ulong> rows = block.Keys();
        ReadOnlySpan<double> trials = block.TrialsOrOnes;
        Span<int> firsts = block.Scratch.Integers(block.Rows).Span;
        for (int i = 0; i < rows.Length; i++)
        {
            firsts[i] = trials[i] > 0 ? Place((long)rows[i], block.FirstRow + i) : -1;
        }

        Span<double> observed = block.Vector(),
            allCounts = CollectionsMarshal.AsSpan(counts),
            allProbabilities = CollectionsMarshal.AsSpan(probabilities);
        for (int k = 0; k < classes; k++)
        {
            ReadOnlySpan<double> p = fitted[k].Span;
            block.Count(k, classes, observed);
            for (int i = 0; i < firsts.Length; i++)
            {
                if (firsts[i] >= 0)
                {
                    allCounts[firsts[i] + k] += observed[i];
                    allProbabilities[firsts[i] + k] = p[i];
                }
            }
        }
    }

    /// <summary>Where the pattern's cells start.</summary>
    private int Place(long key, long row)
    {
        int pattern = keys.Add(key);
        if (pattern == firstRows.Count)
        {
            firstRows.Add(row);
            for (int k = 0; k < classes; k++)
            {
                counts.Add(0);
                probabilities.Add(0);
            }
        }

        return pattern * classes;
    }

    private sealed class PatternPass(Equations equations, double most) : Pass<Patterns>
    {
        public override Patterns Start(Layout layout) => new(equations.Classes, most);

        public override void Add(Block block, Patterns reply) => reply.Add(block, equations.Probabilities(block));

        /// <summary>The count only grows.</summary>
        public override bool IsSettled(Patterns reply) => reply.Count > most;
    }
}
