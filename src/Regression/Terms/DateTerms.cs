using static VectorEngine.Regression.Value;

namespace VectorEngine.Regression;

/// <summary>The functions of a date.</summary>
internal static class DateTerms
{
    public static Value Date(Invocation call) =>
        call.X switch
        {
            Raw column => new Dates(column),
            Dates or Text => call.X,
            _ => throw NotDates(call),
        };

    public static Value Part(Invocation call, DatePart part) =>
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
        bool mayBeTime = part == DatePart.Hour;
        Lesson? lesson = compiler.Learn(
            $"{(mayBeTime ? "hour" : "days")}({new Syntax.Name(0, column.Column).Quoted})",
            _ => DateSpelling.Of(column.Column, mayBeTime).Then(order => new Lesson { Order = DateSpelling.NameOf(order) })
        );
        Numeric read = compiler.Read(column, new Reading.Date(part, lesson is null ? default : DateSpelling.Named(lesson.Order)));

        // What is no date is read as infinity, and this makes it NaN: not defined, rather than missing.
        return read with { Nodes = [Node.Call("+", read.Node, Node.Call("-", read.Node, read.Node))] };
    }

    public static double DaysOf(Text text, TermCompiler compiler) => DateText.PartOf(TimeOf(text, compiler), DatePart.Days);

    private static double TimeOf(Text text, TermCompiler compiler) =>
        DateText.Parse(text.Content, DateOrder.None) is not double.NaN and double time
            ? time
            : throw compiler.Error(text, $"{Show.Quoted(text.Content)} is not a date. Write it like \"2024-01-31\".");

    private static InputException NotDates(Invocation call) =>
        call.Compiler.Error(call.X, $"{call.Name}() needs a column of dates or times.");
}
