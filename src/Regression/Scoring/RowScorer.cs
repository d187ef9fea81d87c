namespace VectorEngine.Regression;

/// <summary>Scores one row at a time, with no allocation, from any number of threads.</summary>
/// <remarks>
/// A row is its numbers in the order of <see cref="NumberColumns"/> and its texts in the order of
/// <see cref="TextColumns"/>; any other length is an <see cref="ArgumentException"/>. NaN and null are missing values.
/// A row that cannot be scored gives NaN.
/// </remarks>
public sealed class RowScorer
{
    private readonly RowTerms terms;
    private readonly Equations equations;
    private readonly double threshold;
    private readonly RowKernel? plain;

    internal RowScorer(
        ScoringPlan plan,
        IReadOnlyList<string>? numberColumns,
        IReadOnlyList<string>? textColumns,
        ScoreOptions options,
        IReadOnlySet<string>? times = null
    )
    {
        IEnumerable<string> Own(bool isText, IReadOnlyList<string>? taken) =>
            plan
                .Inputs.Names.Where(name => plan.Inputs.IsText(name) == isText)
                .Where(name => taken?.Contains(name, StringComparer.OrdinalIgnoreCase) != true);
        NumberColumns = [.. numberColumns ?? Own(isText: false, textColumns)];
        TextColumns = [.. textColumns ?? Own(isText: true, numberColumns)];
        (terms, equations, threshold) = (
            new RowTerms(plan, NumberColumns, TextColumns, options.Checked(plan.Equations.Classes).Unseen, times),
            plan.Equations,
            options.Threshold
        );
        plain = equations.Family.IsLogistic ? terms.PlainKernel() : null;
    }

    /// <summary>The columns that a row's numbers stand for.</summary>
    public IReadOnlyList<string> NumberColumns { get; }

    /// <summary>The columns that a row's texts stand for.</summary>
    public IReadOnlyList<string> TextColumns { get; }

    internal RowTerms Terms => terms;

    /// <summary>Null unless the model is a logit of one dot product.</summary>
    internal RowKernel? Plain => plain;

    /// <summary>The probability of the event.</summary>
    /// <exception cref="InvalidOperationException">The model has more than two classes.</exception>
    public double Score(ReadOnlySpan<double> numbers, ReadOnlySpan<string?> texts = default)
    {
        // The commonest model is one dot product.
        double p = plain is not null && texts.IsEmpty ? plain.Logit(numbers) : double.NaN;
        return double.IsNaN(p) ? ScoreAny(numbers, texts) : p;
    }

    /// <summary>Writes the probability of each of the model's classes.</summary>
    public void ScoreClasses(ReadOnlySpan<double> numbers, ReadOnlySpan<string?> texts, Span<double> probabilities)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(probabilities.Length, equations.Classes);
        Span<double> t = stackalloc double[equations.Count];
        terms.Predict(numbers, texts, t, bounded: true);
        equations.Probabilities(t, probabilities);
    }

    /// <summary>The linear predictor.</summary>
    /// <exception cref="InvalidOperationException">The model has several equations.</exception>
    public double LinearPredictor(ReadOnlySpan<double> numbers, ReadOnlySpan<string?> texts = default)
    {
        double t =
            equations.Count == 1
                ? 0
                : throw new InvalidOperationException(
                    "The model has a linear predictor for each class after the first: score a table to get them."
                );
        terms.Predict(numbers, texts, new Span<double>(ref t), bounded: false);
        return t;
    }

    /// <summary>
    /// The row's position in the model's classes, or −1. With two classes the threshold decides; with more, the most
    /// probable wins.
    /// </summary>
    public int Classify(ReadOnlySpan<double> numbers, ReadOnlySpan<string?> texts = default)
    {
        if (equations.Classes == 2)
        {
            return Score(numbers, texts) is var probability && double.IsNaN(probability) ? -1
                : probability >= threshold ? 1
                : 0;
        }

        Span<double> p = stackalloc double[equations.Classes];
        ScoreClasses(numbers, texts, p);
        int best = 0;
        for (int k = 1; k < p.Length; k++)
        {
            best = p[k] > p[best] ? k : best;
        }

        return double.IsNaN(p[^1]) ? -1 : best;
    }

    private double ScoreAny(ReadOnlySpan<double> numbers, ReadOnlySpan<string?> texts)
    {
        double t =
            equations.Classes == 2
                ? LinearPredictor(numbers, texts)
                : throw new InvalidOperationException("The model has more than two classes: use ScoreClasses.");
        if (equations.Family.Link is { } link)
        {
            return link.Probability(t);
        }

        Span<double> p = stackalloc double[2];
        equations.Probabilities([t], p);
        return p[1];
    }
}
