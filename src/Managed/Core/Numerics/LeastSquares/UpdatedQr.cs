namespace RomPetsc.Numerics.LeastSquares;

/// <summary>
/// A thin QR factorisation of a changing set of columns, with the least-squares fit of one target kept up to date.
/// </summary>
internal sealed class UpdatedQr(ReadOnlySpan<double> target)
{
    // A column is dependent if no more than this share of it is new.
    private const double LeastNewShare = 1e-13;

    // Where this share is new, one pass of Gram–Schmidt loses only a digit or two.
    private const double SafeNewShare = 0.05;

    private readonly double[] residual = target.ToArray();
    private readonly List<double[]> upperColumns = [];
    private readonly List<double> projectedTarget = [];
    private Matrix orthonormal = new(16, target.Length);

    public int Count => upperColumns.Count;

    /// <summary>The target less its least-squares fit.</summary>
    public ReadOnlySpan<double> Residual => residual;

    /// <summary>Adds the column unless it depends on the others or would get a weight that is not positive.</summary>
    public bool TryAppend(ReadOnlySpan<double> column)
    {
        if (Count == orthonormal.Rows)
            orthonormal = Matrix.Stack(residual.Length, orthonormal, new Matrix(Count / 2, residual.Length));
        Span<double> direction = orthonormal[Count];
        column.CopyTo(direction);
        double[] upper = new double[Count + 1], overlap = new double[Count];

        // Gram–Schmidt twice is as accurate as Householder's reflections.
        for (int pass = 0; pass == 0 || (pass == 1 && Dense.Norm(direction) < SafeNewShare * Dense.Norm(column)); pass++)
        {
            Array.Clear(overlap);
            Dense.AddRowDots(orthonormal.Values, direction, overlap);
            Dense.AddScaled(1, overlap, upper.AsSpan(0, Count));
            Dense.Scale(-1, overlap);
            Dense.AddRowCombination(overlap, orthonormal.Values, direction);
        }
        double length = upper[Count] = Dense.Norm(direction);
        if (!(length > LeastNewShare * Dense.Norm(column)))
            return false;
        Dense.Scale(1 / length, direction);
        double gain = Dense.Dot(direction, residual);
        if (!(gain > 0))
            return false;
        Dense.AddScaled(-gain, direction, residual);
        projectedTarget.Add(gain);
        upperColumns.Add(upper);
        return true;
    }

    /// <summary>Removes a column, and restores the triangle with Givens rotations.</summary>
    public void RemoveAt(int index)
    {
        upperColumns.RemoveAt(index);
        for (int k = index; k < Count; k++)
        {
            double length = double.Hypot(upperColumns[k][k], upperColumns[k][k + 1]);
            double cos = upperColumns[k][k] / length, sin = upperColumns[k][k + 1] / length;
            for (int j = k; j < Count; j++)
                (upperColumns[j][k], upperColumns[j][k + 1]) = Rotate(upperColumns[j][k], upperColumns[j][k + 1]);
            (projectedTarget[k], projectedTarget[k + 1]) = Rotate(projectedTarget[k], projectedTarget[k + 1]);
            Dense.Rotate(cos, sin, orthonormal[k], orthonormal[k + 1]);

            (double, double) Rotate(double a, double b) => (cos * a + sin * b, cos * b - sin * a);
        }
        Dense.AddScaled(projectedTarget[Count], orthonormal[Count], residual);
        projectedTarget.RemoveAt(Count);
    }

    /// <summary>The columns' unconstrained least-squares weights.</summary>
    public double[] Weights()
    {
        double[] weights = [.. projectedTarget];
        for (int k = Count - 1; k >= 0; k--)
        {
            weights[k] /= upperColumns[k][k];
            Dense.AddScaled(-weights[k], upperColumns[k].AsSpan(0, k), weights.AsSpan(0, k));
        }
        return weights;
    }
}
