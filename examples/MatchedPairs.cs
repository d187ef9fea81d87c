using VectorEngine.Columnar;
using VectorEngine.Formats;
using VectorEngine.Regression;

namespace VectorEngine.Examples;

/// <summary>
/// Conditional logistic regression for 1:1 matched pairs. Given that one of a pair is the case, the chance that it is the
/// first is logistic in (first − second)·β, and whatever the two share cancels, the intercept too.
/// </summary>
public static class MatchedPairs
{
    public static void Run() => Console.WriteLine(Fit());

    public static LogisticFit Fit()
    {
        using Table pairs = Csv.Read("examples/pairs.csv");

        // A fit needs both classes, so every other pair is turned round. The likelihood is the same either way.
        double[] signs = [.. Enumerable.Range(0, (int)pairs.RowCount).Select(pair => pair % 2 == 0 ? 1.0 : -1.0)];
        using Column turn = Column.Wrap(signs);
        Column Difference(string name)
        {
            using Column caseLessControl = Q.VvSub(pairs[$"case_{name}"], pairs[$"control_{name}"]);
            return Q.VvMul(caseLessControl, turn);
        }

        using var differences = new Table(
            ("firstIsCase", Column.Wrap(Array.ConvertAll(signs, sign => sign > 0))), ("exposed", Difference("exposed")), ("bmi", Difference("bmi")));
        return LogisticRegression.Fit(differences, "firstIsCase ~ exposed + bmi - 1");
    }
}
