using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Assembly;

/// <summary>
/// The last rows of the <see cref="PointSet.Extents"/> in a case with an <see cref="InitialInterpolation"/>. For each node of p
/// and T in a point's cell they hold the node's position, and its shape function with its gradient at the point. So a reduced
/// model can interpolate an initial field at any parameters without the mesh.
/// </summary>
internal static class CellNodes
{
    private const int Position = 0, Value = 3, Gradient = 4, RowsPerNode = 7;

    public static int FirstRow(CaseDefinition definition) => Symmetric.Parts.Count + definition.MeshData.Count;

    /// <summary>How many rows the extents of a case's points have in all.</summary>
    public static int EndRow(CaseDefinition definition) =>
        FirstRow(definition) + RowsPerNode * definition.Source.InitialInterpolation.NodesPerCell;

    /// <summary>A cell with fewer nodes than the most repeats its last one, with no weight.</summary>
    public static void Set(
        Matrix extents, CaseDefinition definition, int point, int count, Func<int,
        (Point3 Position, double Value, Point3 Gradient)> of)
    {
        for (int node = 0, row = FirstRow(definition); row < extents.Rows; node++, row += RowsPerNode)
        {
            var (position, value, gradient) = node < count ? of(node) : (of(count - 1).Position, 0, default);
            extents[row + Value, point] = value;
            for (int axis = 0; axis < 3; axis++)
                (extents[row + Position + axis, point], extents[row + Gradient + axis, point]) = (position[axis], gradient[axis]);
        }
    }

    /// <summary>
    /// Sets four rows: the interpolant of a formula, and its gradient. In a reduced model whose mesh moves, the extents are those
    /// of one geometry after another.
    /// </summary>
    public static void Interpolate(Formula formula, CaseInstance instance, Matrix extents, Matrix rows)
    {
        int end = EndRow(instance.Case);
        Matrix here = extents;
        if (extents.Rows > end)
            Dense.AddRowCombination(instance.Geometry, extents.Values, (here = new(end, extents.Columns)).Values);
        for (int point = 0; point < extents.Columns; point++)
        {
            // Differences from the first node keep a uniform field exact.
            double first = 0, value = 0;
            Point3 gradient = default;
            for (int row = FirstRow(instance.Case); row < end; row += RowsPerNode)
            {
                double atNode = formula.Evaluate(instance.Parameters, Vector(row + Position, point));
                first = row == FirstRow(instance.Case) ? atNode : first;
                value += (atNode - first) * extents[row + Value, point];
                gradient += (atNode - first) * Vector(row + Gradient, point);
            }
            (rows[0, point], (rows[1, point], rows[2, point], rows[3, point])) = (first + value, gradient);
        }

        Point3 Vector(int row, int point) => new(here[row, point], here[row + 1, point], here[row + 2, point]);
    }
}
