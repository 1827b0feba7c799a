using RomPetsc.Assembly;
using RomPetsc.Distributed;

namespace RomPetsc.FullOrder;

/// <summary>Tells whether a mesh has enough long, thin cells to slow multigrid.</summary>
internal static class StretchedCells
{
    // A cell with this stretch is about six times as long as it is thick.
    private const double MostStretch = 8;

    // GMRES makes up for a few such cells, like the slivers among a mesher's tetrahedra, but not for this fraction of all.
    private const double MostFraction = 0.03;

    /// <summary>Collective.</summary>
    public static bool AreCommon(DistributedMesh mesh)
    {
        double[] counts = [0, 0];
        foreach (CellBatch batch in mesh.Cells)
        {
            counts[0] += Enumerable.Range(0, batch.Cells.Length).Count(lane => Stretch(batch, lane) > MostStretch);
            counts[1] += batch.Cells.Length;
        }
        mesh.Ranks.Sum(counts);
        return counts[0] > MostFraction * counts[1];
    }

    /// <summary>
    /// The arithmetic mean of the squares of a cell's principal lengths over their harmonic mean. It is 1 for a cube, and follows
    /// from the invariants of the cell's extents.
    /// </summary>
    public static double Stretch(CellBatch batch, int lane)
    {
        var extents = batch.Extents!;
        (double xx, double yy, double zz) = (extents[0, lane], extents[1, lane], extents[2, lane]);
        (double xy, double yz, double xz) = (extents[3, lane], extents[4, lane], extents[5, lane]);
        if (batch.Dimension == 2)
            return (xx + yy) * (xx + yy) / (4 * (xx * yy - xy * xy));
        double minors = xx * yy - xy * xy + yy * zz - yz * yz + xx * zz - xz * xz;
        double determinant = xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz);
        return (xx + yy + zz) * minors / (9 * determinant);
    }
}
