namespace VectorEngine.Columnar.Basics;

/// <summary>
/// The words and numbers that a user has said mean missing, in place of <see cref="Words.IsMissing"/>. A word must
/// match exactly, but for blanks around it, and a number matches by value.
/// </summary>
[Travels]
internal sealed class MissingWords
{
    private readonly HashSet<string> words;
    private readonly double[] numbers;

    public MissingWords(IEnumerable<string> given)
    {
        All = [.. given.Select(word => word.Trim()).Where(word => word.Length > 0).Distinct()];
        words = All.ToHashSet(StringComparer.Ordinal);
        numbers = [.. All.Select(NumberOf).Where(number => !double.IsNaN(number))];
    }

    public IReadOnlyList<string> All { get; }

    public ReadOnlySpan<double> Numbers => numbers;

    public bool Contains(ReadOnlySpan<char> text) =>
        text.IsEmpty || words.GetAlternateLookup<ReadOnlySpan<char>>().Contains(text.Trim());

    public MissingWords Union(MissingWords? other) =>
        other is null || other.All.All(All.Contains) ? this : new([.. All, .. other.All]);

    private static double NumberOf(string word) =>
        double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            ? number
            : double.NaN;
}
