using static VectorEngine.Regression.Terms.TermValue;

namespace VectorEngine.Regression.Terms;

/// <summary>The functions that learn from a number's distribution, and give numbers.</summary>
internal static class NumberTerms
{
    // Beyond these, neither R's values nor ours mean much.
    private const int MostDegree = 25,
        MostDf = 100;

    public static TermValue? Impute(Invocation call)
    {
        if (call.X is Category or Raw { Kind: ColumnKind.Text } or { IsDeclaredFactor: true })
        {
            throw call.Error("impute() is for numbers. To keep a factor's missing values, use addNA().");
        }

        Numeric x = call.Number;
        Study<Lesson> Study(Learner learner) =>
            Distribution
                .Of(x, learner.Training(call).Weighted, call.Compiler, [0.5])
                .Then(all => new Lesson { Median = all.IsEmpty ? throw call.NoValues() : all.Quantile(0.5) });
        return call.Learn(Study) is { } lesson
            ? new Numeric(
                Node.Call("ifelse", x.Gaps.Missing, Node.Constant(Lesson.Given(lesson.Median)), x.Node),
                x.Gaps.Filled
            )
            : null;
    }

    public static TermValue? Scale(Invocation call)
    {
        // Each option is TRUE to learn the number, FALSE to do without, or the number itself.
        double? Option(string name, double neutral) =>
            call[name] is null or Syntax.Name { Column: "TRUE" or "T" or "FALSE" or "F" }
                ? (call.Flag(name) == false ? neutral : null)
                : call.Finite(name);
        (Numeric x, double? centre, double? scale) = (call.Number, Option("center", 0), Option("scale", 1));
        Lesson LessonOf(Polynomials found)
        {
            double mean = found.Rows > 0 ? found.Centre + found.Alpha[0] : throw call.NoValues();
            double spread =
                double.Hypot(found.Norms[1], mean - (centre ?? mean)) * Math.Sqrt(found.Rows / (found.Rows - 1));
            return scale is not null || (spread > 0 && double.IsFinite(spread))
                ? new Lesson { Centre = centre ?? mean, Scale = scale ?? spread }
                : throw call.Error($"{Show.Quoted(call.X.Source.Text)} does not vary, so scale() would divide by 0.");
        }

        if (call.Learn(learner => Polynomials.Of(x, 1, learner.Rows, call).Then(LessonOf)) is not { } lesson)
        {
            return null;
        }

        Numeric centred = call.Compiler.Apply("-", x, TermCompiler.Constant(Lesson.Given(lesson.Centre)));
        return call.Compiler.Apply("/", centred, TermCompiler.Constant(Lesson.Given(lesson.Scale)));
    }

    public static TermValue? Poly(Invocation call)
    {
        (Numeric x, int degree) = (call.Number, call.Whole("degree", 1, MostDegree) ?? 1);
        if (call.Flag("raw") == true)
        {
            List<Node> powers = [x.Node];
            while (powers.Count < degree)
            {
                powers.Add(Node.Call("*", powers[^1], x.Node));
            }

            return new Numeric([.. powers], x.Gaps);
        }

        Lesson LessonOf(Polynomials found) =>
            found.Rows == 0 ? throw call.NoValues()
            : found.Norms[^1] > 0
                ? new Lesson
                {
                    Centre = found.Centre,
                    Alpha = found.Alpha,
                    Norms = found.Norms,
                }
            : throw call.Error(
                $"a polynomial of degree {degree} needs more than {Show.Count(degree, "distinct value")}, and "
                    + $"{Show.Quoted(call.X.Source.Text)} has {found.Alpha.Length}."
            );
        if (call.Learn(learner => Polynomials.Of(x, degree, learner.Rows, call).Then(LessonOf)) is not { } lesson)
        {
            return null;
        }

        var learnt = new Polynomials(
            Lesson.Given(lesson.Centre),
            Lesson.Given(lesson.Alpha, degree),
            Lesson.Given(lesson.Norms, degree + 1)
        );
        return new Numeric(learnt.At(x.Node)[1..], x.Gaps);
    }

    public static TermValue? Spline(Invocation call)
    {
        (Numeric x, bool intercept) = (call.Number, call.Flag("intercept") ?? false);
        double[]? inner = call.Numbers("knots")?.Order().ToArray(),
            ends = call.Numbers("Boundary.knots")?.Order().ToArray();
        int least = intercept ? 2 : 1,
            count = inner?.Length ?? ((call.Whole("df", least, MostDf) ?? least) - least);
        if (ends is not null && !(ends is [double low, double high] && low < high && double.IsFinite(high - low)))
        {
            throw call.Error("Boundary.knots", "must be two different, finite numbers.");
        }

        double[] shares = inner is null ? [.. Enumerable.Range(1, count).Select(k => k / (count + 1.0))] : [];
        Lesson LessonOf(Distribution all)
        {
            double[] outer = ends ?? (all.IsEmpty ? throw call.NoValues() : [all.Quantile(0), all.Quantile(1)]);
            double[] knots =
            [
                outer[0],
                .. inner ?? shares.Select(p => all.IsEmpty ? throw call.NoValues() : all.Quantile(p)),
                outer[1],
            ];
            return outer[0] == outer[1]
                    ? throw call.Error($"{Show.Quoted(call.X.Source.Text)} does not vary, so it has no spline.")
                : count < MostDf && knots.SequenceEqual(knots.Order()) ? new Lesson { Knots = knots }
                : throw call.Error(
                    "knots",
                    $"must be fewer than {MostDf}, and lie from {Show.Number(outer[0])} to {Show.Number(outer[1])}."
                );
        }

        Study<Lesson> Study(Learner learner) =>
            Distribution
                .Of(ends is null ? x : Within(x, ends), learner.Rows, call.Compiler, [0, .. shares, 1])
                .Then(LessonOf);
        return call.Learn(Study) is { } lesson
            ? new Numeric(
                new NaturalSpline(Lesson.Ascending(Lesson.Given(lesson.Knots, count + 2)), intercept).At(x.Node),
                x.Gaps
            )
            : null;
    }

    private static Numeric Within(Numeric x, double[] ends)
    {
        var inside = Node.Call(
            "&",
            Node.Call(">=", x.Node, Node.Constant(ends[0])),
            Node.Call("<=", x.Node, Node.Constant(ends[1]))
        );
        return x with { Nodes = [Node.Call("ifelse", inside, x.Node, Node.Constant(double.NaN))] };
    }
}
