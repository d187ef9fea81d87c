namespace VectorEngine.Regression.Operations;

/// <summary>How a column's text is made ready to be looked up.</summary>
internal enum TextForm
{
    Exact,
    Trimmed,

    /// <summary>Trimmed, and in lower case.</summary>
    Folded,
}

/// <summary>
/// A number for each row, in the few operations that every target has. It is missing where an argument is, and where it
/// is not defined, so that no target stops at a bad row.
/// </summary>
internal abstract class Op(params Op[] arguments)
{
    public static Op Missing { get; } = new Constant(double.NaN);

    public Op[] Arguments => arguments;

    public static implicit operator Op(double value) => new Constant(value);

    public static Op operator +(Op a, Op b) => Total([a, b]);

    public static Op operator -(Op a, Op b) => b is Constant { Value: 0 } ? a : new Primitive("-", a, b);

    public static Op operator *(Op a, Op b) =>
        a is Constant { Value: 1 } ? b
        : b is Constant { Value: 1 } ? a
        : new Primitive("*", a, b);

    public static Op operator /(Op a, Op b) => new Primitive("/", a, b);

    public static Op Total(IEnumerable<Op> parts) =>
        parts.Where(part => part is not Constant { Value: 0 }).ToArray() switch
        {
            [] => 0,
            [var only] => only,
            var all => new Sum(all),
        };

    /// <summary>From the highest power down.</summary>
    public static Op Polynomial(IEnumerable<Op> coefficients, Op x) =>
        coefficients.Aggregate((sum, next) => (sum * x) + next);

    public static Op Of(string function, params Op[] arguments) => new Primitive(function, arguments);

    /// <summary>Missing where the test is.</summary>
    public static Op If(Op test, Op yes, Op no) => new Primitive("ifelse", test, yes, no);

    /// <summary>1 or 0.</summary>
    public Op Is(string comparison, Op other) => new Comparison(comparison, this, other);

    /// <summary>
    /// A function of a number that is one of a few, which is folded into the look-up that gives that.
    /// </summary>
    public Op Map(IEnumerable<double> keys, Func<double, double> map, double otherwise)
    {
        if (this is Find found)
        {
            double Mapped(double key) => double.IsNaN(key) ? key : map(key);
            return new Find(found.Table, Array.ConvertAll(found.Values, Mapped), Mapped(found.Otherwise));
        }

        double[] all = [.. keys];
        return new Find(new(this, all, null), Array.ConvertAll(all, key => map(key)), otherwise);
    }

    public sealed class Constant(double value) : Op
    {
        public double Value => value;
    }

    /// <summary>A column of numbers.</summary>
    public sealed class Number(string column) : Op
    {
        public string Column => column;
    }

    /// <summary>A column of text, which is missing where it is empty. It can only be looked up or compared.</summary>
    public sealed class TextColumn(string column, TextForm form) : Op
    {
        public string Column => column;

        public TextForm Form => form;
    }

    /// <summary>A text to compare with.</summary>
    public sealed class TextConstant(string value) : Op
    {
        public string Value => value;
    }

    /// <summary>A column of dates or times, in seconds since 1970.</summary>
    public sealed class Seconds(string column) : Op
    {
        public string Column => column;
    }

    public sealed class Sum(Op[] parts) : Op(parts);

    /// <summary>
    /// One of - * / ^, abs, sqrt, log, exp, floor, ifelse, is.na and coalesce; or defined, which makes missing the NaN
    /// of ∞ − ∞.
    /// </summary>
    public sealed class Primitive(string function, params Op[] arguments) : Op(arguments)
    {
        /// <summary>
        /// exp is 0 below the first, and stays as it is above the second, which leaves room for a coefficient.
        /// </summary>
        public const double LeastExponent = -745,
            MostExponent = 690;

        public string Function => function;
    }

    public sealed class Comparison(string symbol, Op a, Op b) : Op(a, b)
    {
        public string Symbol => symbol;
    }

    /// <summary>The value beside the key in a table, or another if the key is not in it.</summary>
    public sealed class Find(KeyTable table, double[] values, double otherwise) : Op(table.Key)
    {
        public KeyTable Table => table;

        public double[] Values => values;

        public double Otherwise => otherwise;
    }
}

/// <summary>
/// Distinct numbers or texts among which a key is looked for, once for all the look-ups that share them.
/// </summary>
internal sealed class KeyTable(Op key, double[]? numbers, string[]? texts)
{
    public Op Key => key;

    public double[]? Numbers => numbers;

    public string[]? Texts => texts;

    public int Count => numbers?.Length ?? texts!.Length;
}
