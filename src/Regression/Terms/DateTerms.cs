using static VectorEngine.Regression.Terms.TermValue;

namespace VectorEngine.Regression.Terms;

/// <summary>The functions of a date.</summary>
internal static class DateTerms
{
    public static TermValue Date(Invocation call)
    {
        if (call.X is not Raw column)
        {
            return call.X is Dates or Text ? call.X : throw NotDates(call);
        }

        // How the dates are spelt must be known before their levels are looked for.
        OrderOf(column, mayBeTime: false, call.Compiler);
        return new Dates(column);
    }

    public static TermValue Part(Invocation call, DatePart part) =>
        call.X switch
        {
            Raw column => Part(column, part, call.Compiler),
            Dates dates when part != DatePart.Hour => Part(
                dates.Column,
                part == DatePart.Days ? DatePart.Date : part,
                call.Compiler
            ),
            Text text => TermCompiler.Constant(DateText.PartOf(TimeOf(text, call.Compiler), part)),
            _ => throw NotDates(call),
        };

    public static Numeric Part(Raw column, DatePart part, TermCompiler compiler)
    {
        Numeric read = compiler.Read(column, new Reading.Date(part, OrderOf(column, part == DatePart.Hour, compiler)));
        return read with { Nodes = [Node.Call(OnlyDates.Instance, read.Node)] };
    }

    public static double DaysOf(Text text, TermCompiler compiler) =>
        DateText.PartOf(TimeOf(text, compiler), DatePart.Days);

    private static DateOrder OrderOf(Raw column, bool mayBeTime, TermCompiler compiler)
    {
        Lesson? lesson = compiler.Learn(
            $"{(mayBeTime ? "hour" : "days")}({new Syntax.Name(0, column.Column).Quoted})",
            learner =>
                DateSpelling
                    .Of(column.Column, mayBeTime, learner.EarlierBatches)
                    .Then(order => new Lesson { Order = DateSpelling.NameOf(order) })
        );
        return lesson is null ? default : DateSpelling.Named(lesson.Order);
    }

    private static double TimeOf(Text text, TermCompiler compiler) =>
        DateText.Parse(text.Content, DateOrder.None) is not double.NaN and double time
            ? time
            : throw compiler.Error(text, $"{Show.Quoted(text.Content)} is not a date. Write it like \"2024-01-31\".");

    private static InputException NotDates(Invocation call) =>
        call.Compiler.Error(call.X, $"{call.Name}() needs a column of dates or times.");

    /// <summary>What is no date is read as infinity, and this makes it NaN: not defined, rather than missing.</summary>
    private sealed class OnlyDates() : Function("date", 1)
    {
        public static OnlyDates Instance { get; } = new();

        public override double Apply(ReadOnlySpan<double> arguments) => arguments[0] + (arguments[0] - arguments[0]);

        public override void Apply(ReadOnlySpan<ReadOnlyMemory<double>> arguments, Span<double> result)
        {
            Kernel.VvSub(arguments[0].Span, arguments[0].Span, result);
            Kernel.VvAdd(arguments[0].Span, result, result);
        }

        public override ExtendedDouble Extended(ReadOnlySpan<ExtendedDouble> arguments) => Narrowed(arguments);

        public override Slope SlopeOf(Node value, Node[] arguments, Slope[] slopes) => slopes[0];

        public override Node Exported(Node[] arguments) => arguments[0];
    }
}
