namespace VectorEngine.Regression.Selecting;

/// <summary>A model that differs from a fitted one by a term.</summary>
/// <param name="From">The fitted one.</param>
/// <param name="Forecast">What is known of its log-likelihood without a fit, if anything.</param>
/// <param name="Fit">
/// Fits it. It may give null instead, once it is sure that the term has a parameter for each of its columns, and that
/// the log-likelihood is below the floor that it was given.
/// </param>
internal sealed record Neighbour(
    SubmodelFit From,
    CodedTerm Term,
    bool IsAdded,
    Forecast? Forecast,
    Func<double, SubmodelFit?> Fit
);

/// <summary>
/// The models one term away from a fit. Where the fit is binomial and well-conditioned, they share its A and start from
/// its estimate. Any other is an ordinary fit.
/// </summary>
internal sealed class Neighbours
{
    private readonly Frame frame;
    private readonly SolverOptions options;
    private readonly SubmodelFit from;
    private readonly Dependence[] dependences = [];
    private readonly Optimum? top;

    private Neighbours(Frame frame, SolverOptions options, SubmodelFit from, Dependence[] dependences, Optimum? top) =>
        (this.frame, this.options, this.from, this.dependences, this.top) = (frame, options, from, dependences, top);

    /// <summary>Factors A at the fit's estimate, if that has not been done.</summary>
    public static Neighbours Of(SubmodelFit fit, Frame frame, SolverOptions options)
    {
        if (
            !options.Shortcuts
            || frame.Family.Link is not { } link
            || !fit.Converged
            || fit.Rank == 0
            || fit.SeparatedRows >= frame.Summary.Rows
            || fit.Separation is { Mask: null }
        )
        {
            return new(frame, options, fit, [], null);
        }

        options = options with { Link = link };
        Dependence[] dependences = fit.Dependences ?? DependencesOf(fit, options);
        Optimum? top = fit.Top
            ?? Climb(fit.Model, fit, dependences, fit.Parameters, double.NegativeInfinity, frame, options).Top;
        return new(frame, options, fit, dependences, top);
    }

    public Neighbour Without(CodedTerm term)
    {
        int first = from.Model.FirstColumnOf(term),
            count = term.Term.Columns;
        T[] Cut<T>(T[] values) => [.. values[..first], .. values[(first + count)..]];
        Removal? removal =
            top is not null && IsSmall(term) && !dependences.AsSpan(first, count).ContainsAnyExcept(Dependence.None)
                ? Removal.Of(top, Enumerable.Range(first, count))
                : null;
        SubmodelFit Fit()
        {
            Submodel model = from.Model.Where(other => other.Place != term.Place);
            return removal?.Maximise() is var (logLikelihood, beta)
                ? new(model, logLikelihood, from.Rank - count, Cut(beta))
                {
                    Separation = from.Separation,
                    Dependences = Cut(dependences),
                }
                : SubmodelFit.Of(model, frame, options);
        }

        var fit = new Lazy<SubmodelFit>(Fit);
        return new(from, term, IsAdded: false, removal?.Forecast, _ => fit.Value);
    }

    /// <summary>Terms that are one column of numbers are scored together. Any other takes its own first pass.</summary>
    public IEnumerable<Neighbour> WithEach(IReadOnlyList<CodedTerm> terms)
    {
        Dictionary<int, Addition?> scored = [];
        foreach (
            CodedTerm[] batch in top is null ? [] : terms.Where(t => t.IsOneNumber).Chunk(Additions.MostAtOnce(top))
        )
        {
            Addition?[] additions = Additions.Of(top!, new Submodel(frame, batch).Design);
            for (int i = 0; i < batch.Length; i++)
            {
                scored[batch[i].Place] = additions[i];
            }
        }

        Neighbour For(CodedTerm term)
        {
            bool isScored = scored.TryGetValue(term.Place, out Addition? addition);
            bool isPlain = top is not null && IsSmall(term) && (!isScored || addition is not null);
            return new(from, term, IsAdded: true, addition?.Forecast, floor =>
                isPlain ? With(term, addition, floor) : SubmodelFit.Of(from.Model.With(term), frame, options)
            );
        }

        return terms.Select(For);
    }

    /// <summary>A large factor's block of A⁻¹ would be dense, and some of its levels nearly always separate.</summary>
    private static bool IsSmall(CodedTerm term) => term.Term is { Columns: > 0, IsLarge: false };

    private static Dependence[] DependencesOf(SubmodelFit fit, SolverOptions options)
    {
        Basis? basis = fit is { Separation: null, Solution.Basis: { } known }
            ? known
            : Basis.Find(new Support(fit.Model.Design, fit.Separation?.Mask, []).Rows(options), options.Execution);
        var dependences = new Dependence[fit.Model.Columns];
        foreach (Alias alias in basis!.Aliases)
        {
            Array.ForEach(alias.Columns, j => dependences[j] = Dependence.Related);
            dependences[alias.Column] = Dependence.Aliased;
        }

        return dependences;
    }

    /// <summary>Rows that a model separates stay separated when columns are added, so they are left out.</summary>
    private static (Optimum? Top, bool IsBelow) Climb(
        Submodel model,
        SubmodelFit from,
        Dependence[] dependences,
        double[] start,
        double floor,
        Frame frame,
        SolverOptions options
    )
    {
        int[] free = Array.FindAll(Vectors.Indices(start.Length), j => dependences[j] != Dependence.Aliased);
        return Optimum.Climb(
            new Support(model.Design, from.Separation?.Mask, free),
            [.. start.Select((b, j) => dependences[j] == Dependence.Aliased ? 0 : b)],
            floor,
            options,
            hasMixedRows: frame.Summary.Saturated != 0
        );
    }

    private SubmodelFit? With(CodedTerm term, Addition? addition, double floor)
    {
        Submodel model = from.Model.With(term);
        int first = model.FirstColumnOf(term),
            count = term.Term.Columns;
        T[] Insert<T>(T[] values, T value) =>
            [.. values[..first], .. Enumerable.Repeat(value, count), .. values[first..]];
        (double[] beta, double slope) = addition?.Start() ?? (top!.Restate(top.Beta), 0);
        Dependence[] wider = Insert(dependences, Dependence.None);
        (Optimum? reached, bool isBelow) = Climb(model, from, wider, Insert(beta, slope), floor, frame, options);
        return isBelow ? null
            : reached is null ? SubmodelFit.Of(model, frame, options)
            : new(model, reached.LogLikelihood, from.Rank + count, reached.Restate(reached.Beta))
            {
                Separation = from.Separation,
                Dependences = wider,
                Top = reached,
            };
    }
}
