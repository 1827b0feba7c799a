namespace RomPetsc.Meshes;

/// <summary>The order in which a format lists the nodes of a cell.</summary>
internal sealed class NodeOrder
{
    /// <param name="shape">The cell's shape.</param>
    /// <param name="vertices">For each of the format's vertices in turn, its number in Gmsh.</param>
    /// <param name="middles">
    /// A word for each further node: the format's vertices that it lies in the middle of. One in the middle of a triangle is left
    /// out, since it does not change the cell's outline.
    /// </param>
    public NodeOrder(CellShape shape, string vertices, string middles = "")
    {
        int[] inGmsh = ElementType.Digits(vertices)[0];
        HashSet<int>[] homes =
        [
            .. inGmsh.Select(vertex => new HashSet<int> { vertex }),
            .. ElementType.Digits(middles).Select(home => home.Select(vertex => inGmsh[vertex]).ToHashSet()),
        ];
        Places =
        [
            .. new ElementType(shape, 0).Homes.Select(home => Array.FindIndex(homes, each => each.SetEquals(home)))
                .TakeWhile(place => place >= 0),
        ];
        (Type, NodesInFile) = (new(shape, Places.Length), homes.Length);
    }

    public ElementType Type { get; }

    public int NodesInFile { get; }

    /// <summary>For each node in Gmsh's order, its place in the format's.</summary>
    public int[] Places { get; }
}
