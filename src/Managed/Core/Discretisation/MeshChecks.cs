using RomPetsc.Cases;
using RomPetsc.Collectives;
using RomPetsc.Elements;
using RomPetsc.Input;
using RomPetsc.Meshes;
using RomPetsc.Partitioning;
using RomPetsc.Physics;
using static System.FormattableString;

namespace RomPetsc.Discretisation;

/// <summary>
/// Checks that a mesh can be computed on, and that it is of the kind that the case was written for. All is collective.
/// </summary>
internal static class MeshChecks
{
    private const int MostListed = 8;

    /// <summary>With more cells on one rank, its tables outgrow their 32-bit indices.</summary>
    private const int MostRefined = 20_000_000;

    /// <summary>Beyond these sizes, in metres, products of lengths overflow or vanish.</summary>
    private const double Largest = 1e30, Smallest = 1e-30;

    /// <summary>A cell whose volume is less than this share of a cube on its longest edge has none to speak of.</summary>
    private const double FlatBelow = 1e-12;

    private const string GroupTheCells =
        "Once a model has any physical group, Gmsh saves only what is in one: put the cells in a group.";

    /// <summary>Elements' numbers for a message.</summary>
    public static string List(IReadOnlyCollection<long> tags) =>
        string.Join(", ", tags.Order().Take(MostListed))
            + (tags.Count > MostListed ? $" and {tags.Count - MostListed} more" : "");

    /// <summary>Throws if the mesh is so far from usable that nothing else can be checked.</summary>
    public static void RequireCells(Mesh mesh, Findings findings)
    {
        var file = new Origin(mesh.Path);
        if (!mesh.Sets.Any(set => set.Dimension >= 2))
        {
            findings.Error(file, "The mesh has no 2D or 3D cells.", $"Mesh it with gmsh -2 or -3. {GroupTheCells}");
            throw new InputException(findings.Errors);
        }
        int dimension = mesh.Dimension;
        var box = mesh.Bounds();
        if (!(box.Low.Length < Largest && box.High.Length < Largest && box.Size > Smallest))
            findings.Error(file, $"The mesh reaches from {box.Low} to {box.High}.", "Its coordinates must be in metres.");
        else if (dimension == 2 && box.Extent.Z > 1e-8 * box.Size + 1e-14 * Math.Abs(box.Low.Z))
        {
            findings.Error(
                file,
                Invariant($"The mesh is 2D, but not in a plane z = constant: z runs from {box.Low.Z:G6} to {box.High.Z:G6}."),
                $"Draw it in the x-y plane. If it should be 3D, mesh it with gmsh -3. {GroupTheCells}");
        }
        else
            return;
        throw new InputException(findings.Errors);
    }

    public static void RequireRoomToRefine(Mesh mesh, MeshSettings settings, Findings findings)
    {
        double cells = mesh.CellCount() * Math.Pow(2, mesh.Dimension * settings.Refine);
        if (settings.Refine == 0 || cells <= (double)MostRefined * mesh.Ranks.Size)
            return;
        findings.Error(
            settings.Origin,
            Invariant($"Refining {settings.Refine} times would give {cells:N0} cells, and a rank can hold {MostRefined:N0}."),
            "Refine less often, or use more ranks.");
        throw new InputException(findings.Errors);
    }

    public static void CheckAgainstCase(CaseDefinition definition, CellTable cells, Findings findings)
    {
        var (settings, dimension) = (definition.Mesh, cells.Dimension);
        if (settings.Order != cells.Order)
        {
            findings.Error(
                settings.Origin,
                $"Order {settings.Order} needs triangles or tetrahedra, but the mesh has quadrilaterals, hexahedra or prisms.",
                "Use order = 2, or mesh it without them.");
        }
        if (settings.Axisymmetric && dimension == 3)
            findings.Error(settings.Origin, "An axisymmetric case needs a 2D mesh, but this is 3D.", "Remove 'axisymmetric'.");
        else if (settings.Axisymmetric && settings.Move is null && cells.Bounds.Low.X < -cells.Tolerance)
        {
            findings.Error(
                settings.Origin,
                Invariant($"In axisymmetry x is the radius, but the mesh reaches x = {cells.Bounds.Low.X:G6}."),
                "Mesh only the half x ≥ 0, with y along the axis.");
        }

        if (dimension == 2 && settings.Move?.Axes[2] is { } outOfPlane)
            findings.Error(outOfPlane.Origin, "'mesh.move.z' needs a 3D mesh.", "Remove it.");
        foreach (var list in definition.AxisLists.Where(list => list.Dimension != dimension))
        {
            findings.Error(list.Origin, $"'{list.Key}' is written for a {list.Dimension}D mesh, but the mesh is {dimension}D.",
                "Give it the entries that suit the mesh's axes.");
        }
        foreach (var boundary in definition.Boundaries)
        {
            if (dimension == 2 && boundary.Displacement[2] is { } along)
                findings.Error(along.Origin, $"'boundaries.{boundary.Group}.displacement_z' needs a 3D mesh.", "Remove it.");
        }
        foreach (var quantity in definition.Quantities.Where(quantity => !PointOutputs.Exists(quantity.Output, dimension)))
        {
            findings.Error(
                quantity.Origin,
                $"The quantity '{quantity.Name}' reads {PointOutputs.Names[quantity.Output]}, which is always zero on a 2D mesh.",
                "Choose a component in the x-y plane.");
        }
    }

