namespace VectorEngine.Regression.Results;

/// <summary>Finds a fit's parameters by the names that its summary prints, such as <c>late: age</c>.</summary>
internal sealed class ParameterList
{
    private readonly LogisticModel model;
    private readonly ParameterNames names;

    public ParameterList(LogisticModel model)
    {
        (this.model, names) = (model, model.Plan.ParameterNames);
        InputException.Require(
            model.Fit.Coefficients.Count == names.ShownCount,
            "The fit's coefficients are not complete."
        );
    }

    /// <summary>The estimates. On separated data, their finite part.</summary>
    public double[] Values =>
        field ??= [
            .. model.Plan.Equations.Slots.SelectMany(slots => model.Plan.Terms.Layout.ToColumns(slots)),
            .. model.Plan.Equations.Thresholds,
        ];

    private Dictionary<string, int> ByLabel =>
        field ??= names.Shown.DistinctBy(Label).ToDictionary(Label, parameter => parameter, StringComparer.Ordinal);

    public Coefficient this[int parameter] => model.Fit.Coefficients[parameter - names.FirstShown];

    public string Label(int parameter) =>
        names.Level(parameter) is { } level ? $"{level}: {names.Term(parameter)}" : names.Term(parameter);

    /// <summary>−1 if there is none.</summary>
    public int Find(string label) => ByLabel.GetValueOrDefault(label, -1);

    public int Require(string label) => Find(label) is >= 0 and int parameter ? parameter : throw Absent(label);

    public InputException Absent(string label) =>
        new(
            $"There is no coefficient {Show.Quoted(label)}. "
                + (label.Contains('[', StringComparison.Ordinal) ? "A reference level has none, as it is 0. " : "")
                + $"The terms are {Show.List(names.ShownCount, k => Label(names.FirstShown + k))}."
        );
}
