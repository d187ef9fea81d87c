using System.Collections.Concurrent;

namespace VectorEngine.Solver;

/// <summary>
/// A run of the data's rows that lives in one place, with whatever has been worked out for those rows.
/// </summary>
/// <param name="table">The rows.</param>
/// <param name="firstRow">The number of the first among all the data's.</param>
internal sealed class Partition(Table table, long firstRow)
{
    private readonly ConcurrentDictionary<Guid, object> kept = new();

    public Table Table => table;

    public long FirstRow => firstRow;

    /// <summary>
    /// What the recipe makes of these rows. It is built when first wanted, so a new copy of them needs no history.
    /// </summary>
    public T Get<T>(Recipe<T> recipe, Execution execution)
        where T : class =>
        kept.TryGetValue(recipe.Id, out object? known) ? ((Lazy<T>)known).Value : Build(recipe, execution);

    private T Build<T>(Recipe<T> recipe, Execution execution)
        where T : class => ((Lazy<T>)kept.GetOrAdd(recipe.Id, new Lazy<T>(() => recipe.Build(this, execution)))).Value;
}

/// <summary>Plain data that says how to make something that stays with a partition's rows.</summary>
internal abstract class Recipe<T>
    where T : class
{
    /// <summary>The same in every copy of the recipe.</summary>
    public Guid Id { get; } = Guid.NewGuid();

    public abstract T Build(Partition partition, Execution execution);
}
