using RomPetsc.Meshes;

namespace RomPetsc.Discretisation;

/// <summary>The size that a mesh will have after its <see cref="Domain.RefinementsLeft"/>, found from counts alone.</summary>
internal sealed record RefinedSize(long Cells, long Unknowns)
{
    /// <summary>Collective.</summary>
    public static RefinedSize Of(Domain domain)
    {
        if (domain.RefinementsLeft == 0)
            return new(domain.Cells, domain.Unknowns);
        CellTable cells = domain.Binding.Cells;
        int dimension = cells.Dimension;
        long Count(IEnumerable<Side> sides, Func<Side, bool> counts) => cells.CountOnAllRanks(sides.Where(counts));
        double volume = Enum.GetValues<CellShape>().Sum(shape =>
            VolumeOf(shape) * Count(domain.Binding.CellsOf(null), side => cells.Set(side.Cell).Shape == shape));
        Side[] outer = MeshChecks.OuterFacets(cells, out _);
        double surface = Count(outer, _ => true) - 0.5 * Count(outer, side => cells.Entity(side).Vertices.Length == 3);

        // With every edge cut into m parts, the number of nodes is a polynomial in m (Ehrhart's). Its first two terms are the
        // volume and half the surface in reference cells, and the nodes for m = 1 and 2 give the others.
        double Leading(double m) => Math.Pow(m, dimension - 1) * (volume * m + surface / 2);
        double first = domain.SpacesByDegree[0].Total - Leading(1), second = domain.SpacesByDegree[1].Total - Leading(2);
        long Nodes(long m) => (long)Math.Round(Leading(m) + first + (m - 1) * (second - first));
        long parts = 1L << domain.RefinementsLeft;
        return new(
            domain.Cells << (dimension * domain.RefinementsLeft),
            dimension * Nodes(cells.Order * parts) + 2 * Nodes((cells.Order - 1) * parts));
    }

    private static double VolumeOf(CellShape shape) => shape switch
    {
        CellShape.Triangle or CellShape.Prism => 0.5,
        CellShape.Tetrahedron => 1.0 / 6,
        _ => 1,
    };
}
