using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;

namespace RomPetsc.Physics.Rock;

/// <summary>
/// A permeability or a thermal conductivity: a tensor with a principal value along each axis, or along and across the bedding.
/// Each may be a formula of the state. The law fails where one of those leaves its valid range.
/// </summary>
[SkipLocalsInit]
internal readonly struct Conductor
{
    private readonly Coefficient principal, inverse, normal;
    private readonly bool isBedded, isDiagonalAndFixed;
    private readonly double least;

    // For each principal value. Null if none reads the state.
    private readonly (StateFormula? Formula, Coefficient Constants)[]? formulas;

    public Conductor(Property property, Coefficients coefficients)
    {
        principal = coefficients.Add(6, (rock, values) =>
        {
            var (a, b, c) = rock.Principal(property);
            (values[0], values[1], values[2], values[3], values[4], values[5]) = (a, b, c, 1 / a, 1 / b, 1 / c);
        });
        inverse = principal + 3;
        isBedded = coefficients.Typical.IsBedded(property);
        if (isBedded)
            normal = coefficients.AddVector(rock => rock.Vector(RockProperties.BeddingNormal).Normalised());
        if (coefficients.Typical.StateFormulas.TryGetValue(property.Key, out StateFormula?[]? given))
        {
            formulas = Array.ConvertAll(isBedded ? [given[0], given[0], given[1]] : given, formula => (formula, formula is null
                ? default
                : coefficients.Add(formula.Constants, (rock, values) => rock.ConstantsOf(formula).CopyTo(values))));
        }
        isDiagonalAndFixed = !isBedded && formulas is null;
        least = property.Valid.IncludesLow ? -double.Epsilon : 0;
    }

    /// <summary>Multiplies a vector by the tensor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Multiply<T, TPoint>(ref TPoint point, in RockState<T> state, ref T x, ref T y, ref T z)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        if (isDiagonalAndFixed)
            (x, y, z) = (point[principal] * x, point[principal + 1] * y, point[principal + 2] * z);
        else
            Apply(ref point, state, inverted: false, ref x, ref y, ref z);
    }

    /// <summary>Multiplies a vector by its inverse.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Divide<T, TPoint>(ref TPoint point, in RockState<T> state, ref T x, ref T y, ref T z)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        if (isDiagonalAndFixed)
            (x, y, z) = (point[inverse] * x, point[inverse + 1] * y, point[inverse + 2] * z);
        else
            Apply(ref point, state, inverted: true, ref x, ref y, ref z);
    }

    /// <summary>Of the principal values.</summary>
    [MethodImpl(Lanes.Kernel)]
    public T Mean<T, TPoint>(ref TPoint point, in RockState<T> state)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        Principal(ref point, state, inverted: false, out T a, out T b, out T c);
        return 1.0 / 3 * (a + b + c);
    }

    /// <summary>With the bedding's normal n, the tensor is a I + (c − a) n n.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void Apply<T, TPoint>(ref TPoint point, in RockState<T> state, bool inverted, ref T x, ref T y, ref T z)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        Principal(ref point, state, inverted, out T a, out T b, out T c);
        if (!isBedded)
        {
            (x, y, z) = (a * x, b * y, c * z);
            return;
        }
        T nx = point[normal], ny = point[normal + 1], nz = point[normal + 2], across = (c - a) * (nx * x + ny * y + nz * z);
        (x, y, z) = (a * x + across * nx, a * y + across * ny, a * z + across * nz);
    }

    [MethodImpl(Lanes.Kernel)]
    private void Principal<T, TPoint>(ref TPoint point, in RockState<T> state, bool inverted, out T a, out T b, out T c)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        Coefficient first = inverted ? inverse : principal;
        (a, b, c) = (point[first], point[first + 1], point[first + 2]);
        if (formulas is not [var (ofA, _), var (ofB, _), var (ofC, _)])
            return;
        a = ofA is null ? a : Evaluate(ref point, state, 0, inverted);
        b = ofB is null ? b : ReferenceEquals(ofB, ofA) ? a : Evaluate(ref point, state, 1, inverted);
        c = ofC is null ? c : ReferenceEquals(ofC, ofA) ? a : Evaluate(ref point, state, 2, inverted);
    }

    [MethodImpl(Lanes.Kernel)]
    private T Evaluate<T, TPoint>(ref TPoint point, in RockState<T> state, int axis, bool inverted)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        var (formula, constants) = formulas![axis];
        Span<T> variables = stackalloc T[StateVariable.Count + formula!.Constants];
        ((ReadOnlySpan<T>)state).CopyTo(variables);
        for (int constant = 0; constant < formula.Constants; constant++)
            variables[StateVariable.Count + constant] = point[constants + constant];
        T value = formula.Program.Evaluate<T>(variables);
        return Failure.UnlessAbove(value, least, inverted ? T.Of(1) / value : value);
    }
}
