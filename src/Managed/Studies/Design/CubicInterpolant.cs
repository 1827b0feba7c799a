using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace RomPetsc.Studies.Design;

/// <summary>Interpolates vectors at scattered points of the unit cube: Σ wᵢ |x − xᵢ|³ plus a linear function.</summary>
internal sealed class CubicInterpolant
{
    /// <summary>Keeps the system regular where points all but coincide, or are too few for the linear part.</summary>
    private const double Smoothing = 1e-9;

    private readonly double[][] points;
    private readonly Matrix<double> weights;

    public CubicInterpolant(double[][] points, double[][] values)
    {
        this.points = points;
        double[][] rows = Array.ConvertAll(points, Basis);
        int count = points.Length, size = rows[0].Length;
        Matrix<double> system = Matrix<double>.Build.Dense(size, size, (row, column) =>
            (row < count ? rows[row][column] : column < count ? rows[column][row] : 0)
            + (row != column ? 0 : row < count ? Smoothing : -Smoothing));
        weights = system.Solve(
            Matrix<double>.Build.Dense(size, values[0].Length, (row, column) => row < count ? values[row][column] : 0));
    }

    public double[] At(double[] place) => weights.TransposeThisAndMultiply(Vector<double>.Build.Dense(Basis(place))).ToArray();

    private double[] Basis(double[] place) =>
        [.. points.Select(point => Math.Pow(Distance.Euclidean(point, place), 3)), 1, .. place];
}
