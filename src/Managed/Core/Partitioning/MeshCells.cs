using RomPetsc.Collectives;
using RomPetsc.Elements;
using RomPetsc.Meshes;
using RomPetsc.Numerics;

namespace RomPetsc.Partitioning;

/// <summary>The cells of a mesh: its elements of the highest dimension, taken through their sets in turn.</summary>
internal static class MeshCells
{
    public static ElementSet[] CellSets(this Mesh mesh) =>
        mesh.Dimension is var dimension ? [.. mesh.Sets.Where(set => set.Dimension == dimension)] : [];

    /// <summary>On all ranks.</summary>
    public static long CellCount(this Mesh mesh) => mesh.CellSets().Sum(set => set.Total);

    public static T[] OfCells<T>(this Mesh mesh, Func<ElementSet, int, T> value)
    {
        var values = new T[mesh.CellSets().Sum(set => set.Count)];
        int cell = 0;
        foreach (ElementSet set in mesh.CellSets())
        {
            for (int element = 0; element < set.Count; element++)
                values[cell++] = value(set, element);
        }
        return values;
    }

    public static ReadOnlySpan<int> VerticesOf(this ElementSet set, int element) =>
        set.NodesOf(element)[..ReferenceCell.Of(set.Shape).Corners];

    /// <summary>The mean of a cell's vertices. A 2D cell lies in z = 0.</summary>
    public static Point3 Centre(this Mesh mesh, ElementSet set, int element)
    {
        ReadOnlySpan<int> vertices = set.VerticesOf(element);
        Point3 sum = default;
        foreach (int vertex in vertices)
            sum += mesh.Nodes[vertex];
        return 1.0 / vertices.Length * (set.Dimension == 2 ? sum with { Z = 0 } : sum);
    }

    /// <summary>Collective. The box around the nodes of all cells.</summary>
    public static Box Bounds(this Mesh mesh)
    {
        var box = Box.Empty;
        foreach (ElementSet set in mesh.CellSets())
        {
            foreach (int node in set.Nodes)
                box = box.With(mesh.Nodes[node]);
        }
        return mesh.Ranks.AllGather([box]).Aggregate((one, other) => one.With(other));
    }
}
