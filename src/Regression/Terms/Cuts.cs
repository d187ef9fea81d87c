using static VectorEngine.Regression.Terms.TermValue;

namespace VectorEngine.Regression.Terms;

/// <summary>R's cut(), with R's names for the bins.</summary>
internal static class Cuts
{
    // R adds digits to the names until they differ, up to this many.
    private const int MostDigits = 12;

    public static TermValue? Cut(Invocation call)
    {
        Numeric x = call.Number;
        (bool right, bool closed) = (call.Flag("right") ?? true, call.Flag("include.lowest") ?? false);
        double[] breaks = [.. call.Numbers("breaks")!.Order()];
        if (breaks.Length == 1)
        {
            int count = call.Whole("breaks", 2, Lists.MostItems)!.Value;
            Study<Lesson> Study(Learner learner) =>
                Distribution
                    .Of(x, learner.Rows, call.Compiler, [0, 1])
                    .Then(all => all.IsEmpty ? throw call.NoValues() : Even(all.Quantile(0), all.Quantile(1), count));
            if (call.Learn(Study) is not { } lesson)
            {
                return null;
            }

            breaks = Lesson.Ascending(Lesson.Given(lesson.Breaks, count + 1));
        }

        if (breaks.Distinct().Count() < breaks.Length)
        {
            throw call.Error("breaks", "must all differ.");
        }

        var bin = Node.Call(new Bins(breaks, right, closed), x.Node);
        var outside = Node.Call("&", Node.Call("is.na", bin), Node.Call("!", Node.Call("is.na", x.Node)));
        bool coversAll = double.IsInfinity(breaks[0]) && double.IsInfinity(breaks[^1]);
        Gaps gaps = coversAll ? x.Gaps : x.Gaps.AlsoWhere(outside);
        if (call["labels"] is Syntax.Name { Column: "FALSE" or "F" })
        {
            return new Numeric(Node.Call("+", bin, Node.Constant(1)), gaps);
        }

        string[] names = call["labels"] is { } labels
            ? Lists.Texts(labels, call.Compiler)
            : Names(breaks, right, closed, call.Whole("dig.lab", 1, 17) ?? 3);
        if (names.Length != breaks.Length - 1)
        {
            throw call.Error("labels", $"must have a name for each of the {Show.Count(breaks.Length - 1, "bin")}.");
        }

        // Bins with the same name are one level.
        string[] distinct = [.. names.Distinct()];
        Node code =
            distinct.Length == names.Length
                ? bin
                : Node.Call(
                    new Lookup(Array.ConvertAll(names, name => (double)Array.IndexOf(distinct, name)), -1),
                    bin
                );
        return new Category(code, new Levels(ColumnKind.Text, distinct), gaps);
    }

    /// <summary>Bins of one width. The outer breaks are moved out by a thousandth, to take in both ends.</summary>
    private static Lesson Even(double least, double most, int count)
    {
        double margin =
            (
                most > least ? most - least
                : least == 0 ? 1
                : Math.Abs(least)
            ) / 1000;
        (double from, double to) = most > least ? (least, most) : (least - margin, most + margin);
        double[] breaks = [.. Enumerable.Range(0, count + 1).Select(k => from + (k * ((to - from) / count)))];
        (breaks[0], breaks[^1]) = (least - margin, most + margin);
        return new Lesson { Breaks = breaks };
    }

    private static string[] Names(double[] breaks, bool right, bool closed, int digits)
    {
        string[] ends = Array.ConvertAll(breaks, value => Spell(value, digits));
        int last = breaks.Length - 2;
        string Name(int k) =>
            (!right || (closed && k == 0) ? '[' : '(')
            + $"{ends[k]},{ends[k + 1]}"
            + (right || (closed && k == last) ? ']' : ')');
        return ends.Distinct().Count() == ends.Length ? [.. Enumerable.Range(0, last + 1).Select(Name)]
            : digits < MostDigits ? Names(breaks, right, closed, digits + 1)
            : [.. Enumerable.Range(1, last + 1).Select(k => $"Range_{k}")];
    }

    /// <summary>As C's %g, which is what R prints.</summary>
    private static string Spell(double value, int digits)
    {
        if (double.IsInfinity(value))
        {
            return value < 0 ? "-Inf" : " Inf";
        }

        static string Trimmed(string number) =>
            number.Contains('.', StringComparison.Ordinal) ? number.TrimEnd('0').TrimEnd('.') : number;
        string[] parts = (value + 0.0).ToString($"e{digits - 1}", CultureInfo.InvariantCulture).Split('e');
        int exponent = int.Parse(parts[1], CultureInfo.InvariantCulture);
        return exponent < -4 || exponent >= digits
            ? $"{Trimmed(parts[0])}e{exponent.ToString("+00;-00", CultureInfo.InvariantCulture)}"
            : Trimmed((value + 0.0).ToString($"F{digits - 1 - exponent}", CultureInfo.InvariantCulture));
    }
}
