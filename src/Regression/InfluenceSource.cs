namespace VectorEngine.Regression;

/// <summary>
/// A fit, with its residuals, leverages and Cook's distances: one row for each of the data's, computed a batch at a
/// time while they are read or written. It keeps the columns that were fitted until it is disposed.
/// </summary>
/// <remarks>
/// The columns are <c>row</c>, <c>probability</c>, <c>residual</c>, <c>pearson_residual</c>, <c>deviance_residual</c>,
/// <c>standardized_residual</c>, <c>leverage</c> and <c>cooks_distance</c>. A row that took no part has only its
/// number.
/// </remarks>
public sealed class InfluenceSource : DataSource, IDisposable
{
    private const int BatchRows = 1 << 18;

    private readonly HeldRows data;
    private readonly Frame frame;
    private readonly Solution solution;

    /// <summary>Takes over the rows, which are those that the frame reads.</summary>
    internal InfluenceSource(LogisticFit fit, Fitted fitted, HeldRows data, InputFiles files) =>
        (Fit, this.data, frame, solution, Files) = (
            fit,
            data,
            fitted.Frame,
            fitted.Solution,
            files with
            {
                AreKeptWhole = false,
            }
        );

    /// <summary>The fit. If it did not converge, reading the rows is an <see cref="InputException"/>.</summary>
    public LogisticFit Fit { get; }

    internal override ColumnNames Names { get; } = new(["row", .. Influence.Names]);

    internal override InputFiles Files { get; }

    internal override int? Threads => Fit.Threads;

    /// <summary>Lets go of the data. The fit stays whole.</summary>
    public void Dispose() => data.Dispose();

    internal override IEnumerable<Table> Read(ReadRequest request)
    {
        using Table? held = data.AsTable?.Share();
        Execution execution = Threads is null
            ? request.Execution
            : Execution.Of(Threads, request.Execution.Cancellation);
        Influence influence = Prepare(execution);
        long rows = frame.Design.Rows;
        for (long first = 0; first < rows; request.Progress?.Invoke((double)first / rows))
        {
            foreach (double[][] run in influence.Rows(first, (int)Math.Min(BatchRows, rows - first), execution).Runs)
            {
                long[] numbers =
                [
                    .. Enumerable
                        .Range(1, run[0].Length)
                        .Select(i => Fit.Where is not null ? data.Origins.BeforeChoice(first + i - 1) + 1 : first + i),
                ];
                Column At(int place) => place == 0 ? Column.Wrap(numbers) : Column.Wrap(run[place - 1]);
                yield return new Table(request.Columns.Select(c => (c.Name, At(Names.Require(c.Source)))))
                {
                    RowCount = numbers.Length,
                    Origins = data.Origins.From(first),
                };
                first += numbers.Length;
            }
        }
    }

    private Influence Prepare(Execution execution)
    {
        const string None = "There can be no residuals and leverages: ";
        InputException.Require(solution.Converged, None + "the fit did not converge.");
        InputException.Require(!solution.HasSingularInformation, None + "the fit's information is singular.");
        try
        {
            return Influence.Of(frame.Design, frame.Family.Link!, solution, execution);
        }
        catch (InputException error)
        {
            throw new InputException(
                None + $"the factors beside the largest have more than {Show.Count(Limits.DesignColumns)} levels.",
                error
            );
        }
    }
}
