namespace VectorEngine.Columnar;

// The verbs. Those that give a source read no rows, own nothing, and leave this source as it is.
public abstract partial class DataSource
{
    /// <summary>These rows with one more column, or with a new value for the column of this name.</summary>
    /// <exception cref="InputException">The expression names a column that does not exist.</exception>
    public DataSource With(string name, Expr value)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(value);
        return QuerySource.Of(this).Adding(name, value);
    }

    /// <summary>Only these columns, in this order.</summary>
    /// <exception cref="InputException">A column does not exist, or is named twice.</exception>
    public DataSource Select(params IEnumerable<string> columns) => QuerySource.Of(this).Selecting([.. columns]);

    /// <summary>
    /// The rows where the condition is true. Those where it is missing are left out. If that is for no missing value,
    /// as with the logarithm of −1, a fit or an evaluation of the rows warns of it.
    /// </summary>
    /// <exception cref="InputException">The condition names a column that does not exist.</exception>
    public DataSource Filter(Expr condition)
    {
        ArgumentNullException.ThrowIfNull(condition);
        return QuerySource.Of(this).Keeping(condition);
    }

    /// <summary>The first rows, or all if there are no more than that.</summary>
    public DataSource Take(long count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        return new HeadSource(this, count);
    }

    /// <summary>A random share of the rows, and the rest, each in its order. Reading either reads this twice.</summary>
    /// <param name="share">From 0 to 1. The sample has this share of the rows, to the nearest row.</param>
    /// <param name="seed">The same seed and rows give the same split.</param>
    /// <param name="stratifyBy">A column each of whose values is to have that share too, to within a row.</param>
    /// <exception cref="InputException">The share is not from 0 to 1, or the column does not exist.</exception>
    public (DataSource Sample, DataSource Others) Split(double share, int seed, string? stratifyBy = null)
    {
        InputException.Require(
            share is >= 0 and <= 1,
            $"A split's share must be from 0 to 1, not {Show.Number(share)}."
        );
        Expr stratum = stratifyBy is null ? 0 : Expr.Col(Names[Names.Require(stratifyBy)]);
        var reader = new PlanReader(this);
        return (
            new SplitSource(reader, share, seed, stratum, isDrawn: true),
            new SplitSource(reader, share, seed, stratum, isDrawn: false)
        );
    }

    /// <summary>Works out reductions over these rows in one pass, with their common parts done once.</summary>
    /// <exception cref="InputException">The data is not well formed, or does not suit an expression.</exception>
    public double[] Reduce(
        IEnumerable<Reduction> reductions,
        ComputeOptions? options = null,
        CancellationToken cancellation = default
    ) =>
        (Reduction[])[.. reductions] is { Length: > 0 } wanted
            ? QuerySource.Of(this).Reduced([], wanted, options, reducer => reducer.Totals(cancellation), cancellation)
            : [];

    /// <summary>
    /// A table of the keys and the named reductions, with a row for each combination of keys that occurs, in their
    /// order. A missing key is a group of its own, and comes last.
    /// </summary>
    /// <exception cref="InputException">The data is not well formed, or does not suit an expression.</exception>
    public Table GroupBy(
        IEnumerable<string> keys,
        IEnumerable<(string Name, Reduction Reduction)> reductions,
        ComputeOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        string[] own = [.. keys.Select(key => Names[Names.Require(key)])];
        (string Name, Reduction Reduction)[] wanted = [.. reductions];
        var names = new ColumnNames([
            .. own,
            .. wanted.Select(result => result.Name ?? throw new ArgumentNullException(nameof(reductions))),
        ]);
        Table Finish(Reducer reducer) => new(names.All.Zip(reducer.Groups(cancellation)));
        return QuerySource
            .Of(this)
            .Reduced(own, [.. wanted.Select(result => result.Reduction)], options, Finish, cancellation);
    }
}
