namespace VectorEngine.Regression.Sources;

/// <summary>Rows that have been read, and that answer requests wherever they are until this is disposed.</summary>
internal abstract class HeldRows : DataSource, IDisposable
{
    public abstract long RowCount { get; }

    public abstract IExecutor Executor { get; }

    /// <summary>The kernels that the passes run on.</summary>
    public virtual string BackendName => Backend.Current.Name;

    public abstract RowOrigins Origins { get; }

    /// <summary>Takes over a table.</summary>
    public static HeldRows Of(Table table, FitOptions options) =>
        new InTable(table, options.Executor?.Invoke(table) ?? LocalExecutor.Of(table));

    public abstract void Dispose();

    private sealed class InTable(Table table, IExecutor executor) : HeldRows
    {
        public override long RowCount => table.RowCount;

        public override IExecutor Executor => executor;

        public override RowOrigins Origins => table.Origins;

        internal override ColumnNames Names => table.Names;

        internal override Table AsTable => table;

        public override void Dispose() => table.Dispose();

        internal override IEnumerable<Table> Read(ReadRequest request) => table.Read(request);
    }
}

/// <summary>A source whose rows are read, and stay, in another process.</summary>
internal abstract class RemoteSource : DataSource
{
    public static InputException StaysThere =>
        new(
            "These rows stay on the workers. They can be fitted, screened and evaluated, "
                + "and scored by WorkerCluster.Score."
        );

    public abstract HeldRows Hold(RowReading reading, Execution execution);

    internal sealed override IEnumerable<Table> Read(ReadRequest request) => throw StaysThere;
}
