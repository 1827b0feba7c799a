using RomPetsc.Cases;
using RomPetsc.Input;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Discretisation;

internal enum LoadRole
{
    /// <summary>A right-hand side of the weak form, as a rate: without the factor Δt.</summary>
    Natural,

    /// <summary>A right-hand side of the elastic solve that finds the initial stress.</summary>
    InitialLoad,

    /// <summary>The change since t = 0 of a prescribed value.</summary>
    Prescribed,
}

/// <summary>What a load's scalar function multiplies.</summary>
internal abstract record Pattern
{
    /// <summary>The facets that a boundary's load acts on in a phase, or the nodes that it prescribes.</summary>
    /// <param name="Condition">The load or the prescribed value.</param>
    /// <param name="Phase">One of the case's.</param>
    /// <param name="Material">If set, only the facets that are seen from its cells.</param>
    internal sealed record OnBoundary(Condition Condition, int Phase, int? Material = null) : Pattern;

    /// <summary>The test function at one of the case's point sources, if a material is there in the phase.</summary>
    internal sealed record AtPoint(int Source, int Phase) : Pattern;

    /// <summary>
    /// ∫ Value·v + Stress : ∇ˢv over one material, or all that are always there. Stress is xx, yy, zz (the hoop), xy, yz, xz.
    /// </summary>
    internal sealed record InCells(int? Material, Point3 Value, double[]? Stress = null) : Pattern
    {
        /// <summary>Which of the case's mesh data multiplies it in each cell, if any.</summary>
        public int? MeshData { get; init; }
    }
}

internal delegate double ScalarFunction(ReadOnlySpan<double> parameters, Point3 position, double time);

/// <summary>A load or a prescribed value: one scalar function times a fixed pattern.</summary>
internal sealed class Load(ScalarFunction function)
{
    /// <summary>Unique in a case. Model files store it, so it must not change.</summary>
    public required string Key { get; init; }

    public required LoadRole Role { get; init; }

    public required int Field { get; init; }

    public required Dependence Dependence { get; init; }

    public required Origin Origin { get; init; }

    public required Pattern Pattern { get; init; }

    /// <summary>As <see cref="Evaluate"/>, but unchecked.</summary>
    public ScalarFunction Function => function;

    /// <summary>All the loads of a case that are not zero by construction.</summary>
    public static IReadOnlyList<Load> Of(CaseDefinition definition, int dimension) =>
        new LoadList(definition, dimension).All;

    /// <exception cref="InputException">The value is not finite.</exception>
    public double Evaluate(ReadOnlySpan<double> parameters, Point3 position, double time)
    {
        double value = function(parameters, position, time);
        return double.IsFinite(value)
            ? value
            : throw new InputException(Invalid(Key, Origin, value, Interval.Any, position, time));
    }

    /// <summary>Says that a function of place and time has left its valid range.</summary>
    public static Diagnostic Invalid(string key, Origin origin, double value, Interval valid, Point3 position, double time)
    {
        string where = FormattableString.Invariant($"at {position} and t = {time:G6} s");
        return double.IsFinite(value)
            ? new(origin, $"'{key}' is {Wording.Of(value)} {where}, but must be {Wording.Of(valid)}.", "Check its formula.")
            : new(origin, $"'{key}' is not a finite number {where}.",
                "Look for a division by zero, an overflow, or a root or logarithm of a negative number.");
    }
}
