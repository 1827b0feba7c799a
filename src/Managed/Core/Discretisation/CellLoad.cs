using RomPetsc.Elements;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Discretisation;

/// <summary>A load within cells. It integrates from the blocks' tables, since its matrix would be larger than they are.</summary>
internal sealed class CellLoad(
    Load load, Pattern.InCells pattern, CellBlock[] blocks, Point3[] points, Geometry geometry)
    : DiscreteLoad(load, points)
{
    private readonly int dimension = geometry == Geometry.Solid ? 3 : 2;

    public override void AddTo(ReadOnlySpan<double> valuesAtPoints, Span<double> local)
    {
        foreach (var block in blocks)
        {
            AddBlock(block, valuesAtPoints, local);
            valuesAtPoints = valuesAtPoints[block.Weights.Length..];
        }
    }

    private void AddBlock(CellBlock block, ReadOnlySpan<double> values, Span<double> local)
    {
        var (shapes, nodes) = (block.Shapes(Load.Field), block.Nodes(Load.Field));
        int components = Load.Field == Field.Displacement ? dimension : 1;
        for (int point = 0; point < block.Weights.Length; point++)
        {
            var (cell, q) = Math.DivRem(point, block.Points);
            double amount = values[point] * block.Weights[point] * (pattern.MeshData is { } data ? block.Data![cell][data] : 1);
            if (amount == 0)
                continue;
            var (ofValue, ofGradient) = Factors(block, point);
            for (int i = 0; i < shapes.Count; i++)
            {
                var share = shapes.Values[q * shapes.Count + i] * ofValue;
                if (pattern.Stress is not null)
                    share += ofGradient.Combine(shapes.Gradient(q, i));
                for (int component = 0; component < components; component++)
                    local[nodes[cell * shapes.Count + i] * components + component] += amount * share[component];
            }
        }
    }

    /// <summary>What multiplies a shape function, and each of its derivatives on the reference cell.</summary>
    private (Point3 OfValue, Frame OfGradient) Factors(CellBlock block, int point)
    {
        if (pattern.Stress is not [var xx, var yy, var zz, var xy, var yz, var xz])
            return (pattern.Value, default);
        var stress = new Frame(new(xx, xy, xz), new(xy, yy, yz), new(xz, yz, zz));
        var m = block.InverseJacobian(point);
        var inverse = dimension == 2
            ? new Frame(new(m[0], m[1], 0), new(m[2], m[3], 0), default)
            : new Frame(new(m[0], m[1], m[2]), new(m[3], m[4], m[5]), new(m[6], m[7], m[8]));
        double hoop = geometry == Geometry.Axisymmetric ? zz / block.Positions[point].X : 0;
        return (
            pattern.Value + new Point3(hoop, 0, 0),
            new(stress.Combine(inverse.First), stress.Combine(inverse.Second), stress.Combine(inverse.Third)));
    }
}
