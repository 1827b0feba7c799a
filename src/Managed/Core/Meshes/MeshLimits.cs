namespace RomPetsc.Meshes;

/// <summary>The largest file that is read. Memory grows with what a file holds, never with what it claims to.</summary>
internal static class MeshLimits
{
    public const int Nodes = 200_000_000;
    public const int Elements = 200_000_000;

    /// <summary>Summed over the elements of one type, which share an array.</summary>
    public const int NodeReferences = 2_000_000_000;

    /// <summary>Of a VTU or MED file, which is held in one array while it is read.</summary>
    public const int FileBytes = 2_000_000_000;

    public const int Entities = 10_000_000;
    public const int Groups = 100_000;
    public const int GroupsOfElement = 1000;

    /// <summary>In metres.</summary>
    public const double Coordinate = 1e15;
}
