using RomPetsc.Elements;
using RomPetsc.Meshes;
using RomPetsc.Numerics;

namespace RomPetsc.Discretisation;

/// <summary>A rank's cells or facets of one term, shape and quadrature rule. A facet is integrated within its cell.</summary>
internal sealed class CellBlock
{
    private readonly QuadratureRule rule;
    private readonly LagrangeElement displacement;
    private readonly int[][] nodesByDegree;
    private readonly double[] inverseJacobians;
    private readonly int dimension;

    public CellBlock(CellTable table, int term, Side[] sides, long[] ids, IReadOnlyList<LocalNumbering> spacesByDegree)
    {
        int[] cells = Array.ConvertAll(sides, side => side.Cell);
        (Shape, Term, Ids, rule) = (table.Reference(cells[0]).Shape, term, ids, table.Rule(sides[0]));
        displacement = LagrangeElement.Of(Shape, table.Order);
        (VtkType, VtkOrder) = VtkCell.Of(displacement);
        CellIds = Array.ConvertAll(cells, table.Id);
        Data = table.Mesh.Data.Count == 0 ? null : Array.ConvertAll(cells, table.Data);
        nodesByDegree = [.. spacesByDegree.Select(space => space.NodesOf(cells))];

        dimension = table.Dimension;
        Weights = new double[Count * Points];
        Positions = new Point3[Weights.Length];
        var map = table.NewMap();
        IsAffine = displacement.Cell.IsSimplex && !Array.Exists(cells, table.IsCurved);
        inverseJacobians = new double[(IsAffine ? Count : Weights.Length) * dimension * dimension];
        for (int cell = 0, point = 0, entry = 0; cell < Count; cell++)
        {
            table.Load(map, cells[cell]);
            Frame jacobian = default, inverse = default;
            for (int q = 0; q < Points; q++, point++)
            {
                if (q == 0 || !map.IsAffine)
                {
                    jacobian = map.Jacobian(rule, q);
                    inverse = jacobian.Dual();
                }
                Positions[point] = map.Position(rule, q);
                double measure = sides[cell].Dimension == dimension
                    ? Math.Abs(jacobian.Determinant)
                    : map.AreaVector(sides[cell].Index, rule, q).Length;
                Weights[point] = rule.Weights[q] * measure * table.Thickness(Positions[point]);
                for (int r = 0; r < dimension && (q == 0 || !IsAffine); r++)
                {
                    for (int a = 0; a < dimension; a++)
                        inverseJacobians[entry++] = inverse[r][a];
                }
            }
        }
    }

    public CellShape Shape { get; }

    /// <summary>An index into the case's terms. For the cells of a material it is also the material's.</summary>
    public int Term { get; }

    /// <summary>By local node of p and T: whether its test function is used. Null if all are.</summary>
    public bool[]? TestedNodes { get; init; }

    public int Count => CellIds.Length;

    /// <summary>The cells' numbers, which do not depend on the ranks.</summary>
    public long[] CellIds { get; }

    /// <summary>Likewise, but counted on through the cells and facets of all terms, so that no two are the same.</summary>
    public long[] Ids { get; }

    /// <summary>For each cell, its value of each of the case's mesh data. Null if the case reads none.</summary>
    public double[][]? Data { get; }

    /// <summary>The number of quadrature points in a cell.</summary>
    public int Points => rule.Count;

    /// <summary>Whether each cell has one Jacobian for all its points.</summary>
    public bool IsAffine { get; }

    /// <summary>[cell * Points + q]: the rule's weight times |det J| or a facet's area, and times 2πr in axisymmetry.</summary>
    public double[] Weights { get; }

    /// <summary>[cell * Points + q].</summary>
    public Point3[] Positions { get; }

    public byte VtkType { get; }

    /// <summary>The cell's displacement node for each node of the VTK cell.</summary>
    public int[] VtkOrder { get; }

    /// <summary>A cell's first nodes in every space are its vertices, in Gmsh's order; there are this many.</summary>
    public int Corners => displacement.Cell.Corners;

    /// <summary>[iu * n_p + ip]: the shape functions of pressure at the nodes of displacement.</summary>
    public double[] LowerAtDisplacementNodes => displacement.Nodes.Shapes(displacement.Degree - 1).Values;

    /// <summary>[iu * Corners + c]: the first-order shape functions at the nodes of displacement.</summary>
    public double[] CornersAtDisplacementNodes => displacement.Nodes.Shapes(1).Values;

    /// <summary>[cell * Corners + c]: local nodes of <see cref="Subdomain.Vertices"/>.</summary>
    public int[] VertexNodes => nodesByDegree[0];

    /// <summary>At the point cell * Points + q: [r * dimension + a] = ∂ξ_r/∂x_a.</summary>
    public ReadOnlySpan<double> InverseJacobian(int point) =>
        inverseJacobians.AsSpan((IsAffine ? point / Points : point) * dimension * dimension, dimension * dimension);

    /// <summary>[cell * n + i]: local nodes.</summary>
    public int[] Nodes(int field) => nodesByDegree[Degrees.Of(field, displacement.Degree) - 1];

    public ShapeTable Shapes(int field) => rule.Shapes(Degrees.Of(field, displacement.Degree));
}
