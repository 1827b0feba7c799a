using RomPetsc.Cases;
using RomPetsc.Elements;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Discretisation;

/// <summary>
/// Where rock deforms at nearly constant volume, the elements' volumetric strain oscillates within each cell, and the bulk
/// modulus turns that into a mean stress of any size. Output points there take the volumetric strain from its projection on the
/// continuous functions of p and T, over the cells around their own. That leaves the part that p and T cause as it is.
/// </summary>
internal sealed class DilationRecovery(Domain domain)
{
    private readonly CellTable cells = domain.Binding.Cells;
    private readonly Numbering upper = domain.Space(Field.Displacement), lower = domain.Space(Field.Pressure);
    private readonly CellMap map = domain.Binding.Cells.NewMap();
    private readonly bool[] isNeeded = [.. domain.Binding.Case.Materials.Select(material => IsNeeded(material, domain.Binding))];

    // The points of one cell come one after the other.
    private (int Cell, int Material, int[] Nodes, Matrix AtLowerNodes) last = (-1, -1, [], new(0, 0));

    private ILookup<int, int> CellsAtVertex => field ??= Enumerable.Range(0, cells.Count)
        .SelectMany(cell => cells.Vertices(cell).ToArray(), (cell, vertex) => (cell, vertex))
        .ToLookup(each => each.vertex, each => each.cell);

    /// <summary>The peak of u, p or T over a group needs no stress.</summary>
    public bool Serves(OutputPoint point) => isNeeded[point.Material] && (point.Probe is not null
        || point.Quantities.Any(quantity => domain.Binding.Case.Quantities[quantity].Output >= PointOutputs.TotalStress));

    /// <summary>The cells of a material that share a vertex with one of a rank's own. Some may lie in the overlap.</summary>
    public int[] Patch(int cell, int material) =>
    [
        .. cells.Vertices(cell).ToArray().SelectMany(vertex => CellsAtVertex[vertex]).Distinct()
            .Where(other => domain.Binding.Occupancy.Fills(material, other)).Order(),
    ];

    /// <summary>The recovered strain at a point, as weights on the components of u at some nodes of the domain.</summary>
    /// <param name="cell">The point's.</param>
    /// <param name="material">Likewise.</param>
    /// <param name="shapes">The values of the cell's shape functions of p at the point.</param>
    public (int[] Nodes, double[] Weights) At(int cell, int material, double[] shapes)
    {
        if ((last.Cell, last.Material) != (cell, material))
            last = Project(cell, material);
        double[] weights = new double[last.AtLowerNodes.Columns];
        Dense.AddRowCombination(shapes, last.AtLowerNodes.Values, weights);
        return (last.Nodes, weights);
    }

    /// <summary>
    /// Properties that jump from cell to cell make the true volumetric strain jump too. So does plastic dilation, so rock that
    /// can yield must keep its volume at all parameters.
    /// </summary>
    private static bool IsNeeded(MaterialDefinition material, Binding binding)
    {
        bool jumps = material.Law.Properties.SelectMany(property => material.Properties.GetValueOrDefault(property.Key, []))
            .Any(formula => formula.Dependence.HasFlag(Dependence.MeshData));
        bool[] keeps = Array.ConvertAll(
            binding.Samples.ParametersFor(Dependence.Parameters), values => material.Law.KeepsVolume(material.At(values)));
        return !jumps && (material.Law.CanYield ? !keeps.Contains(false) : keeps.Contains(true));
    }

    /// <summary>
    /// With the mass matrix M of the patch, and B = ∫ ψ div v, these are the rows of M⁻¹B at the cell's own nodes.
    /// </summary>
    private (int, int, int[], Matrix) Project(int cell, int material)
    {
        int[] patch = Patch(cell, material);
        int[] rows = [.. patch.Prepend(cell).SelectMany(each => lower.NodesOf(each).ToArray()).Distinct()];
        int[] columns = [.. patch.SelectMany(each => upper.NodesOf(each).ToArray()).Distinct()];
        Matrix mass = new(rows.Length, rows.Length), divergence = new(rows.Length, cells.Dimension * columns.Length);
        foreach (int each in patch)
        {
            Add(
                each, Array.ConvertAll(lower.NodesOf(each).ToArray(), node => Array.IndexOf(rows, node)),
                Array.ConvertAll(upper.NodesOf(each).ToArray(), node => Array.IndexOf(columns, node)), mass, divergence);
        }
        GaussJordan.TryInvert(mass);
        return (cell, material, columns, mass.Slice(0, lower.Element(cell).Count).Times(divergence));
    }

    private void Add(int cell, int[] rows, int[] columns, Matrix mass, Matrix divergence)
    {
        QuadratureRule rule = cells.Rule(cell);
        ShapeTable tests = rule.Shapes(lower.Degree), trials = rule.Shapes(upper.Degree);
        cells.Load(map, cell);
        for (int q = 0; q < rule.Count; q++)
        {
            var (jacobian, position) = (map.Jacobian(rule, q), map.Position(rule, q));
            Frame inverse = jacobian.Dual();
            double volume = rule.Weights[q] * Math.Abs(jacobian.Determinant) * cells.Thickness(position);
            ReadOnlySpan<double> test = tests.Values.AsSpan(q * rows.Length, rows.Length);
            for (int i = 0; i < rows.Length; i++)
            {
                for (int j = 0; j < rows.Length; j++)
                    mass[rows[i], rows[j]] += volume * test[i] * test[j];
            }
            for (int j = 0; j < columns.Length; j++)
            {
                Point3 slope = inverse.Combine(trials.Gradient(q, j));
                if (cells.Geometry == Geometry.Axisymmetric)
                    slope += trials.Values[q * columns.Length + j] / position.X * Point3.Axis(0);
                for (int i = 0; i < rows.Length; i++)
                {
                    for (int axis = 0; axis < cells.Dimension; axis++)
                        divergence[rows[i], columns[j] * cells.Dimension + axis] += volume * test[i] * slope[axis];
                }
            }
        }
    }
}
