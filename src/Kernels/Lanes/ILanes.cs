namespace VectorEngine.Kernels.Lanes;

/// <summary>One register of float64 lanes. Every kernel is written once over these operations.</summary>
internal interface ILanes<T>
    where T : unmanaged, ILanes<T>
{
    static abstract int Count { get; }

    /// <summary>Columns of the tile of A, from <see cref="Sizes"/>.</summary>
    static abstract int TileColumns { get; }

    /// <summary>Vectors down each column of the packed tile, from <see cref="Sizes"/>.</summary>
    static abstract int PackedVectors { get; }

    static abstract T Of(double value);

    static abstract T Load(ref double source, nuint index);

    static abstract void Store(T value, ref double target, nuint index);

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    /// <summary>a·b + c, fused where the hardware can.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    /// <summary>sum += a·b. Written in place, the JIT needs no copy of the accumulator.</summary>
    static abstract void AddProduct(ref T sum, T a, T b);

    /// <summary>The same with b in memory, which then folds into the one instruction.</summary>
    static abstract void AddProduct(ref T sum, T a, ref double source, nuint index);

    /// <summary>a·b, where each lane holds a pair of float32.</summary>
    static abstract T MultiplyPairs(T a, T b);

    /// <summary>sum += a·b, where each lane holds a pair of float32.</summary>
    static abstract void AddPairProducts(ref T sum, T a, T b);

    /// <summary>The sum of each lane's pair of float32, as a float64.</summary>
    static abstract T SumPairs(T a);

    static abstract T Abs(T a);

    static abstract T Sqrt(T a);

    static abstract T Log(T a);

    /// <summary>e^−a, for a ≥ 0.</summary>
    static abstract T ExpOfMinus(T a);

    /// <summary>The larger of two lanes; unspecified for NaN.</summary>
    static abstract T Max(T a, T b);

    /// <summary>The smaller of a lane and a limit that is not NaN. NaN stays NaN.</summary>
    static abstract T AtMost(T a, T limit);

    /// <summary>a &lt; b ? then : otherwise.</summary>
    static abstract T IfLess(T a, T b, T then, T otherwise);

    /// <summary>a &lt; 0 ? then : otherwise; unspecified for −0 and NaN.</summary>
    static abstract T IfNegative(T a, T then, T otherwise);

    /// <summary>Moves the low bits of each lane into its exponent field.</summary>
    static abstract T LowBitsToExponent(T a);

    /// <summary>Moves the sign and the exponent field of each lane into its low bits.</summary>
    static abstract T ExponentToLowBits(T a);

    /// <summary>Adds the lanes' bits as integers.</summary>
    static abstract T AddBits(T a, T b);

    static abstract T AndBits(T a, T b);

    /// <summary>a = b ? then : otherwise. NaN equals nothing.</summary>
    static abstract T IfEqual(T a, T b, T then, T otherwise);

    static abstract T Floor(T a);

    static abstract double Sum(T a);

    /// <summary>The largest lane; unspecified for NaN.</summary>
    static abstract double Largest(T a);

    /// <summary>Adds the lane sums of a, b, c and d to four consecutive doubles.</summary>
    static abstract void AddSums(T a, T b, T c, T d, ref double target);

    /// <summary>Writes lane i of a, b, c and d to the four consecutive doubles at i·stride.</summary>
    static abstract void StoreAcross(T a, T b, T c, T d, ref double target, nuint stride);
}
