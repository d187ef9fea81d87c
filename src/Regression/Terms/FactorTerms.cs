using static VectorEngine.Regression.Terms.TermValue;

namespace VectorEngine.Regression.Terms;

/// <summary>The functions that take a factor.</summary>
internal static class FactorTerms
{
    private const string Other = "(other)";

    /// <summary>The value as a factor with all its levels.</summary>
    public static Category? Of(TermValue value, TermCompiler compiler)
    {
        switch (value)
        {
            case Category category:
                return category;
            case Text text:
                return new Category(Node.Constant(0), new Levels(ColumnKind.Text, [text.Content]), Gaps.None);
            case Numeric { Source: Syntax.Name { IsConstant: true, Column: "NA" } } absent:
                return new Category(absent.Node, new Levels(ColumnKind.Text, []), absent.Gaps);
            default:
                Lesson? lesson = compiler.Learn($"levels({value.Source.Text})", learner =>
                    Tally.Of(value, learner.Rows, compiler, learner).Then(all => Lesson.Of(all.Levels))
                );
                return lesson?.ToLevels() is { } levels && Match(value, levels, compiler) is var code
                    ? new Category(code.Node, levels, code.Gaps)
                    : null;
        }
    }

    /// <summary>The value's position among the levels, or −1.</summary>
    public static Numeric Match(TermValue value, Levels levels, TermCompiler compiler)
    {
        switch (value)
        {
            case Raw raw:
                return compiler.Read(raw, new Reading.Level(levels));
            case Category category:
                double[] places = [.. category.Levels.Names.Select(name => (double)Math.Max(-1, levels.Find(name)))];
                return new(Node.Call(new Lookup(places, -1), category.Code), category.Gaps);
            case Dates:
                double[] days =
                [
                    .. levels.Names.Select(name => DateText.PartOf(DateText.Parse(name, default), DatePart.Date)),
                ];
                return compiler.Apply(new LevelOf(Levels.OfValues(ColumnKind.Number, days)), Undeclared(value));
            default:
                return compiler.Apply(new LevelOf(levels), Undeclared(value));
        }
    }

    public static TermValue Undeclared(TermValue value) => value with { IsDeclaredFactor = false };

    public static TermValue Factor(Invocation call)
    {
        if (call["levels"] is not { } list)
        {
            return call.X is Numeric
                ? call.Compiler.Number(Undeclared(call.X)) with
                {
                    IsDeclaredFactor = true,
                }
                : call.X with
                {
                    IsDeclaredFactor = true,
                };
        }

        string[] names = Lists.Texts(list, call.Compiler);
        Levels levels =
            names.Distinct().Count() == names.Length
                ? new(ColumnKind.Text, names)
                : throw call.Error("levels", "must not repeat a level.");

        // As in R, a value that is not listed is missing.
        Numeric code = Match(call.X, levels, call.Compiler);
        var unlisted = Node.Call("coalesce", Node.Call("<", code.Node, Node.Constant(0)), Node.Constant(0));
        var listed = Node.Call("ifelse", unlisted, Node.Constant(double.NaN), code.Node);
        return new Category(listed, levels, code.Gaps.AlsoWhere(unlisted));
    }

    public static TermValue? AddMissing(Invocation call)
    {
        // A level that no row has is dropped in any case.
        _ = call.Flag("ifany");
        if (Of(call.X, call.Compiler) is not { Levels: var levels } factor)
        {
            return null;
        }

        string name = "NA";
        while (levels.Names.Contains(name))
        {
            name = $"<{name}>";
        }

        var code = Node.Call("ifelse", factor.Gaps.Missing, Node.Constant(levels.Count), factor.Code);
        return new Category(code, new Levels(ColumnKind.Text, [.. levels.Names, name]), factor.Gaps.Filled);
    }

    public static TermValue? Relevel(Invocation call)
    {
        if (Of(call.X, call.Compiler) is not { } factor)
        {
            return null;
        }

        Levels levels = new Reference(call["ref"]!, call.Compiler.Lexer).PutFirst(factor.Levels, call.X.Source.Text);
        return new Category(Match(factor, levels, call.Compiler).Node, levels, factor.Gaps);
    }

    public static TermValue? Lump(Invocation call)
    {
        double least = call.Finite("n") is >= 0 and double n ? n : throw call.Error("n", "must not be negative.");
        Lesson Common(Tally all)
        {
            string[] kept =
            [
                .. all.Levels.Names.Where((name, level) => all.Counts[level].Trials >= least && name != Other),
            ];
            return Lesson.Of(new Levels(all.Levels.Kind, kept)) with { HasOther = kept.Length < all.Levels.Count };
        }

        Study<Lesson> Study(Learner learner) =>
            Tally.Of(call.X, learner.Training(call).Counted, call.Compiler, learner).Then(Common);
        if (call.Learn(Study) is not { } lesson)
        {
            return null;
        }

        Levels common = lesson.ToLevels();
        (Node[] nodes, Gaps gaps) = Match(call.X, common, call.Compiler);
        var pooled = Node.Call(
            "ifelse",
            Node.Call("<", nodes[0], Node.Constant(0)),
            Node.Constant(common.Count),
            nodes[0]
        );
        return lesson.HasOther == true
            ? new Category(pooled, new Levels(ColumnKind.Text, [.. common.Names, Other]), gaps)
            : new Category(nodes[0], common, gaps);
    }

    public static TermValue? WeightOfEvidence(Invocation call)
    {
        if (call.Learn(learner => StudyEvidence(call, learner)) is not { } lesson)
        {
            return null;
        }

        Levels? levels = call.X.IsFactor ? lesson.ToLevels() : null;
        double[] edges = levels is null ? Lesson.Ascending(lesson.Breaks) : [],
            weights = Lesson.Given(lesson.Evidence, levels?.Count ?? edges.Length + 1);
        (Node[] bin, Gaps gaps) = levels is null
            ? call.Compiler.Apply(
                new Bins([double.NegativeInfinity, .. edges, double.PositiveInfinity], true, true),
                call.X
            )
            : Match(call.X, levels, call.Compiler);
        Node missing = gaps.Missing;
        Node? unseen = Gaps.Either(
            levels is null ? null : Node.Call("coalesce", Node.Call("<", bin[0], Node.Constant(0)), Node.Constant(0)),
            lesson.Missing is null ? missing : null
        );
        return new Numeric(
            Node.Call("ifelse", missing, Node.Constant(lesson.Missing ?? 0), Node.Call(new Lookup(weights, 0), bin[0])),
            new Gaps([], null, Gaps.Either(gaps.Unseen, unseen))
        );
    }

    private static Study<Lesson> StudyEvidence(Invocation call, Learner learner)
    {
        TrainingRows training = learner.Training(call);
        if (training.Classes != 2)
        {
            throw call.Error($"woe() needs a response of two classes, and this one has {training.Classes}.");
        }

        Lesson LessonOf(Evidence found) =>
            !learner.IsSubset
            && found.Levels is { } levels
            && levels.LookLikeIds(Math.Max(found.Total.Trials, found.Total.Rows))
                ? throw call.Error(
                    $"{Show.Quoted(call.X.Source.Text)} has {Show.Count(levels.Count)} levels in "
                        + $"{Show.Count((long)found.Total.Rows, "row")}, so woe() would copy the response. "
                        + "Leave it out, or pool its rare levels with lump()."
                )
                : found.ToLesson();
        return Evidence.Of(call.X, training.Weighted, call.Compiler, learner).Then(LessonOf);
    }
}
