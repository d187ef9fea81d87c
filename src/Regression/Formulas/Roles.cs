namespace VectorEngine.Regression.Formulas;

/// <summary>What a fit takes from the data apart from its terms.</summary>
[Travels]
internal sealed record Roles(Variable Response, Variable? Weights, Variable? Trials, Variable? Offset)
{
    /// <summary>Whether the response is the share of the trials that are events.</summary>
    public bool IsShare { get; init; }

    /// <summary>Whether the formula makes a factor of the response, whatever it holds.</summary>
    public bool ResponseIsFactor { get; init; }

    /// <summary>The class that relevel() puts first.</summary>
    [field: NonSerialized]
    public Reference? FirstClass { get; init; }

    /// <summary>Whether the response says how many events there are, rather than naming a class.</summary>
    public bool CountsEvents => Trials is not null || IsShare;

    /// <summary>Those that must be numbers.</summary>
    public IEnumerable<Variable> Numeric => new[] { Weights, Trials, Offset }.OfType<Variable>();

    public IEnumerable<Variable> All => Numeric.Prepend(Response);

    public IEnumerable<string> Columns => All.SelectMany(role => role.Columns);

    public static Roles OfColumns(string response, string? weights = null, string? trials = null, string? offset = null)
    {
        static Variable? Of(string? column) => column is null ? null : Variable.OfColumn(column);
        return new(Variable.OfColumn(response), Of(weights), Of(trials), Of(offset));
    }

    /// <summary>The same with another variable for each role, which is given with its name in a model file.</summary>
    public Roles Map(Func<string, Variable, Variable> change) =>
        this with
        {
            Response = change("response", Response),
            Trials = Trials is null ? null : change("trials", Trials),
            Offset = Offset is null ? null : change("offset", Offset),
        };

    /// <summary>As in R, the weights of a response that is a share are its trials.</summary>
    public Roles AsShares() => this with { IsShare = true, Trials = Weights, Weights = null };
}
