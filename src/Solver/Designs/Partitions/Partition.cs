using System.Collections.Concurrent;

namespace VectorEngine.Solver.Designs.Partitions;

/// <summary>
/// A run of the data's rows that lives in one place, with whatever has been worked out for those rows.
/// </summary>
/// <param name="firstRow">The number of the first among all the data's.</param>
internal sealed class Partition(Table table, long firstRow)
{
    private readonly ConcurrentDictionary<Guid, Lazy<object>> kept = new();

    public Table Table => table;

    public long FirstRow => firstRow;

    /// <summary>
    /// What the recipe makes of these rows. It is built when first wanted, so a new copy of them needs no history.
    /// </summary>
    public T Get<T>(Recipe<T> recipe, Execution execution)
        where T : class =>
        (T)(kept.TryGetValue(recipe.Id, out Lazy<object>? known) ? known : Begin(recipe, execution)).Value;

    private Lazy<object> Begin<T>(Recipe<T> recipe, Execution execution)
        where T : class => kept.GetOrAdd(recipe.Id, new Lazy<object>(() => recipe.Build(this, execution)));
}

/// <summary>Plain data that says how to make something that stays with a partition's rows.</summary>
internal abstract class Recipe<T> : ILasting
    where T : class
{
    /// <summary>The same in every copy of the recipe.</summary>
    public Guid Id { get; } = Guid.NewGuid();

    public abstract T Build(Partition partition, Execution execution);
}
