using System.Runtime.CompilerServices;

namespace RomPetsc.Numerics.Simd;

/// <summary>The arithmetic that physics is written in: SIMD lanes for a residual, dual numbers for its exact tangent.</summary>
internal interface IReal<T>
    where T : unmanaged, IReal<T>
{
    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    static abstract T operator +(double a, T b);

    static abstract T operator *(double a, T b);

    static abstract T Of(double value);

    static abstract T Exp(T x);

    /// <summary>exp(x) − 1, without cancellation while every lane is small.</summary>
    static abstract T ExpMinusOne(T x);

    /// <summary>The natural logarithm; NaN unless x is positive.</summary>
    static abstract T Log(T x);

    static abstract T Sqrt(T x);

    /// <summary>Branches lane by lane: the first value where a &gt; b, and the second elsewhere and for NaN.</summary>
    static abstract T SelectGreater(T a, T b, T whereGreater, T elsewhere);

    /// <summary>Whether |x| is under the limit in every lane. False for NaN.</summary>
    static abstract bool AllWithin(T x, double limit);

    /// <summary>The same value, with no derivative.</summary>
    static abstract T Frozen(T x);

    /// <summary>Any operation of a formula, slowly, one lane at a time. One that has a single operand ignores b.</summary>
    static abstract T ByLane(Operation operation, T a, T b);
}

/// <summary>The doubles of one SIMD register.</summary>
internal unsafe interface IPack<T> : IReal<T>
    where T : unmanaged, IPack<T>
{
    static abstract int Width { get; }

    static abstract T Load(double* from);

    /// <summary>As many singles as the register has doubles.</summary>
    static abstract T Widen(float* from);

    static abstract void Store(double* to, T value);

    /// <summary>a·b + c, fused where the processor can.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    static abstract double Sum(T x);

    /// <summary>Adds the <see cref="Sum"/> of each to one of four doubles, in far fewer operations than one by one.</summary>
    static abstract void AddSums(double* to, T a, T b, T c, T d);

    static abstract T Clamp(T x, double low, double high);

    /// <summary>Moves the lowest bits of each lane into its exponent field.</summary>
    static abstract T ShiftIntoExponent(T x);

    /// <summary>Gives m and e with x = m·2^e and √½ ≤ m &lt; √2. Where x is not positive, m is NaN.</summary>
    static abstract T Split(T x, out T exponent);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static T IReal<T>.Frozen(T x) => x;

    [MethodImpl(Lanes.Kernel)]
    static T IReal<T>.ByLane(Operation operation, T a, T b)
    {
        double* first = (double*)&a, second = (double*)&b;
        for (int lane = 0; lane < T.Width; lane++)
        {
            first[lane] = Operations.Operands(operation) == 1
                ? Operations.Apply(operation, first[lane])
                : Operations.Apply(operation, first[lane], second[lane]);
        }
        return a;
    }
}
