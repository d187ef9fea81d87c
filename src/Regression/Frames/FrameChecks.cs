namespace VectorEngine.Regression.Frames;

/// <summary>Refuses data that holds no regression to fit.</summary>
internal static class FrameChecks
{
    /// <summary>The response's classes, once it is known that there are rows and that they differ.</summary>
    public static Levels Classes(ScanSummary totals, Roles roles, FitOptions options)
    {
        string Response() => Show.Quoted(roles.Response.Label);
        if (totals.Rows == 0)
        {
            string missing = Show.ByColumn(totals.MissingByName());
            throw new InputException(
                $"There are no rows to fit {Response()} on"
                    + (
                        totals.AllRows == 0 ? ": the data is empty."
                        : totals.Dropped == totals.AllRows ? $": every row has a missing value ({missing})."
                        : ": every complete row has a weight of 0 or no trials."
                    )
            );
        }

        if (!double.IsFinite(totals.Trials * totals.Trials) || totals.Trials < 1e-100)
        {
            throw new InputException(
                $"The weights and trials add up to {Show.Number(totals.Trials)}, "
                    + "which is too extreme for counts of rows."
            );
        }

        ColumnKind kind = roles.Trials is null ? totals.ResponseKind : ColumnKind.Number;
        Levels classes = totals.Response?.LevelsOf(roles.Response)
            ?? (
                totals.Events == 0 ? Levels.OfValues(kind, [0])
                : totals.Events == totals.Trials ? Levels.OfValues(kind, [1])
                : kind == ColumnKind.Number ? Levels.Binary
                : Levels.OfValues(kind, [0, 1])
            );
        if (classes.Count == 1)
        {
            string value =
                roles.Trials is null ? Show.Quoted(classes.Names[0])
                : totals.Events == 0 ? "0"
                : "equal to the trials";
            throw new InputException(
                $"The response {Response()} has only one class: it is {value} in every row used. "
                    + "A fit needs events and non-events."
            );
        }

        string Values() =>
            $"The response {Response()} has {Show.Count(classes.Count)} values "
            + $"({Show.List(classes.Names.Select(Show.Quoted))})";
        if (classes.Count > 2 && Family.Of(options).Link is not null)
        {
            throw new InputException(
                $"{Values()}, but must have two. For more classes, choose a model for them (FitOptions.Model)."
            );
        }

        if (classes.Count > Limits.Classes)
        {
            throw new InputException($"{Values()}, but a model can have at most {Limits.Classes} classes.");
        }

        classes = options.Classes is null
            ? classes.InOrder(
                Family.Of(options).IsOrdered ? LevelOrder.Declared : options.LevelOrder,
                totals.FactsOf(roles.Response)
            )
            : InOrder(classes, options.Classes, Values());
        return roles.FirstClass?.PutFirst(classes, roles.Response.Label) ?? classes;
    }

    public static void NotTooWide(Frame frame, FitOptions options)
    {
        if (frame.Columns == 0)
        {
            throw new InputException("There is nothing to fit: the terms make no columns.");
        }

        Layout layout = frame.Design.Layout;
        long equations = frame.Family.EquationsFor(frame.Classes.Count);
        void Require(long parameters, string kind, int limit)
        {
            if (frame.Classes.Count > 2 && parameters > limit)
            {
                throw new InputException(
                    $"The model has {Show.Count(parameters)} parameters{kind} over its {frame.Classes.Count} classes, "
                        + $"and the limit is {Show.Count(limit)}."
                );
            }
        }

        Require(equations * (DenseMethod(options) is null ? layout.Dense : layout.SlotCount), "", Limits.DesignColumns);
        Require(equations * layout.FirstDense, " for levels", Limits.Levels);
        if (frame.Columns > Limits.DesignColumns && DenseMethod(options) is { } method)
        {
            throw new InputException(
                $"The design has {Show.Count(frame.Columns)} columns, and the limit for {method} is "
                    + $"{Show.Count(Limits.DesignColumns)}. Merge rare levels, or fit a logistic model, "
                    + "with or without a penalty (FitOptions.Penalty)."
            );
        }
    }

    /// <summary>Finds the term behind sums that are not finite although every input is.</summary>
    public static InputException Overflow(Frame frame, Execution execution)
    {
        double[] sizes = Totals.Extents(frame.Design, execution);
        int worst = Enumerable
            .Range(0, sizes.Length)
            .MaxBy(j => double.IsNaN(sizes[j]) ? double.PositiveInfinity : sizes[j]);
        string culprit =
            sizes[worst] < 1e100 && frame.Roles.Offset is not null
                ? frame.Roles.Offset.Label
                : frame.Terms.ColumnNames[worst];
        return new InputException($"The values of {Show.Quoted(culprit)} are too large to compute with. Rescale them.");
    }

    public static Predictor NotAnId(Predictor predictor, double trials, long rows) =>
        predictor.Levels is not { Count: int levels } || !predictor.Levels.LookLikeIds(Math.Max(trials, rows))
            ? predictor
        : !predictor.Variable.IsInVersion1
            ? throw new InputException(
                $"{Show.Quoted(predictor.Variable.Label)} has {Show.Count(levels)} levels in "
                    + $"{Show.Count(rows, "row")}, "
                    + "which is too many for a factor. Pool them with lump(), or use a number such as days() instead."
            )
        : throw new InputException(
            $"Column {Show.Quoted(predictor.Variable.Columns[0])} has {Show.Count(levels)} distinct values in "
                + $"{Show.Count(rows, "row")}, so it looks like an id rather than a factor. "
                + "Leave it out of the formula, as in 'y ~ . - "
                + $"{Show.Printable(new Syntax.Name(0, predictor.Variable.Columns[0]).Quoted)}'."
                + (DataWarnings.ForDates(predictor) is { } remedy ? $" It holds dates. {remedy}" : "")
        );

    /// <summary>The method, if it needs a matrix over all the columns.</summary>
    private static string? DenseMethod(FitOptions options) =>
        options switch
        {
            { Firth: true } => "Firth's method (FitOptions.Firth)",
            { Components: not null } => "principal components (FitOptions.Components)",
            { Model: ModelKind.LinearProbability } => $"the {Family.Of(options).Name} model (FitOptions.Model)",
            _ => null,
        };

    private static Levels InOrder(Levels classes, IReadOnlyList<string> order, string values)
    {
        int[] places = [.. order.Select(classes.Find)];
        return places.Order().SequenceEqual(Enumerable.Range(0, classes.Count))
            ? new Levels(classes.Kind, [.. places.Select(place => classes.Names[place])])
            : throw new InputException(
                $"{values}. The order of classes (FitOptions.Classes) must name each once, "
                    + $"but is {Show.List(order.Select(name => Show.Quoted(name ?? "")))}."
            );
    }
}
