using RomPetsc.Physics.Laws;

namespace RomPetsc.Physics.Boundaries;

/// <summary>A condition on facets that depends on the solution, as the case file names it.</summary>
/// <param name="Key">Its key in a boundary's table.</param>
/// <param name="Law">What it does at a point.</param>
/// <param name="Loads">The keys of its own table. The law reads them with <see cref="IPoint{T}.Load"/>, in this order.</param>
internal sealed record BoundaryLaw(string Key, PointLaw Law, params Property[] Loads)
{
    public static IReadOnlyList<BoundaryLaw> All => [HeatTransfer.Definition, Leakage.Definition];
}
