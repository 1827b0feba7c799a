using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using RomPetsc.Meshes;
using RomPetsc.Numerics;

namespace RomPetsc.Elements;

/// <summary>
/// A Lagrange basis on equally spaced nodes: the vertices, then those inside each edge, each face and the cell.
/// At degree 2 that is Gmsh's order.
/// </summary>
internal sealed class LagrangeElement
{
    private static readonly ConcurrentDictionary<(CellShape, int), LagrangeElement> Known = new();

    /// <summary>For each node, its barycentric coordinates times the degree.</summary>
    private readonly int[][] lattice;
    private readonly int[][][] closures;

    private LagrangeElement(ReferenceCell cell, int degree)
    {
        (Cell, Degree) = (cell, degree);
        var nodes = cell.Entities.SelectMany(entities => entities)
            .SelectMany(entity => cell.NodesInside(entity.Vertices, degree), (entity, point) => (Entity: entity, Point: point))
            .ToArray();
        Nodes = new(cell, [.. nodes.Select(node => node.Point)]);
        Homes = [.. nodes.Select(node => node.Entity)];
        lattice = Array.ConvertAll(
            Nodes.Points, point => Array.ConvertAll(cell.Coordinates, each => (int)Math.Round(degree * each.At(point))));
        closures = Array.ConvertAll(cell.Entities, entities => Array.ConvertAll(entities, entity =>
            Enumerable.Range(0, nodes.Length).Where(node => Homes[node].Vertices.All(entity.Vertices.Contains)).ToArray()));
    }

    public ReferenceCell Cell { get; }

    public int Degree { get; }

    public ReferencePoints Nodes { get; }

    /// <summary>The entity that each node lies inside.</summary>
    public Entity[] Homes { get; }

    public int Count => Homes.Length;

    public static bool Exists(CellShape shape, int degree) =>
        degree >= 1 && degree <= (ReferenceCell.Of(shape).IsSimplex ? 3 : 2);

    public static LagrangeElement Of(CellShape shape, int degree) => Exists(shape, degree)
        ? Known.GetOrAdd((shape, degree), key => new(ReferenceCell.Of(key.Item1), key.Item2))
        : throw new ArgumentOutOfRangeException(nameof(degree), $"There is no {shape} of degree {degree}.");

    /// <summary>The nodes on an entity, those on its rim included.</summary>
    public int[] NodesOn(int dimension, int entity) => closures[dimension][entity];

    /// <summary>Silvester's product: N = Π_k Π_{j &lt; a_k} (degree·λ_k − j)/(j + 1), for the node at λ = a/degree.</summary>
    public (double Value, Point3 Gradient) Evaluate(int node, Point3 point)
    {
        double value = 1;
        Point3 gradient = default;
        for (int k = 0; k < Cell.Coordinates.Length; k++)
        {
            var coordinate = Cell.Coordinates[k];
            for (int j = 0; j < lattice[node][k]; j++)
            {
                double factor = (Degree * coordinate.At(point) - j) / (j + 1);
                gradient = factor * gradient + value * Degree / (j + 1) * coordinate.Gradient;
                value *= factor;
            }
        }
        // Thirds are not exact in binary, yet a function must vanish exactly on the sides that its node is not on.
        return (Math.Abs(value) < 2e-15 ? 0 : value, gradient);
    }

    /// <summary>The values alone of every function, for callers that visit very many points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Values(Point3 point, Span<double> values)
    {
        values.Fill(1);
        Span<double> products = stackalloc double[Degree + 1];
        for (int k = 0; k < Cell.Coordinates.Length; k++)
        {
            double scaled = Degree * Cell.Coordinates[k].At(point);
            products[0] = 1;
            for (int j = 0; j < Degree; j++)
                products[j + 1] = products[j] * (scaled - j) / (j + 1);
            for (int node = 0; node < values.Length; node++)
                values[node] *= products[lattice[node][k]];
        }
    }
}
