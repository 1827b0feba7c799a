namespace RomPetsc.Discretisation;

/// <summary>The nodes at which a field is prescribed, wholly or in some directions.</summary>
internal sealed class Constraints(int components, int[] nodes, double[] freeProjectors)
{
    /// <summary>Local nodes, ghosts too, ascending.</summary>
    public int[] Nodes => nodes;

    /// <summary>For each of the nodes, the c × c orthogonal projector on the directions that are left free.</summary>
    public double[] FreeProjectors => freeProjectors;

    /// <summary>By local node: whether it is among them because no material, or none with pores, is there.</summary>
    public required bool[] Outside { get; init; }

    /// <summary>Removes the prescribed part from a local vector, or from one of the owned nodes alone.</summary>
    public void KeepFree(Span<double> local)
    {
        Span<double> before = stackalloc double[components];
        for (int k = 0; k < nodes.Length && nodes[k] * components < local.Length; k++)
        {
            var values = local.Slice(nodes[k] * components, components);
            values.CopyTo(before);
            values.Clear();
            var projector = freeProjectors.AsSpan(k * components * components);
            for (int a = 0; a < components; a++)
            {
                for (int b = 0; b < components; b++)
                    values[a] += projector[a * components + b] * before[b];
            }
        }
    }
}
