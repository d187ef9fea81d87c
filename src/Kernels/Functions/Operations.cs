namespace VectorEngine.Kernels.Functions;

/// <summary>A lane-by-lane formula. <see cref="Elementwise{T}"/> owns the loop and the tail.</summary>
[Travels]
internal interface IOperation
{
    static abstract T Apply<T>(T a, T b)
        where T : unmanaged, ILanes<T>;
}

/// <summary>a + b.</summary>
internal readonly struct Add : IOperation
{
    [MethodImpl(Compile.Inline)]
    static T IOperation.Apply<T>(T a, T b) => a + b;
}

/// <summary>a − b.</summary>
internal readonly struct Subtract : IOperation
{
    [MethodImpl(Compile.Inline)]
    static T IOperation.Apply<T>(T a, T b) => a - b;
}

/// <summary>a · b.</summary>
internal readonly struct Multiply : IOperation
{
    [MethodImpl(Compile.Inline)]
    static T IOperation.Apply<T>(T a, T b) => a * b;
}

/// <summary>a / b.</summary>
internal readonly struct Divide : IOperation
{
    [MethodImpl(Compile.Inline)]
    static T IOperation.Apply<T>(T a, T b) => a / b;
}

/// <summary>√a.</summary>
internal readonly struct SquareRoot : IOperation
{
    [MethodImpl(Compile.Inline)]
    static T IOperation.Apply<T>(T a, T b) => T.Sqrt(a);
}

/// <summary>log a.</summary>
internal readonly struct Logarithm : IOperation
{
    [MethodImpl(Compile.Inline)]
    static T IOperation.Apply<T>(T a, T b) => T.Log(a);
}

/// <summary>e^−|a − b|.</summary>
internal readonly struct ExpOfGap : IOperation
{
    [MethodImpl(Compile.Inline)]
    static T IOperation.Apply<T>(T a, T b) => Exponential.OfMinusAbs(a - b);
}

/// <summary>The larger of a and b.</summary>
internal readonly struct Larger : IOperation
{
    [MethodImpl(Compile.Inline)]
    static T IOperation.Apply<T>(T a, T b) => T.Max(a, b);
}

/// <summary>1 if the whole numbers a and b are equal, else 0.</summary>
internal readonly struct Indicator : IOperation
{
    [MethodImpl(Compile.Inline)]
    static T IOperation.Apply<T>(T a, T b) => T.IfLess(T.Abs(a - b), T.Of(0.5), T.Of(1), default);
}

/// <summary>a where b is positive, else 1.</summary>
internal readonly struct OneUnlessPositive : IOperation
{
    [MethodImpl(Compile.Inline)]
    static T IOperation.Apply<T>(T a, T b) => T.IfLess(default, b, a, T.Of(1));
}

/// <summary>a² + b.</summary>
internal readonly struct AddSquare : IOperation
{
    [MethodImpl(Compile.Inline)]
    static T IOperation.Apply<T>(T a, T b) => T.MultiplyAdd(a, a, b);
}

/// <summary>0 if a and b are both 0, else 1.</summary>
internal readonly struct EitherNonZero : IOperation
{
    [MethodImpl(Compile.Inline)]
    static T IOperation.Apply<T>(T a, T b) => T.IfLess(default, T.Abs(a) + T.Abs(b), T.Of(1), default);
}

/// <summary>e^a / (1 + e^a), given b = e^−|a|.</summary>
internal readonly struct Logit : IOperation
{
    [MethodImpl(Compile.Inline)]
    static T IOperation.Apply<T>(T a, T b) => T.IfNegative(a, b, T.Of(1)) / (T.Of(1) + b);
}

/// <summary>e^a / (1 + e^a)², given b = e^−|a|. 1 + b(2 + b) rounds less than squaring a rounded 1 + b.</summary>
internal readonly struct Logit2 : IOperation
{
    [MethodImpl(Compile.Inline)]
    static T IOperation.Apply<T>(T a, T b) => b / T.MultiplyAdd(b, b + T.Of(2), T.Of(1));
}
