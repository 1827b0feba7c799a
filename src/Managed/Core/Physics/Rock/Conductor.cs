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

    // For each principal value. Null if none reads the state.
    private readonly StateProperty[]? formulas;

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
        if (coefficients.Typical.StateFormulas.ContainsKey(property.Key))
        {
            int[] values = isBedded ? [0, 0, 1] : [0, 1, 2];
            formulas = Array.ConvertAll(values, value => new StateProperty(coefficients, property, value));
        }
        isDiagonalAndFixed = !isBedded && formulas is null;
    }

    /// <summary>Multiplies a vector by the tensor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Multiply<T, TPoint>(ref TPoint point, in RockState<T> state, ref Flux<T> v)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        if (isDiagonalAndFixed)
            (v.X, v.Y, v.Z) = (point[principal] * v.X, point[principal + 1] * v.Y, point[principal + 2] * v.Z);
        else
            Apply(ref point, state, inverted: false, ref v);
    }

    /// <summary>Multiplies a vector by its inverse.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Divide<T, TPoint>(ref TPoint point, in RockState<T> state, ref Flux<T> v)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        if (isDiagonalAndFixed)
            (v.X, v.Y, v.Z) = (point[inverse] * v.X, point[inverse + 1] * v.Y, point[inverse + 2] * v.Z);
        else
            Apply(ref point, state, inverted: true, ref v);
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
    private void Apply<T, TPoint>(ref TPoint point, in RockState<T> state, bool inverted, ref Flux<T> v)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        Principal(ref point, state, inverted, out T a, out T b, out T c);
        if (!isBedded)
        {
            (v.X, v.Y, v.Z) = (a * v.X, b * v.Y, c * v.Z);
            return;
        }
        T nx = point[normal], ny = point[normal + 1], nz = point[normal + 2];
        T across = (c - a) * (nx * v.X + ny * v.Y + nz * v.Z);
        (v.X, v.Y, v.Z) = (a * v.X + across * nx, a * v.Y + across * ny, a * v.Z + across * nz);
    }

    [MethodImpl(Lanes.Kernel)]
    private void Principal<T, TPoint>(ref TPoint point, in RockState<T> state, bool inverted, out T a, out T b, out T c)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        if (formulas is null)
        {
            Coefficient first = inverted ? inverse : principal;
            (a, b, c) = (point[first], point[first + 1], point[first + 2]);
            return;
        }
        a = formulas[0].At(ref point, state);
        b = IsLikeFirst(1) ? a : formulas[1].At(ref point, state);
        c = IsLikeFirst(2) ? a : formulas[2].At(ref point, state);
        if (inverted)
            (a, b, c) = (T.Of(1) / a, T.Of(1) / b, T.Of(1) / c);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsLikeFirst(int axis) => formulas![axis].Formula is { } formula && ReferenceEquals(formula, formulas[0].Formula);
}
