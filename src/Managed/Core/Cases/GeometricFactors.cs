using RomPetsc.Elements;
using RomPetsc.Meshes;
using RomPetsc.Numerics;

namespace RomPetsc.Cases;

/// <summary>A cell or one of its facets, with a quadrature rule and without the rest of its mesh.</summary>
/// <param name="Shape">The cell's.</param>
/// <param name="Nodes">Where the mesh file has those that give its shape.</param>
/// <param name="Facet">−1 for the cell itself.</param>
/// <param name="Degree">Of the rule.</param>
internal sealed record LoneCell(CellShape Shape, Point3[] Nodes, int Facet, int Degree);

/// <summary>
/// All the ways in which the geometry enters the weak form at the points of a cell, each as a ratio to its value at the
/// parameters' own values. With F the gradient of the map from that mesh to the moved one, and r the radius in axisymmetry,
/// generalised strains are linear in v = (1, F⁻¹, r₀/r), and integrals in the weight times v ⊗ v. Model files store indices into
/// these lists, so their order must not change.
/// </summary>
internal sealed class GeometricFactors
{
    private readonly CaseDefinition definition;
    private readonly LoneCell cell;
    private readonly QuadratureRule rule;
    private readonly Point3[] nodes;
    private readonly int[] indices;
    private readonly CellMap map;
    private readonly (Point3 Position, Frame Jacobian, double Area)[] before;
    private readonly double diameter;

    public GeometricFactors(CaseDefinition definition, LoneCell cell)
    {
        (this.definition, this.cell, rule) = (definition, cell, QuadratureRule.OnFacet(cell.Shape, cell.Facet, cell.Degree));
        (nodes, indices) = (new Point3[cell.Nodes.Length], [.. Enumerable.Range(0, cell.Nodes.Length)]);
        map = new CellMap(nodes);
        Load([.. definition.Parameters.Select(parameter => parameter.Value)]);
        (before, diameter) = ([.. Enumerable.Range(0, rule.Count).Select(Measure)], map.Diameter);
    }

    /// <summary>Replaces the list's contents.</summary>
    public void Fill(double[] parameters, List<double> factors)
    {
        factors.Clear();
        Load(parameters);
        int dimension = map.Cell.Dimension, entries = dimension * dimension;
        bool upwinds = definition.Materials.Any(material => material.Upwind);
        Span<double> v = stackalloc double[entries + (definition.Mesh.Axisymmetric ? 2 : 1)];
        Span<double> stretch = stackalloc double[entries];
        for (int point = 0; point < rule.Count; point++)
        {
            var ((position, jacobian, area), (position0, jacobian0, area0)) = (Measure(point), before[point]);
            double radius = definition.Mesh.Axisymmetric && position0.X > 1e-9 * diameter ? position.X / position0.X : 1;
            (v[0], v[^1]) = (1, definition.Mesh.Axisymmetric ? 1 / radius : 0);
            Multiply(jacobian0, jacobian.Dual(), dimension, v[1..]);
            AddMultiple(1, v, factors);
            AddProducts(radius * jacobian.Determinant / jacobian0.Determinant, v, factors);
            for (int axis = 0; axis < dimension; axis++)
                factors.Add((position[axis] - position0[axis]) / diameter);
            if (cell.Facet >= 0)
                factors.Add(radius * area / area0);

            // The extents of a cell are quadratic in F.
            if (upwinds)
            {
                Multiply(jacobian, jacobian0.Dual(), dimension, stretch);
                AddProducts(1, stretch, factors);
            }
        }
    }

    /// <summary>The matrix with these columns times that with these rows.</summary>
    private static void Multiply(Frame columns, Frame rows, int dimension, Span<double> product)
    {
        for (int a = 0; a < dimension; a++)
        {
            Point3 row = rows.Combine(new Point3(columns.First[a], columns.Second[a], columns.Third[a]));
            for (int b = 0; b < dimension; b++)
                product[a * dimension + b] = row[b];
        }
    }

    private static void AddMultiple(double scale, ReadOnlySpan<double> values, List<double> factors)
    {
        foreach (double value in values)
            factors.Add(scale * value);
    }

    private static void AddProducts(double scale, ReadOnlySpan<double> values, List<double> factors)
    {
        for (int i = 0; i < values.Length; i++)
            AddMultiple(scale * values[i], values[i..], factors);
    }

    private void Load(double[] parameters)
    {
        for (int node = 0; node < nodes.Length; node++)
            nodes[node] = definition.Mesh.Moved(parameters, cell.Nodes[node]);
        map.Load(cell.Shape, indices);
    }

    private (Point3, Frame, double) Measure(int point) =>
        (map.Position(rule, point), map.Jacobian(rule, point),
            cell.Facet < 0 ? 1 : map.AreaVector(cell.Facet, rule, point).Length);
}
