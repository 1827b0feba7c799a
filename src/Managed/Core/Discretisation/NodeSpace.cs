using RomPetsc.Numerics;

namespace RomPetsc.Discretisation;

/// <summary>
/// The nodes of one degree on a rank's cells: those that it owns, then its ghosts. A few more may follow for its outputs.
/// </summary>
internal sealed record NodeSpace
{
    public required int Owned { get; init; }

    public int Count => Canonical.Length;

    /// <summary>On all ranks together.</summary>
    public required long Total { get; init; }

    public required long FirstOwned { get; init; }

    /// <summary>
    /// Each node's number when the ranks' owned nodes are put end to end. The ghosts on its cells ascend in it.
    /// </summary>
    public required long[] Distributed { get; init; }

    public required int[] Owner { get; init; }

    /// <summary>Each node's number in an order that does not depend on the ranks. Owned nodes ascend in it.</summary>
    public required long[] Canonical { get; init; }

    public required Point3[] Positions { get; init; }
}
