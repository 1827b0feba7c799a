using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace RomPetsc.Numerics.Simd;

/// <summary>The arithmetic that physics is written in: SIMD lanes for a residual, dual numbers for its exact tangent.</summary>
internal interface IReal<T>
    where T : unmanaged, IReal<T>
{
    /// <summary>Whether it has single precision, and so about 7 digits, and a range from 1e-38 to 1e38.</summary>
    static abstract bool IsSingle { get; }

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

/// <summary>The doubles or the singles of one SIMD register. Its pointers must be to numbers of that type.</summary>
internal unsafe interface IPack<T> : IReal<T>
    where T : unmanaged, IPack<T>
{
    static abstract int Width { get; }

    static abstract T Load(void* from);

    /// <summary>Fills its lanes from singles, whichever type they are of.</summary>
    static abstract T Widen(float* from);

    /// <summary>One number in all lanes.</summary>
    static abstract T Broadcast(void* from);

    static abstract void Store(void* to, T value);

    /// <summary>a·b + c, fused where the processor can.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    static abstract double Sum(T x);

    /// <summary>Adds the <see cref="Sum"/> of each to one of four numbers, in far fewer operations than one by one.</summary>
    static abstract void AddSums(void* to, T a, T b, T c, T d);

    static abstract T Clamp(T x, double low, double high);

    /// <summary>Moves the lowest bits of each lane into its exponent field.</summary>
    static abstract T ShiftIntoExponent(T x);

    /// <summary>The reverse, which drops the mantissa.</summary>
    static abstract T ShiftOutOfExponent(T x);

    /// <summary>Adds the lanes' bits as integers.</summary>
    static abstract T AddBits(T a, T b);

    static abstract T SubtractBits(T a, T b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static T IReal<T>.Frozen(T x) => x;

    [MethodImpl(Lanes.Kernel)]
    static T IReal<T>.ByLane(Operation operation, T a, T b)
    {
        Debug.Assert(!T.IsSingle, "Formulas run on doubles.");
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