    /// <summary>Whether every cell has a volume and keeps one orientation at the points where it is integrated.</summary>
    public static bool CheckShapes(CellTable cells, Findings findings)
    {
        List<int> flat = [], tangled = [], distorted = [];
        var map = cells.NewMap();
        foreach (int cell in cells.Own)
        {
            cells.Load(map, cell);
            double scale = (cells.IsMirrored(cell) ? -1 : 1) / Math.Pow(map.Diameter, cells.Dimension);
            var (least, most) = Determinants(map, cells.Rule(cell), scale);
            if (!(Math.Max(most, -least) > FlatBelow && map.Diameter > Smallest))
                flat.Add(cell);
            else if (least <= FlatBelow || RepeatsVertex(cells.Vertices(cell)) || CrossesAxis(cells, map, cell))
                tangled.Add(cell);
            else if (!map.IsAffine && Determinants(map, LagrangeElement.Of(map.Cell.Shape, 2).Nodes, scale).Least < -1e-6 * most)
                distorted.Add(cell);
        }

        var file = new Origin(cells.Mesh.Path);
        const string Remesh = "Mesh that place again, more finely; for curved cells try Gmsh's Mesh.HighOrderOptimize.";
        long[][] tags = Array.ConvertAll([flat, tangled, distorted], cells.TagsOnAllRanks);
        if (tags[0].Length > 0)
        {
            findings.Error(
                file, $"These cells are flat: {List(tags[0])}.", "Look for repeated points or slivers in the geometry.");
        }
        if (tags[1].Length > 0)
            findings.Error(file, $"These cells are tangled or collapsed: {List(tags[1])}.", Remesh);
        if (tags[2].Length > 0)
            findings.Warn(file, $"These cells turn inside out at their rim and give poor results: {List(tags[2])}.", Remesh);
        return tags[0].Length + tags[1].Length == 0;
    }

    /// <summary>
    /// Pairs the cells' facets and returns those left over that touch an own cell; the others may only be where this rank's view
    /// ends. Cells on the same side of a facet are folded over each other.
    /// </summary>
    public static Side[] OuterFacets(CellTable cells, out long[] foldedTags)
    {
        List<int> folded = [];
        var unpaired = new Dictionary<SideKey, Side>();
        for (int cell = 0; cell < cells.Count; cell++)
        {
            // A cell that is listed twice may find all its neighbours taken, but it sorts next to its twin.
            if (cell > 0 && !cells.Vertices(cell).ContainsAnyExcept(cells.Nodes(cell - 1)))
                folded.AddRange(cell - 1, cell);
            for (int index = 0; index < cells.Reference(cell).Facets.Length; index++)
            {
                var facet = new Side(cell, cells.Dimension - 1, index);
                var key = cells.Key(facet);
                if (!unpaired.Remove(key, out var other))
                    unpaired.Add(key, facet);
                else if (cells.Winding(facet) == cells.Winding(other))
                    folded.AddRange(other.Cell, cell);
            }
        }
        foldedTags = cells.TagsOnAllRanks(folded);
        bool[] ofOwnCell = new bool[cells.Mesh.Nodes.Length];
        foreach (int cell in cells.Own)
        {
            foreach (int vertex in cells.Vertices(cell))
                ofOwnCell[vertex] = true;
        }
        Side[] outer = [.. unpaired.Values.Where(
            facet => Array.Exists(cells.Entity(facet).Vertices, place => ofOwnCell[cells.Nodes(facet.Cell)[place]]))];
        Array.Sort(outer, Side.Compare);
        return outer;
    }

    public static void ReportFolds(Mesh mesh, long[] tags, Findings findings)
    {
        if (tags.Length > 0)
        {
            findings.Error(new(mesh.Path), $"These cells are folded over each other: {List(tags)}.",
                "Look for a surface or volume that is meshed twice, or a node that was moved past its neighbours.");
        }
    }

    private static (double Least, double Most) Determinants(CellMap map, ReferencePoints points, double scale)
    {
        double least = double.PositiveInfinity, most = double.NegativeInfinity;
        for (int point = 0; point < (map.IsAffine ? 1 : points.Count); point++)
        {
            double determinant = scale * map.Jacobian(points, point).Determinant;
            (least, most) = (Math.Min(least, determinant), Math.Max(most, determinant));
        }
        return (least, most);
    }

    private static bool RepeatsVertex(ReadOnlySpan<int> vertices)
    {
        for (int k = 1; k < vertices.Length; k++)
        {
            if (vertices[..k].Contains(vertices[k]))
                return true;
        }
        return false;
    }

    /// <summary>Whether a cell bulges over the axis, although no node of the mesh lies beyond it.</summary>
    private static bool CrossesAxis(CellTable cells, CellMap map, int cell)
    {
        if (cells.Geometry != Geometry.Axisymmetric || cells.Bounds.Low.X < -cells.Tolerance)
            return false;
        var rule = cells.Rule(cell);
        for (int point = 0; point < rule.Count; point++)
        {
            if (map.Position(rule, point).X <= 0)
                return true;
        }
        return false;
    }
}
