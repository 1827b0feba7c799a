using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;

namespace RomPetsc.Physics.Laws;

/// <summary>One value of a property that may be a formula of the state. The law fails where that turns negative.</summary>
[SkipLocalsInit]
internal readonly struct StateProperty
{
    // The value itself, or else the constants of its formula.
    private readonly Coefficient first;
    private readonly double least;

    public StateProperty(Coefficients coefficients, Property property, int index = 0)
    {
        StateFormula? formula = Formula = coefficients.Typical.StateFormulas.GetValueOrDefault(property.Key)?[index];
        first = formula is null
            ? coefficients.Add(rock => rock[property, index])
            : coefficients.Add(formula.Constants, (rock, values) => rock.ConstantsOf(formula).CopyTo(values));
        least = property.Valid.IncludesLow ? -double.Epsilon : 0;

        // Nothing is known of the range and the cancellations within a user's formula.
        if (formula is not null)
            coefficients.RequireDoubles();
    }

    /// <summary>Null if it does not read the state, and so wherever the law runs on singles.</summary>
    public StateFormula? Formula { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T At<T, TPoint>(ref TPoint point, in RockState<T> state)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T> =>
        T.IsSingle || Formula is null ? point[first] : Evaluate(ref point, state);

    /// <summary>For a property that has an <see cref="Property.OnlyVariable"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T At<T, TPoint>(ref TPoint point, T variable)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T> =>
        T.IsSingle || Formula is null ? point[first] : Evaluate(ref point, variable);

    [MethodImpl(Lanes.Kernel)]
    private T Evaluate<T, TPoint>(ref TPoint point, T variable)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        Unsafe.SkipInit(out RockState<T> state);
        state[Formula!.LastVariable] = variable;
        return Evaluate(ref point, state);
    }

    [MethodImpl(Lanes.Kernel)]
    private T Evaluate<T, TPoint>(ref TPoint point, in RockState<T> state)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        Span<T> constants = stackalloc T[Formula!.Constants];
        for (int constant = 0; constant < constants.Length; constant++)
            constants[constant] = point[first + constant];
        T value = Formula.Program.Evaluate<T>(state, constants);
        return Failure.UnlessAbove(value, least, value);
    }
}
