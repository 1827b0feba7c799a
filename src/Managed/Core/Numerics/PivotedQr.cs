namespace RomPetsc.Numerics;

/// <summary>Gram–Schmidt with pivoting, which reveals the rank at a small part of the cost of an eigendecomposition.</summary>
internal static class PivotedQr
{
    /// <summary>
    /// Orthonormal rows, of which the first k span the k rows of a regular matrix that are furthest from depending on each other.
    /// If the matrix is symmetric, it shrinks row k about as it does its eigenvector k, counted from the largest eigenvalue down.
    /// </summary>
    public static Matrix Orthonormalise(Matrix matrix)
    {
        Matrix left = matrix.Copy(), done = new(matrix.Rows, matrix.Columns);
        double[] dots = new double[matrix.Rows];
        for (int k = 0; k < done.Rows; k++)
        {
            int pivot = Enumerable.Range(k, left.Rows - k).MaxBy(row => Dense.Dot(left[row], left[row]));
            left[pivot].CopyTo(done[k]);
            left[k].CopyTo(left[pivot]);

            // What is left of a nearly dependent row is partly rounding, which a second pass makes orthogonal too.
            Array.Clear(dots);
            Dense.AddRowDots(done, done[k], dots.AsSpan(0, k));
            Dense.AddRowCombination<double>(dots.AsSpan(0, k), done.Values, done[k], factor: -1);
            Dense.Scale(1 / Dense.Norm(done[k]), done[k]);
            for (int row = k + 1; row < left.Rows; row++)
                Dense.AddScaled<double>(-Dense.Dot(left[row], done[k]), done[k], left[row]);
        }
        return done;
    }
}
