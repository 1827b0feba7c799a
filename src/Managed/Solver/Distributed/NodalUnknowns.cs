using RomPetsc.Discretisation;

namespace RomPetsc.Distributed;

/// <summary>
/// The components of one or more fields that share their nodes, interleaved node by node as PETSc's blocks are.
/// </summary>
internal sealed class NodalUnknowns
{
    private readonly Subdomain part;
    private readonly double[]?[] freeProjectors;

    public NodalUnknowns(Subdomain part, int[] fields)
        : this(part, fields, [.. fields.SelectMany(field =>
            Enumerable.Range(0, part.Components(field)).Select(component => (field, component)))])
    => Constrain(phase: 0);

    private NodalUnknowns(Subdomain part, int[] fields, (int Field, int Component)[] components)
    {
        (this.part, Fields, Nodes, Components) = (part, fields, part.Nodes(fields[0]), components);
        freeProjectors = new double[]?[Nodes.Count];
    }

    public int[] Fields { get; }

    public NodeSpace Nodes { get; }

    public (int Field, int Component)[] Components { get; }

    public int Width => Components.Length;

    public int OwnedSize => Nodes.Owned * Width;

    /// <summary>One value at each of a field's nodes, all of them free.</summary>
    public static NodalUnknowns FreeScalar(Subdomain part, int field) => new(part, [field], [(field, 0)]);

    /// <summary>The projector on the node's free directions; null if all are free.</summary>
    public double[]? FreeProjector(int node) => freeProjectors[node];

    /// <summary>Takes the constraints of one of the case's phases.</summary>
    public void Constrain(int phase)
    {
        Array.Clear(freeProjectors);
        for (int index = 0, first = 0; index < Fields.Length; first += part.Components(Fields[index++]))
            AddConstraints(part.Constraints(Fields[index], phase), first, part.Components(Fields[index]));
    }

    private void AddConstraints(Constraints constraints, int first, int size)
    {
        for (int index = 0; index < constraints.Nodes.Length; index++)
        {
            double[] projector = freeProjectors[constraints.Nodes[index]] ??= Numerics.Matrix.Identity(Width).Values.ToArray();
            for (int entry = 0; entry < size * size; entry++)
            {
                projector[(first + entry / size) * Width + first + entry % size] =
                    constraints.FreeProjectors[index * size * size + entry];
            }
        }
    }
}
