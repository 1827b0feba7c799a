using RomPetsc.Collectives;
using RomPetsc.Elements;
using RomPetsc.Meshes;
using RomPetsc.Numerics;
using RomPetsc.Partitioning;

namespace RomPetsc.Discretisation;

/// <summary>A rank's own cells and those of its <see cref="Overlap"/>, in the order of their canonical numbers.</summary>
internal sealed class CellTable
{
    /// <summary>Second-order nodes this near to straight, as a share of the cell, only carry the mesher's rounding.</summary>
    private const double StraightWithin = 1e-8;

    private readonly ElementSet[] sets;
    private readonly (QuadratureRule Straight, QuadratureRule Curved)[] rules;
    private readonly (int Set, int Element)[] places;
    private readonly long[] ids;
    private readonly bool[] mirrored;
    private bool[] curved;

    /// <summary>Collective. Distributes the mesh.</summary>
    public CellTable(Mesh mesh, Geometry geometry, int order)
    {
        Bounds = BoundsOf(mesh);
        mesh = Distribution.Of(mesh, Bounds);
        (Mesh, Geometry, Order, Dimension, InFile) = (mesh, geometry, order, mesh.Dimension, this);
        sets = mesh.CellSets();
        // A constant Jacobian lets the lower degree integrate the stiffness exactly.
        int Degree(ElementSet set) =>
            ReferenceCell.Of(set.Shape).IsSimplex && geometry != Geometry.Axisymmetric ? 2 * order - 2 : 2 * order;
        rules = new (QuadratureRule, QuadratureRule)[sets.Length];
        places = new (int, int)[sets.Sum(set => set.Count)];
        for (int set = 0, cell = 0; set < sets.Length; set++)
        {
            rules[set] = (QuadratureRule.Of(sets[set].Shape, Degree(sets[set])), QuadratureRule.Of(sets[set].Shape, 2 * order));
            for (int element = 0; element < sets[set].Count; element++)
                places[cell++] = (set, element);
        }
        ids = mesh.OfCells((set, element) => set.Id(element));
        Array.Sort(ids, places);
        Total = mesh.CellCount();

        curved = FindCurved();
        var map = NewMap();
        mirrored = [.. Enumerable.Range(0, Count).Select(cell => Load(map, cell).Jacobian(Rule(cell), 0).Determinant < 0)];
    }

    public Mesh Mesh { get; private set; }

    /// <summary>The same cells where the mesh file has them.</summary>
    public CellTable InFile { get; }

    public Geometry Geometry { get; }

    public int Order { get; }

    public int Dimension { get; }

    public ICommunicator Ranks => Mesh.Ranks;

    /// <summary>With the overlap.</summary>
    public int Count => places.Length;

    /// <summary>In the whole mesh.</summary>
    public long Total { get; }

    public IEnumerable<int> Own => Enumerable.Range(0, Count).Where(IsOwn);

    /// <summary>Of the whole mesh.</summary>
    public Box Bounds { get; private set; }

    /// <inheritdoc cref="Box.Tolerance"/>
    public double Tolerance => Bounds.Tolerance;

    /// <summary>Collective. The same cells in the same order, with each node of the file moved. No cell may fold.</summary>
    /// <param name="move">Gives a node's place from that in the file.</param>
    /// <param name="takenAsCurved">By cell; by default, those that are curved after the move.</param>
    public CellTable Moved(Func<Point3, Point3> move, bool[]? takenAsCurved = null)
    {
        var moved = (CellTable)MemberwiseClone();
        moved.Mesh = Mesh with { Nodes = [.. InFile.Mesh.Nodes.Select((_, node) => move(InFile.Position(node)))] };
        moved.Bounds = BoundsOf(moved.Mesh);
        moved.curved = takenAsCurved ?? moved.FindCurved();
        return moved;
    }

    /// <summary>The cell's canonical number, which does not depend on the ranks.</summary>
    public long Id(int cell) => ids[cell];

    /// <summary>The cell with that number; negative if this rank does not have it.</summary>
    public int Find(long id) => Array.BinarySearch(ids, id);

