using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace RomPetsc.Studies.Posterior;

/// <summary>
/// The sampler's proposals: a normal mixture that is fitted to points by expectation–maximisation, and is then given the heavier
/// tails of Student's t. Several components can follow a curved ridge, or separate modes.
/// </summary>
internal sealed class Mixture
{
    private const int MostComponents = 16, Iterations = 15;

    private readonly Component[] components;

    private Mixture(Component[] components) => this.components = components;

    private int Dimensions => components[0].Mean.Length;

    /// <summary>The degrees of freedom. In many dimensions, tails that were heavier would waste most proposals.</summary>
    private double Freedom => Dimensions + 4;

    /// <summary>
    /// Doubles the components while Akaike's criterion improves. The points are worth so many independent ones.
    /// </summary>
    public static Mixture Fit(IEnumerable<double[]> points, double independent)
    {
        // A point that resampling or a rejected move has repeated is one array.
        var counted = points.CountBy(point => point).ToList();
        double[][] distinct = [.. counted.Select(each => each.Key)];
        double total = counted.Sum(each => each.Value);
        double[] weights = [.. counted.Select(each => each.Value / total)];
        int dimensions = distinct[0].Length;
        double Score(Component[] each) =>
            independent * weights.Select((weight, i) => weight * LogSum(Terms(each, distinct[i]))).Sum()
            - each.Length * (dimensions + 1) * (dimensions + 2) / 2.0;

        Component[] best = [Component.Of(distinct, weights)];
        while (best.Length < MostComponents)
        {
            Component[] finer = [.. best.SelectMany(component => component.Split(distinct, weights, best))];
            for (int iteration = 0; iteration < Iterations && finer.Length > 0; iteration++)
                finer = Refit(finer, distinct, weights);
            if (finer.Length <= best.Length || !(Score(finer) > Score(best)))
                break;
            best = finer;
        }
        return new Mixture(best);
    }

    /// <summary>A point from <see cref="LogDensity"/>.</summary>
    public double[] Draw(Random random)
    {
        Component chosen = Choose(random);
        return chosen.Step(chosen.Mean, Math.Sqrt(Freedom / ChiSquared.Sample(random, Freedom)), random);
    }

    /// <summary>A symmetric step with the shape of any component, and from a tenth of the optimal length to all of it.</summary>
    public double[] Walk(double[] from, Random random) =>
        Choose(random).Step(from, 2.38 / Math.Sqrt(Dimensions) * Math.Pow(0.1, Math.Pow(random.NextDouble(), 2)), random);

    /// <summary>Bar a constant.</summary>
    public double LogDensity(double[] point) => LogSum(Array.ConvertAll(
        components, each => each.LogHeight - (Freedom + Dimensions) / 2 * Math.Log(1 + each.SquaredDistance(point) / Freedom)));

    private static double LogSum(double[] terms)
    {
        double most = terms.Max();
        return most + Math.Log(terms.Sum(term => Math.Exp(term - most)));
    }

    private static double[] Terms(Component[] components, double[] point) =>
        Array.ConvertAll(components, each => each.LogHeight - each.SquaredDistance(point) / 2);

    /// <summary>The share of a point that belongs to each component.</summary>
    private static double[] Responsibilities(Component[] components, double[] point)
    {
        double[] terms = Terms(components, point);
        double sum = LogSum(terms);
        return Array.ConvertAll(terms, term => Math.Exp(term - sum));
    }

    private static Component[] Refit(Component[] components, double[][] points, double[] weights)
    {
        double[][] shares = Array.ConvertAll(points, point => Responsibilities(components, point));
        return [.. Supported(
            points, components.Select((_, c) => weights.Select((weight, i) => weight * shares[i][c]).ToArray()))];
    }

    /// <summary>A component for each set of weights, bar those that rest on too few points to have a covariance.</summary>
    private static IEnumerable<Component> Supported(double[][] points, IEnumerable<double[]> sets) =>
        sets.Where(own => Math.Pow(own.Sum(), 2) > 3 * (points[0].Length + 1) * own.Sum(weight => weight * weight))
            .Select(own => Component.Of(points, own));

    private Component Choose(Random random) =>
        components[Categorical.Sample(random, Array.ConvertAll(components, each => each.Weight))];

    /// <summary>The covariance is Σ deviation² × axis axisᵀ, with the longest axis last.</summary>
    private sealed record Component(double Weight, double[] Mean, double[][] Axes, double[] Deviations)
    {
        public double LogHeight { get; } = Math.Log(Weight) - Deviations.Sum(Math.Log);

        public static Component Of(double[][] points, double[] weights)
        {
            int size = points[0].Length;
            double total = weights.Sum();
            double[] mean = new double[size], covariance = new double[size * size];
            for (int i = 0; i < points.Length; i++)
            {
                for (int a = 0; a < size; a++)
                    mean[a] += weights[i] / total * points[i][a];
            }
            for (int i = 0; i < points.Length; i++)
            {
                for (int entry = 0, a = 0; a < size; a++)
                {
                    for (int b = 0; b < size; b++)
                        covariance[entry++] += weights[i] / total * ((points[i][a] - mean[a]) * (points[i][b] - mean[b]));
                }
            }
            var eigen = Matrix<double>.Build.Dense(size, size, covariance).Evd(Symmetricity.Symmetric);
            double least = 1e-14 * eigen.EigenValues[size - 1].Real + 1e-24;
            return new Component(
                total, mean, eigen.EigenVectors.ToColumnArrays(),
                [.. eigen.EigenValues.Select(value => Math.Sqrt(Math.Max(value.Real, least)))]);
        }

        public double SquaredDistance(double[] point)
        {
            double sum = 0;
            for (int axis = 0; axis < Axes.Length; axis++)
            {
                double along = Along(axis, point);
                sum += along * along;
            }
            return sum;
        }

        public double[] Step(double[] from, double scale, Random random)
        {
            double[] point = [.. from];
            foreach (var (axis, deviation) in Axes.Zip(Deviations))
            {
                double length = Normal.Sample(random, 0, scale * deviation);
                for (int a = 0; a < point.Length; a++)
                    point[a] += length * axis[a];
            }
            return point;
        }

        /// <summary>Cuts its share of the points in two, across the axis along which they are least normal.</summary>
        public Component[] Split(double[][] points, double[] weights, Component[] all)
        {
            int index = Array.IndexOf(all, this);
            double[] own = [.. points.Select((point, i) => weights[i] * Responsibilities(all, point)[index])];

            // Two modes, and a ridge along its length, have a kurtosis below that of the other axes.
            int axis = Enumerable.Range(0, Axes.Length)
                .MinBy(each => points.Select((point, i) => own[i] * Math.Pow(Along(each, point), 4)).Sum());
            double[] Side(int sign) => [.. points.Select((point, i) => sign * Along(axis, point) > 0 ? own[i] : 0)];
            return Supported(points, [Side(-1), Side(1)]).ToArray() is [_, _] halves ? halves : [this];
        }

        private double Along(int axis, double[] point)
        {
            double sum = 0;
            for (int a = 0; a < point.Length; a++)
                sum += Axes[axis][a] * (point[a] - Mean[a]);
            return sum / Deviations[axis];
        }
    }
}
