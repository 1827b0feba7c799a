using MathNet.Numerics.LinearAlgebra;
using RomPetsc.Cases;

namespace RomPetsc.Studies.Calibration;

/// <summary>Where one descent ended.</summary>
/// <param name="Place">The fraction of each fitted parameter's range, on its own scale.</param>
/// <param name="Values">The function there.</param>
/// <param name="Deviance">See <see cref="FitData.Deviance"/>.</param>
/// <param name="Converged">Whether the gradient there is small.</param>
/// <param name="Stalled">Whether no step went downhill although it is not. If neither holds, the iterations ran out.</param>
internal sealed record Iterate(double[] Place, double[] Values, double Deviance, bool Converged, bool Stalled = false);

/// <summary>
/// Levenberg–Marquardt in the unit cube of the parameters' ranges, with weights that follow the residuals. Steps are projected
/// onto the bounds: MathNet's minimiser hides bounds behind a sine, whose zero slope traps an estimate that touches one.
/// </summary>
internal sealed class LevenbergMarquardt(IReadOnlyList<Parameter> parameters, FitData data, Forward forward)
{
    private const int MostIterations = 200;
    private const double LeastDamping = 1e-9, MostDamping = 1e6;

    /// <summary>Of central differences. It suits a function that is smooth to about 1e-10.</summary>
    private const double Difference = 1e-4;

    /// <summary>The two sides of a smooth function's difference agree far better than by this factor.</summary>
    private const double MostImbalance = 1.05;

    /// <summary>In χ²; it stands for a step of about a hundredth of a standard error.</summary>
    private const double NegligibleGain = 1e-4;

    /// <summary>The gradient is small if no parameter alone promises more in χ²: a step of a tenth of its error.</summary>
    private const double SmallGain = 1e-2;

    /// <summary>Null if the function fails at the start.</summary>
    public Iterate? From(double[] place)
    {
        if (Evaluate(place) is not { } values)
            return null;
        var current = new Iterate(place, values, data.Deviance(values), Converged: false);
        double damping = 1e-3;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            var (curvature, pull, level) = Linearise(current);
            if (Improve(current, curvature, pull, ref damping) is not { } better)
                return current with { Converged = level, Stalled = !level };
            if (level && current.Deviance - better.Deviance < NegligibleGain && damping <= 1e3 * LeastDamping)
                return better with { Converged = true };
            (current, damping) = (better, Math.Max(damping / 10, LeastDamping));
        }
        return current;
    }

    /// <summary>All parameters, with the fitted ones at these fractions of their ranges.</summary>
    public double[] ParametersAt(double[] place)
    {
        int fitted = 0;
        return [.. parameters.Select(parameter => parameter.Varies ? parameter.At(place[fitted++]) : parameter.Value)];
    }

    /// <summary>The function's slopes, a column for each fitted parameter; one-sided at a bound or beside a failure.</summary>
    public Matrix<double> Slopes(Iterate at) => Slopes(at, out _);

    /// <summary>The slopes are not all known if the function fails on both sides.</summary>
    private Matrix<double> Slopes(Iterate at, out bool known)
    {
        known = true;
        var slopes = Matrix<double>.Build.Dense(at.Values.Length, at.Place.Length);
        for (int column = 0; column < at.Place.Length; column++)
        {
            var (low, below) = Beside(at, column, -Difference);
            var (high, above) = Beside(at, column, Difference);
            known &= high > low;

            // A run whose steps are cut differently jumps a little. The side that changes far more than the other has that jump.
            double middle = at.Place[column];
            double fall = Change(below, at.Values) / (middle - low), rise = Change(above, at.Values) / (high - middle);
            if (Math.Max(fall, rise) > MostImbalance * Math.Min(fall, rise))
                (low, below, high, above) = fall < rise ? (low, below, middle, at.Values) : (middle, at.Values, high, above);
            for (int row = 0; row < at.Values.Length && high > low; row++)
                slopes[row, column] = (above[row] - below[row]) / (high - low);
        }
        return slopes;
    }

    /// <summary>The norm of the difference of some values from others, in their standard deviations.</summary>
    private double Change(double[] values, double[] from) =>
        Math.Sqrt(data.Sigmas(from).Select((sigma, row) => Math.Pow((values[row] - from[row]) / sigma, 2)).Sum());

    /// <summary>JᵀJ and Jᵀr without the parameters that press on a bound, and whether that gradient is small.</summary>
    private (Matrix<double> Curvature, Vector<double> Pull, bool Level) Linearise(Iterate current)
    {
        double[] sigmas = data.Sigmas(current.Values);
        Matrix<double> slopes =
            data.WithOffsets(Slopes(current, out bool known)).MapIndexed((row, _, slope) => slope / sigmas[row]);
        Vector<double> residuals = Vector<double>.Build.Dense(data.Residuals(current.Values, sigmas));
        Vector<double> pull = slopes.TransposeThisAndMultiply(residuals);
        for (int column = 0; column < pull.Count; column++)
        {
            if (current.Place[column] == (pull[column] < 0 ? 0 : 1))
            {
                slopes.ClearColumn(column);
                pull[column] = 0;
            }
        }
        Matrix<double> curvature = slopes.TransposeThisAndMultiply(slopes);

        // Standard errors grow with residuals beyond the given deviations, and so does the gain that matters.
        double small = SmallGain * Math.Max(1, residuals.DotProduct(residuals) / residuals.Count);
        Vector<double> gains = pull.PointwisePower(2).PointwiseDivide(curvature.Diagonal() + 1);
        return (curvature, pull, known && gains.All(gain => gain < small));
    }

    /// <summary>Raises the damping until a step goes downhill. Null if none does.</summary>
    private Iterate? Improve(Iterate current, Matrix<double> curvature, Vector<double> pull, ref double damping)
    {
        for (; damping <= MostDamping; damping *= 10)
        {
            Vector<double> step =
                (curvature + Matrix<double>.Build.DenseOfDiagonalVector(damping * (curvature.Diagonal() + 1))).Solve(pull);
            double[] place = [.. current.Place.Zip(step, (fraction, change) => Math.Clamp(fraction + change, 0, 1))];
            if (Evaluate(place) is { } values && data.Deviance(values) is var deviance && deviance < current.Deviance)
                return new Iterate(place, values, deviance, Converged: false);
        }
        return null;
    }

    private (double Fraction, double[] Values) Beside(Iterate at, int column, double change)
    {
        double[] place = [.. at.Place];
        place[column] = Math.Clamp(place[column] + change, 0, 1);
        return place[column] != at.Place[column] && Evaluate(place) is { } values
            ? (place[column], values)
            : (at.Place[column], at.Values);
    }

    private double[]? Evaluate(double[] place) =>
        Array.TrueForAll(place, double.IsFinite) && forward(ParametersAt(place)) is { } values
            && Array.TrueForAll(values, double.IsFinite)
            ? values
            : null;
}