    public int Owner(int cell) => Set(cell).Owners?[places[cell].Element] ?? 0;

    public bool IsOwn(int cell) => Owner(cell) == Ranks.Rank;

    public ElementSet Set(int cell) => sets[places[cell].Set];

    public ReferenceCell Reference(int cell) => ReferenceCell.Of(Set(cell).Shape);

    /// <summary>The cell's number in the mesh file.</summary>
    public long Tag(int cell) => Set(cell).Tags[places[cell].Element];

    /// <summary>Its value in each of the mesh's <see cref="Mesh.Data"/>; NaN where it has none.</summary>
    public double[] Data(int cell) =>
        Mesh.Data.Count == 0 ? [] : [.. Mesh.Data.Select(values => values.GetValueOrDefault(Tag(cell), double.NaN))];

    /// <summary>Its mesh nodes, vertices first.</summary>
    public ReadOnlySpan<int> Nodes(int cell) => Set(cell).NodesOf(places[cell].Element);

    public ReadOnlySpan<int> Vertices(int cell) => Nodes(cell)[..Reference(cell).Corners];

    public Point3 Position(int meshNode) => Dimension == 2 ? Mesh.Nodes[meshNode] with { Z = 0 } : Mesh.Nodes[meshNode];

    /// <summary>The mean of its vertices.</summary>
    public Point3 Centre(int cell) => Mesh.Centre(Set(cell), places[cell].Element);

    /// <summary>The middle of a side, on the curved cell.</summary>
    public Point3 Centre(Side side) => Load(NewMap(), side.Cell).Position(new(Reference(side.Cell), [Entity(side).Centre]), 0);

    public bool IsCurved(int cell) => curved[cell];

    public bool IsMirrored(int cell) => mirrored[cell];

    public Entity Entity(Side side) => Reference(side.Cell).Entities[side.Dimension][side.Index];

    public SideKey Key(Side side) => SideKey.Of(Nodes(side.Cell), Entity(side).Vertices);

    /// <summary>Which way round a facet goes, seen from outside its cell. Its two cells must disagree.</summary>
    public bool Winding(Side facet) => SideKey.Ascends(Nodes(facet.Cell), Entity(facet).Vertices) != mirrored[facet.Cell];

    /// <summary>The unit outward normal at the middle of a facet.</summary>
    public Point3 Normal(Side facet) => Load(NewMap(), facet.Cell)
        .AreaVector(facet.Index, new(Reference(facet.Cell), [Entity(facet).Centre]), 0).Normalised();

    public CellMap NewMap() => new(Mesh.Nodes);

    public CellMap Load(CellMap map, int cell) => map.Load(Set(cell).Shape, curved[cell] ? Nodes(cell) : Vertices(cell));

    public QuadratureRule Rule(int cell) => curved[cell] ? rules[places[cell].Set].Curved : rules[places[cell].Set].Straight;

    /// <summary>The rule for a load on a facet or on a whole cell.</summary>
    public QuadratureRule Rule(Side side) =>
        side.Dimension == Dimension ? Rule(side.Cell) : QuadratureRule.OnFacet(Set(side.Cell).Shape, side.Index, 2 * Order);

    /// <summary>The length of the ring through a point in axisymmetry; otherwise 1.</summary>
    public double Thickness(Point3 position) => Geometry == Geometry.Axisymmetric ? 2 * Math.PI * position.X : 1;

    private static Box BoundsOf(Mesh mesh) =>
        mesh.Bounds() is var box && mesh.Dimension == 2 ? new(box.Low with { Z = 0 }, box.High with { Z = 0 }) : box;

    private bool[] FindCurved()
    {
        var map = NewMap();
        return [.. Enumerable.Range(0, Count).Select(cell => map.Load(Set(cell).Shape, Nodes(cell)).Bulge is > 0 and var bulge
            && bulge > StraightWithin * map.Diameter + 1e-15 * Position(Nodes(cell)[0]).Length)];
    }
}
