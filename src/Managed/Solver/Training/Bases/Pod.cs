using RomPetsc.Interop;
using RomPetsc.Numerics;

namespace RomPetsc.Training.Bases;

/// <summary>Proper orthogonal decomposition of snapshots that are given as coefficients in an orthonormal set.</summary>
/// <param name="Modes">Orthonormal rows, the most energetic first.</param>
/// <param name="Eigenvalues">The Gramian's, one for each mode.</param>
internal sealed record Pod(Matrix Modes, double[] Eigenvalues)
{
    // The Gramian squares the condition number: below this share of the first, an eigenvalue is rounding.
    private const double Noise = 1e-15;

    /// <summary>The snapshots are rows.</summary>
    public static Pod Of(Matrix snapshots)
    {
        Matrix coordinates = snapshots.Transposed();
        return OfGramian(coordinates.Dots(coordinates), snapshots.Rows);
    }

    /// <summary>SLEPc gets the Gramian of the coefficients of so many snapshots, whose eigenvectors are the modes.</summary>
    public static Pod OfGramian(Matrix gramian, int snapshots)
    {
        int size = gramian.Rows;
        if (size == 0)
            return new(new Matrix(0, 0), []);
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < i; j++)
                gramian[i, j] = gramian[j, i];
        }
        var (values, vectors) = SymmetricEigenproblem.Solve(size, gramian.Values);

        // Ranks on different processors must not come to different counts or signs.
        Communicator.World.Broadcast<double>(values);
        int rank = Math.Min(snapshots, values.Count(value => value > Noise * values[0]));
        Matrix modes = Matrix.FromRows(size, vectors[..rank]);
        Communicator.World.Broadcast(modes.Values);
        return new(modes, values[..rank]);
    }

    /// <summary>For each number of modes from zero, the largest norm of what they leave of any one group of rows.</summary>
    public static double[] ProjectionErrors(Matrix modes, IEnumerable<Matrix> groups)
    {
        double[] errors = new double[modes.Rows + 1];
        foreach (Matrix group in groups)
        {
            Matrix coefficients = modes.Dots(group), outside = group.Copy();
            Dense.AddProduct(-1, coefficients.Transposed(), modes, outside);
            double squared = Dense.Dot(outside.Values, outside.Values);
            for (int count = modes.Rows; count >= 0; count--)
            {
                errors[count] = Math.Max(errors[count], Math.Sqrt(squared));
                squared += count > 0 ? Dense.Dot(coefficients[count - 1], coefficients[count - 1]) : 0;
            }
        }
        return errors;
    }

    /// <summary>The fewest modes that leave no more than this norm of any one group; all, if none do.</summary>
    public Pod Truncated(IEnumerable<Matrix> groups, double tolerance) => Within(ProjectionErrors(Modes, groups), tolerance);

    /// <summary>Likewise, given the <see cref="ProjectionErrors"/>.</summary>
    public Pod Within(double[] errors, double tolerance) => Leading(errors.TakeWhile(error => error > tolerance).Count());

    public Pod Leading(int count) => count >= Modes.Rows ? this : new(Modes.Slice(0, count), Eigenvalues[..count]);
}
