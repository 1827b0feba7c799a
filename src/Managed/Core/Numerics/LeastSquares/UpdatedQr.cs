using System.Numerics;

namespace RomPetsc.Numerics.LeastSquares;

/// <summary>
/// A thin QR factorisation of a changing set of columns, with the least-squares fit of one target kept up to date. Each change
/// reads all of Q, and that takes nearly all the time. So every process holds only its own rows of Q, and every method is
/// collective.
/// </summary>
/// <typeparam name="TValue">The precision of Q.</typeparam>
internal sealed class UpdatedQr<TValue>
    where TValue : unmanaged, INumber<TValue>
{
    // Where this fraction of a column is new, one pass of Gram–Schmidt loses only a digit or two.
    private const double SafeNewFraction = 0.05;

    // A column is dependent if no more than this fraction of it is new.
    private static readonly double LeastNewFraction = typeof(TValue) == typeof(float) ? 1e-6 : 1e-13;

    private readonly IColumnSource source;
    private readonly double[] residual, buffer;
    private readonly List<double[]> upperColumns = [];
    private readonly List<double> projectedTarget = [];
    private RowMajor<TValue> orthonormal;

    /// <param name="target">This process's rows.</param>
    /// <param name="source">Adds up what the processes find.</param>
    public UpdatedQr(ReadOnlySpan<double> target, IColumnSource source)
    {
        (this.source, residual, buffer) = (source, target.ToArray(), new double[target.Length]);
        orthonormal = new(16, target.Length, new TValue[16 * target.Length]);
        Misfit = Norm(residual);
    }

    public int Count => upperColumns.Count;

    /// <summary>This process's rows of the target less its least-squares fit.</summary>
    public ReadOnlySpan<double> Residual => residual;

    /// <summary>The norm of the whole residual.</summary>
    public double Misfit { get; private set; }

    /// <summary>Adds a column of unit length, unless it depends on the others or would get no positive weight.</summary>
    public bool TryAppend(ReadOnlySpan<double> column)
    {
        Span<TValue> direction = SpareRow(column);
        double[] upper = new double[Count + 1];
        double length = 0;

        // Gram–Schmidt twice is as accurate as Householder's reflections.
        for (int pass = 0; pass < 2 && length < SafeNewFraction; pass++)
        {
            Dense.AddScaled(1, ProjectOut(direction), upper.AsSpan(0, Count));
            Dense.Convert<TValue, double>(direction, buffer);
            length = upper[Count] = Norm(buffer);
        }
        if (!(length > LeastNewFraction))
            return false;
        Dense.Scale(1 / length, direction);
        Dense.Convert<TValue, double>(direction, buffer);
        double gain = Dot(buffer, residual);
        if (!(gain > 0))
            return false;
        AddToResidual(-gain, direction);
        projectedTarget.Add(gain);
        upperColumns.Add(upper);
        return true;
    }

    /// <summary>Removes a column, and restores the triangle with Givens rotations.</summary>
    public void RemoveAt(int index)
    {
        upperColumns.RemoveAt(index);
        var rotations = new (double Cos, double Sin)[Count];
        for (int k = index; k < Count; k++)
        {
            double[] upper = upperColumns[k];
            for (int j = index; j < k; j++)
                (upper[j], upper[j + 1]) = Rotate(rotations[j], upper[j], upper[j + 1]);
            double length = double.Hypot(upper[k], upper[k + 1]);
            var (cos, sin) = rotations[k] = (upper[k] / length, upper[k + 1] / length);
            (upper[k], upper[k + 1]) = (length, 0);
            (projectedTarget[k], projectedTarget[k + 1]) = Rotate((cos, sin), projectedTarget[k], projectedTarget[k + 1]);
            Dense.Rotate(cos, sin, orthonormal[k], orthonormal[k + 1]);
        }
        AddToResidual(projectedTarget[Count], orthonormal[Count]);
        projectedTarget.RemoveAt(Count);

        static (double, double) Rotate((double Cos, double Sin) by, double a, double b) =>
            (by.Cos * a + by.Sin * b, by.Cos * b - by.Sin * a);
    }

    /// <summary>
    /// Moves into the fit what rounding has left of the columns in the residual. That is small beside the target, but would
    /// soon be large beside the residual's slopes.
    /// </summary>
    public void Refine()
    {
        Span<TValue> rest = SpareRow(residual);
        foreach (var (column, overlap) in ProjectOut(rest).Index())
            projectedTarget[column] += overlap;
        Array.Clear(residual);
        AddToResidual(1, rest);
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

    /// <summary>The place after the last column of Q, filled with these values.</summary>
    private Span<TValue> SpareRow(ReadOnlySpan<double> values)
    {
        if (Count == orthonormal.Rows)
        {
            var larger = new RowMajor<TValue>(2 * Count, residual.Length, new TValue[2 * Count * residual.Length]);
            orthonormal.Values.CopyTo(larger.Values);
            orthonormal = larger;
        }
        Dense.Convert(values, orthonormal[Count]);
        return orthonormal[Count];
    }

    /// <summary>Subtracts a vector's parts along the columns of Q, and gives their sizes.</summary>
    private double[] ProjectOut(Span<TValue> vector)
    {
        var (rounded, overlaps) = (new TValue[Count], new double[Count]);
        Dense.AddRowDots<TValue>(orthonormal.Values, vector, rounded);
        Dense.Convert<TValue, double>(rounded, overlaps);
        source.Sum(overlaps);
        Dense.Convert<double, TValue>(overlaps, rounded);
        Dense.AddRowCombination<TValue>(rounded, orthonormal.Values, vector, -1);
        return overlaps;
    }

    private void AddToResidual(double factor, ReadOnlySpan<TValue> direction)
    {
        Dense.Convert<TValue, double>(direction, buffer);
        Dense.AddScaled<double>(factor, buffer, residual);
        Misfit = Norm(residual);
    }

    private double Norm(double[] rows) => Math.Sqrt(Dot(rows, rows));

    private double Dot(double[] one, double[] other)
    {
        Span<double> dot = [Dense.Dot(one, other)];
        source.Sum(dot);
        return dot[0];
    }
}
