namespace VectorEngine.Kernels.Functions;

/// <summary>
/// A lane-by-lane formula of up to three operands, whose bits do not depend on the width of the lanes. NaN is a missing
/// value. A truth is 1 or 0, and any number but 0 counts as true.
/// </summary>
[Travels]
internal interface IFormula
{
    static abstract T Apply<T>(T a, T b, T c)
        where T : unmanaged, ILanes<T>;
}

/// <summary>Carries missing values through formulas that would hide them.</summary>
internal static class Unknown
{
    /// <summary>Missing, unless a and b are both known.</summary>
    [MethodImpl(Compile.Inline)]
    public static T Unless<T>(T a, T b, T value)
        where T : unmanaged, ILanes<T> => T.IfEqual(a, a, T.IfEqual(b, b, value, b), a);
}

/// <summary>An operation of a and b.</summary>
internal readonly struct OfTwo<TOperation> : IFormula
    where TOperation : struct, IOperation
{
    [MethodImpl(Compile.Inline)]
    static T IFormula.Apply<T>(T a, T b, T c) => TOperation.Apply(a, b);
}

/// <summary>|a|.</summary>
internal readonly struct Absolute : IFormula
{
    [MethodImpl(Compile.Inline)]
    static T IFormula.Apply<T>(T a, T b, T c) => T.Abs(a);
}

/// <summary>The largest whole number that is at most a.</summary>
internal readonly struct RoundDown : IFormula
{
    [MethodImpl(Compile.Inline)]
    static T IFormula.Apply<T>(T a, T b, T c) => T.Floor(a);
}

/// <summary>e^a.</summary>
internal readonly struct Exp : IFormula
{
    [MethodImpl(Compile.Inline)]
    static T IFormula.Apply<T>(T a, T b, T c) => Exponential.OfAny(a);
}

/// <summary>log a.</summary>
internal readonly struct NaturalLog : IFormula
{
    [MethodImpl(Compile.Inline)]
    static T IFormula.Apply<T>(T a, T b, T c) => Logarithms.Natural(a);
}

/// <summary>log(1 + a).</summary>
internal readonly struct LogOfOnePlus : IFormula
{
    [MethodImpl(Compile.Inline)]
    static T IFormula.Apply<T>(T a, T b, T c) => Logarithms.OfOnePlus(a);
}

/// <summary>log₂ a.</summary>
internal readonly struct BinaryLog : IFormula
{
    [MethodImpl(Compile.Inline)]
    static T IFormula.Apply<T>(T a, T b, T c) => Logarithms.Binary(a);
}

/// <summary>log₁₀ a.</summary>
internal readonly struct DecimalLog : IFormula
{
    [MethodImpl(Compile.Inline)]
    static T IFormula.Apply<T>(T a, T b, T c) => Logarithms.Decimal(a);
}

/// <summary>a &lt; b.</summary>
internal readonly struct IsLess : IFormula
{
    [MethodImpl(Compile.Inline)]
    static T IFormula.Apply<T>(T a, T b, T c) => Unknown.Unless(a, b, T.IfLess(a, b, T.Of(1), default));
}

/// <summary>a ≤ b.</summary>
internal readonly struct IsAtMost : IFormula
{
    [MethodImpl(Compile.Inline)]
    static T IFormula.Apply<T>(T a, T b, T c) => Unknown.Unless(a, b, T.IfLess(b, a, default, T.Of(1)));
}

/// <summary>a &gt; b.</summary>
internal readonly struct IsGreater : IFormula
{
    [MethodImpl(Compile.Inline)]
    static T IFormula.Apply<T>(T a, T b, T c) => Unknown.Unless(a, b, T.IfLess(b, a, T.Of(1), default));
}

/// <summary>a ≥ b.</summary>
internal readonly struct IsAtLeast : IFormula
{
    [MethodImpl(Compile.Inline)]
    static T IFormula.Apply<T>(T a, T b, T c) => Unknown.Unless(a, b, T.IfLess(a, b, default, T.Of(1)));
}

/// <summary>a = b.</summary>
internal readonly struct IsEqual : IFormula
{
    [MethodImpl(Compile.Inline)]
    static T IFormula.Apply<T>(T a, T b, T c) => Unknown.Unless(a, b, T.IfEqual(a, b, T.Of(1), default));
}

/// <summary>a ≠ b.</summary>
internal readonly struct IsUnequal : IFormula
{
    [MethodImpl(Compile.Inline)]
    static T IFormula.Apply<T>(T a, T b, T c) => Unknown.Unless(a, b, T.IfEqual(a, b, default, T.Of(1)));
}

/// <summary>a and b. One that is false settles it, even if the other is missing.</summary>
internal readonly struct Both : IFormula
{
    [MethodImpl(Compile.Inline)]
    static T IFormula.Apply<T>(T a, T b, T c) =>
        T.IfEqual(a, default, default, T.IfEqual(b, default, default, Unknown.Unless(a, b, T.Of(1))));
}

/// <summary>a or b. One that is true settles it, even if the other is missing.</summary>
internal readonly struct Either : IFormula
{
    [MethodImpl(Compile.Inline)]
    static T IFormula.Apply<T>(T a, T b, T c) =>
        T.IfLess(default, T.Abs(a), T.Of(1), T.IfLess(default, T.Abs(b), T.Of(1), Unknown.Unless(a, b, default)));
}

/// <summary>Not a.</summary>
internal readonly struct IsFalse : IFormula
{
    [MethodImpl(Compile.Inline)]
    static T IFormula.Apply<T>(T a, T b, T c) => T.IfEqual(a, a, T.IfEqual(a, default, T.Of(1), default), a);
}

/// <summary>b if a is true, and c if it is false.</summary>
internal readonly struct Choice : IFormula
{
    [MethodImpl(Compile.Inline)]
    static T IFormula.Apply<T>(T a, T b, T c) => T.IfEqual(a, a, T.IfEqual(a, default, c, b), a);
}

/// <summary>Whether a is missing.</summary>
internal readonly struct IsMissing : IFormula
{
    [MethodImpl(Compile.Inline)]
    static T IFormula.Apply<T>(T a, T b, T c) => T.IfEqual(a, a, default, T.Of(1));
}

/// <summary>a, or b if a is missing.</summary>
internal readonly struct FirstKnown : IFormula
{
    [MethodImpl(Compile.Inline)]
    static T IFormula.Apply<T>(T a, T b, T c) => T.IfEqual(a, a, a, b);
}

/// <summary>The smaller of a and b.</summary>
internal readonly struct Least : IFormula
{
    [MethodImpl(Compile.Inline)]
    static T IFormula.Apply<T>(T a, T b, T c) => Unknown.Unless(a, b, T.IfLess(b, a, b, a));
}

/// <summary>The larger of a and b.</summary>
internal readonly struct Greatest : IFormula
{
    [MethodImpl(Compile.Inline)]
    static T IFormula.Apply<T>(T a, T b, T c) => Unknown.Unless(a, b, T.IfLess(a, b, b, a));
}
