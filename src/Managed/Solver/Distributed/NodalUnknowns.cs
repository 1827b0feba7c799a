using RomPetsc.Discretisation;

namespace RomPetsc.Distributed;

/// <summary>The components of one or more fields that share their nodes, interleaved node by node as PETSc's blocks are.</summary>
internal sealed class NodalUnknowns
{
    private readonly double[]?[] freeProjectors;

    public NodalUnknowns(Subdomain part, int[] fields, bool constrained = true)
    {
        Fields = fields;
        Nodes = part.Nodes(fields[0]);
        Components = [.. fields.SelectMany(field => Enumerable.Range(0, part.Components(field)).Select(component => (field, component)))];
        freeProjectors = new double[]?[Nodes.Count];
        for (int index = 0, first = 0; constrained && index < fields.Length; first += part.Components(fields[index++]))
            AddConstraints(part.Constraints(fields[index]), first, part.Components(fields[index]));
    }

    public int[] Fields { get; }

    public NodeSpace Nodes { get; }

    public (int Field, int Component)[] Components { get; }

    public int Width => Components.Length;

    public int OwnedSize => Nodes.Owned * Width;

    /// <summary>The projector on the node's free directions; null if all are free.</summary>
    public double[]? FreeProjector(int node) => freeProjectors[node];

    private void AddConstraints(Constraints constraints, int first, int size)
    {
        for (int index = 0; index < constraints.Nodes.Length; index++)
        {
            double[] projector = freeProjectors[constraints.Nodes[index]] ??= Numerics.Matrix.Identity(Width).Values.ToArray();
            for (int entry = 0; entry < size * size; entry++)
                projector[(first + entry / size) * Width + first + entry % size] = constraints.FreeProjectors[index * size * size + entry];
        }
    }
}
