namespace RomPetsc.Numerics.LeastSquares;

/// <summary>
/// min ‖X w − y‖² + λ ‖w‖², with no penalty on the first weight, which is the mean. Of a few λ it takes the one that best
/// predicts each value when that is left out of the fit.
/// </summary>
internal sealed class RidgeRegression
{
    // They suit features that vary by about one. The last leaves only the mean.
    private static readonly double[] Penalties = [1e-3, 0.1, 0.3, 1, 3, 10, 1e6];

    private readonly Matrix features;
    private readonly Matrix[] solvers;

    /// <param name="rows">Of X. Each begins with a one.</param>
    public RidgeRegression(IReadOnlyList<double[]> rows)
    {
        features = Matrix.FromRows(rows[0].Length, rows);
        solvers = Array.ConvertAll(Penalties, Solver);
    }

    /// <summary>The weights, and what the fit would be at each value without that value.</summary>
    /// <param name="values">One for each row.</param>
    /// <param name="spreadOf">For a row's index, the relative size of the miss that is to be expected there.</param>
    public (double[] Weights, double[] Unseen) Fit(double[] values, Func<int, double> spreadOf) => solvers
        .Select(solver => Fit(solver, values))
        .MinBy(fit => Dense.Norm([.. values.Select((value, row) => (value - fit.Unseen[row]) / spreadOf(row))]));

    /// <summary>(XᵀX + λ I)⁻¹ Xᵀ.</summary>
    private Matrix Solver(double penalty)
    {
        Matrix transposed = features.Transposed(), normal = transposed.Dots(transposed);
        for (int feature = 1; feature < normal.Rows; feature++)
            normal[feature, feature] += penalty;
        return GaussJordan.TryInvert(normal)
            ? normal.Times(transposed)
            : throw new ArithmeticException("A parameter is not finite.");
    }

    /// <summary>Without one value, the fit misses it by its residual over one less its leverage.</summary>
    private (double[] Weights, double[] Unseen) Fit(Matrix solver, double[] values)
    {
        double[] weights = new double[solver.Rows];
        Dense.AddRowDots(solver.Values, values, weights);
        return (weights, [.. values.Select((value, row) =>
        {
            double leverage = Enumerable.Range(0, solver.Rows).Sum(feature => features[row, feature] * solver[feature, row]);
            return values.Length == 1 ? value : value - (value - Dense.Dot(features[row], weights)) / (1 - leverage);
        })]);
    }
}
