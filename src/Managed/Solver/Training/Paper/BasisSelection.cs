using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Training.Bases;

namespace RomPetsc.Training.Paper;

/// <summary>
/// The paper's ways to make one basis from several runs. Each run is its weighted snapshots, so norms are relative errors.
/// </summary>
internal static class BasisSelection
{
    /// <summary>Orthonormal rows. All runs have the same number of columns.</summary>
    /// <param name="method">How the runs are combined.</param>
    /// <param name="runs">In the order in which they were solved.</param>
    /// <param name="tolerance">On the projection error of each run; for H-POD, of each snapshot relative to its own norm.</param>
    public static Matrix Modes(Compression method, IReadOnlyList<Matrix> runs, double tolerance) => method switch
    {
        Compression.HPod => runs.Aggregate(runs[0].Slice(0, 0), (modes, run) => Hierarchical(modes, run, tolerance)),
        Compression.Hapod =>
            runs.Aggregate(new Pod(runs[0].Slice(0, 0), []), (pod, run) => Approximate(pod, run, tolerance)).Modes,
        _ => Pod.Of(Matrix.Stack(runs[0].Columns, runs)).Truncated(runs, tolerance).Modes,
    };

    /// <summary>H-POD: keeps the modes, and adds those of what they miss until every snapshot is projected well.</summary>
    private static Matrix Hierarchical(Matrix modes, Matrix run, double tolerance)
    {
        Matrix missed = run.Copy();
        for (int pass = 0; pass < 2; pass++)
            Dense.AddProduct(-1, missed.Dots(modes), modes, missed);
        Pod pod = Pod.Of(missed);
        for (int row = 0; row < run.Rows; row++)
            Dense.Scale(Dense.Norm(run[row]) is > 0 and var norm ? 1 / norm : 0, missed[row]);
        Matrix added = pod.Truncated(Enumerable.Range(0, run.Rows).Select(row => missed.Slice(row, 1)), tolerance).Modes;

        // A weak mode is orthogonal to the old ones only as far as the Gramian resolves it.
        Dense.AddProduct(-1, added.Dots(modes), modes, added);
        return Matrix.Stack(run.Columns, modes, added);
    }

    /// <summary>
    /// HAPOD: the POD of the new snapshots with the old modes, each times its singular value, cut by the energy criterion.
    /// </summary>
    private static Pod Approximate(Pod earlier, Matrix run, double tolerance)
    {
        Matrix snapshots = Matrix.Stack(run.Columns, earlier.Modes, run);
        for (int mode = 0; mode < earlier.Modes.Rows; mode++)
            Dense.Scale(Math.Sqrt(earlier.Eigenvalues[mode]), snapshots[mode]);
        return Pod.Of(snapshots).Truncated([snapshots], tolerance * Dense.Norm(snapshots.Values));
    }
}
