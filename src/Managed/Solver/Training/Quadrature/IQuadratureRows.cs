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

    IReadOnlyList<SweptRun> Runs { get; }

    /// <summary>
    /// Adds what the residuals of one of a run's sums contribute to the columns. Sums come in order; both matrices have a
    /// column for each of <see cref="QuadratureMatrix.Width"/> candidates.
    /// </summary>
    void Add(int run, int sum, Matrix residuals, Matrix columns);
}
