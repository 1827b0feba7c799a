using RomPetsc.Cases;
using RomPetsc.Discretisation;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;
using RomPetsc.Physics.Laws;

namespace RomPetsc.Assembly;

/// <summary>Finds each cell's <see cref="IPoint{T}.Extent"/> from the second moments of its quadrature points.</summary>
internal static class CellExtents
{
    /// <summary>The <see cref="PointSet.Extents"/>. Lengths are those between the nodes of T.</summary>
    public static Matrix Of(CellBatch batch, Subdomain part)
    {
        // Along an edge h, the second moment is h²/12 in a box, h²/18 in a right triangle and 3h²/80 in a right tetrahedron.
        double factor = batch.Block.Shape switch
        {
            Meshes.CellShape.Triangle => 18,
            Meshes.CellShape.Tetrahedron => 80.0 / 3,
            _ => 12,
        };
        factor /= batch.NodesPerCell(Field.Temperature) > batch.Block.Corners ? 4 : 1;
        Matrix extents = WithData(part.Case, batch.Points, point => batch.Block.Data?[batch.Cells[LaneOf(batch, point)]] ?? []);
        if (part.Case.Source.InitialInterpolation.NodesPerCell > 0)
            SetNodes(extents, batch, part);
        for (int lane = 0; lane < batch.Cells.Length; lane++)
        {
            var (volume, first, squares, products) = (0.0, default(Point3), default(Point3), default(Point3));
            for (int point = lane; point < batch.Points; point += Lanes.Tile)
                (volume, first) = (volume + batch.Weights[point], first + batch.Weights[point] * batch.Positions[point]);

            // A facet on the axis has no area.
            for (int point = lane; point < batch.Points && volume > 0; point += Lanes.Tile)
            {
                var (x, y, z) = batch.Positions[point] - 1 / volume * first;
                double weight = factor * batch.Weights[point] / volume;
                squares += weight * new Point3(x * x, y * y, z * z);
                products += weight * new Point3(x * y, y * z, x * z);
            }
            for (int point = lane; point < batch.Points; point += Lanes.Tile)
            {
                for (int axis = 0; axis < 3; axis++)
                    (extents[axis, point], extents[3 + axis, point]) = (squares[axis], products[axis]);
            }
        }
        return extents;
    }

    /// <summary>Extents of zero, followed by the mesh data of each point and by rows for its <see cref="CellNodes"/>.</summary>
    public static Matrix WithData(CaseDefinition definition, int points, Func<int, double[]> dataOf)
    {
        var extents = new Matrix(CellNodes.EndRow(definition), points);
        for (int point = 0; point < points && definition.MeshData.Count > 0; point++)
        {
            foreach (var (column, value) in dataOf(point).Index())
                extents[Symmetric.Parts.Count + column, point] = value;
        }
        return extents;
    }

    /// <summary>Lanes without a cell repeat the last one.</summary>
    private static int LaneOf(CellBatch batch, int point) => Math.Min(point % Lanes.Tile, batch.Cells.Length - 1);

    private static void SetNodes(Matrix extents, CellBatch batch, Subdomain part)
    {
        int count = batch.NodesPerCell(Field.Pressure);
        Matrix[] shapes = [.. Enumerable.Range(0, ShapeKind.Count).Select(_ => new Matrix(count, batch.Points))];
        for (int kind = 0; kind <= part.Dimension; kind++)
            batch.Shapes(Field.Pressure, kind, shapes[kind].Values);
        for (int point = 0; point < batch.Points; point++)
        {
            CellNodes.Set(extents, part.Case, point, count, node => (
                part.Nodes(Field.Pressure).Positions[batch.TrialNode(Field.Pressure, node, LaneOf(batch, point))],
                shapes[0][node, point], new(shapes[1][node, point], shapes[2][node, point], shapes[3][node, point])));
        }
    }
}
