using RomPetsc.Elements;
using RomPetsc.Meshes;
using RomPetsc.Numerics;

namespace RomPetsc.Discretisation;

/// <summary>All the cells of a mesh, numbered along a Morton curve so that neighbours in space are near in memory.</summary>
internal sealed class CellTable
{
    private const int MortonBits = 21;

    /// <summary>Second-order nodes this near to straight, as a share of the cell, only carry the mesher's rounding.</summary>
    private const double StraightWithin = 1e-8;

    private readonly ElementSet[] sets;
    private readonly (QuadratureRule Straight, QuadratureRule Curved)[] rules;
    private readonly (int Set, int Element)[] places;
    private readonly bool[] mirrored;
    private bool[] curved;

    public CellTable(Mesh mesh, Box bounds, Geometry geometry, int order)
    {
        (Mesh, Geometry, Order, Dimension, InFile) = (mesh, geometry, order, mesh.Dimension, this);
        sets = [.. mesh.Sets.Where(set => set.Dimension == Dimension)];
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
        Bounds = Dimension == 2 ? new(bounds.Low with { Z = 0 }, bounds.High with { Z = 0 }) : bounds;
        var codes = new long[Count];
        for (int cell = 0; cell < Count; cell++)
            codes[cell] = MortonCode(Centre(cell));
        int[] sorted = [.. Enumerable.Range(0, Count)];
        Array.Sort(codes, sorted);
        places = Array.ConvertAll(sorted, cell => places[cell]);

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

    public int Count => places.Length;

    public Box Bounds { get; private set; }

    /// <summary>Points nearer than this are the same point.</summary>
    public double Tolerance => 1e-9 * Bounds.Size + 1e-14 * Math.Max(Bounds.Low.Length, Bounds.High.Length);

    /// <summary>The same cells in the same order, with each node of the file moved. No cell may fold.</summary>
    /// <param name="move">Gives a node's place from that in the file.</param>
    /// <param name="takenAsCurved">By cell; by default, those that are curved after the move.</param>
    public CellTable Moved(Func<Point3, Point3> move, bool[]? takenAsCurved = null)
    {
        var moved = (CellTable)MemberwiseClone();
        moved.Mesh = Mesh with { Nodes = [.. InFile.Mesh.Nodes.Select((_, node) => move(InFile.Position(node)))] };
        moved.Bounds = sets.SelectMany(set => set.Nodes).Aggregate(Box.Empty, (box, node) => box.With(moved.Position(node)));
        moved.curved = takenAsCurved ?? moved.FindCurved();
        return moved;
    }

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
    public Point3 Centre(int cell)
    {
        var vertices = Vertices(cell);
        Point3 sum = default;
        foreach (int vertex in vertices)
            sum += Position(vertex);
        return 1.0 / vertices.Length * sum;
    }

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

    private bool[] FindCurved()
    {
        var map = NewMap();
        return [.. Enumerable.Range(0, Count).Select(cell => map.Load(Set(cell).Shape, Nodes(cell)).Bulge is > 0 and var bulge
            && bulge > StraightWithin * map.Diameter + 1e-15 * Position(Nodes(cell)[0]).Length)];
    }

    private long MortonCode(Point3 point)
    {
        var scaled = ((1 << MortonBits) - 1) / Bounds.Size * (point - Bounds.Low);
        long x = (long)scaled.X, y = (long)scaled.Y, z = (long)scaled.Z, code = 0;
        for (int bit = MortonBits - 1; bit >= 0; bit--)
            code = (code << 3) | ((z >> bit & 1) << 2) | ((y >> bit & 1) << 1) | (x >> bit & 1);
        return code;
    }
}
