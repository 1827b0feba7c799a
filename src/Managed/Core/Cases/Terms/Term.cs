using RomPetsc.Physics.Laws;
using RomPetsc.Physics.Rock;
using RomPetsc.Time;

namespace RomPetsc.Cases.Terms;

/// <summary>One integral of the weak form that depends on the solution: a law, where it acts, and when.</summary>
/// <param name="Key">Unique in a case. Files store it, so it must not change.</param>
/// <param name="Domain">Its cells or facets.</param>
/// <param name="CreateLaw">Makes its law for one choice of the parameters.</param>
internal sealed record Term(string Key, TermDomain Domain, Func<double[], Surroundings, PointLaw> CreateLaw)
{
    /// <summary>The functions of place and time that its law reads.</summary>
    public IReadOnlyList<CaseValue> Loads { get; init; } = [];

    /// <summary>Those of its law's limits that do not apply to it.</summary>
    public IReadOnlyList<Limit> Waived { get; init; } = [];

    public Period Period { get; init; } = Period.Always;

    /// <summary>Whether it still exerts forces after its period, as a material does whose forces are being released.</summary>
    public bool LeavesForces { get; init; }

    /// <summary>That whose cells it lies in; null on facets.</summary>
    public int? Material => (Domain as TermDomain.Cells)?.Material ?? (Domain as TermDomain.OpenNodes)?.Material;

    /// <summary>Whether its law is the same at all times, so that one linearisation serves a whole run.</summary>
    public bool IsAutonomous => Period == Period.Always && !Loads.Any(load => load.Formula.Dependence.HasFlag(Dependence.Time));

    /// <summary>Whether it adds to the equations at this time.</summary>
    public bool ActsAt(double[] parameters, double time) =>
        Period.At(parameters) is var period && (period.Contains(time) || (LeavesForces && period.HasEndedBy(time)));
}

/// <summary>Where a term is integrated. The indices are into the case's materials and boundaries.</summary>
internal abstract record TermDomain
{
    internal sealed record Cells(int Material) : TermDomain;

    /// <summary>Those that are there in a phase. A law of the water acts only on those that touch pores.</summary>
    internal sealed record Facets(int Boundary, bool NeedsPores, int Phase = 0) : TermDomain;

    /// <summary>
    /// A material's cells, tested only at the nodes where water crosses the boundary and the temperature is free.
    /// </summary>
    internal sealed record OpenNodes(int Material) : TermDomain;
}
