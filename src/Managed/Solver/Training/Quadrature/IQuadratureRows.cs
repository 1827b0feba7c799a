using RomPetsc.Numerics;

namespace RomPetsc.Training.Quadrature;

/// <summary>
/// The conditions that an empirical quadrature rule must meet: the rows of its matrix, for the elements of a few batches at a
/// time.
/// </summary>
internal interface IQuadratureRows
{
    /// <summary>The length of a column.</summary>
    int Count { get; }

    IReadOnlyList<WindowedRun> Runs { get; }

    /// <summary>
    /// Adds what a window's residuals contribute to the columns. Windows come in order; both matrices have a column for each
    /// of <see cref="QuadratureMatrix.Width"/> candidates.
    /// </summary>
    void Add(int run, int window, Matrix residuals, Matrix columns);
}
