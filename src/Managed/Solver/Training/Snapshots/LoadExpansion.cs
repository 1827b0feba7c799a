using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Discretisation;
using RomPetsc.Distributed;
using RomPetsc.Numerics;
using RomPetsc.Reduced;
using RomPetsc.Time;

namespace RomPetsc.Training.Snapshots;

/// <summary>
/// A load as Σₖ f(xₖ, t, μ)·patternₖ, by empirical interpolation (Barrault, Maday, Nguyen and Patera, 2004). That
/// is exact for a sum of products of a function of place and one of time and parameters, as most loads are.
/// </summary>
/// <param name="Load">What is expanded.</param>
/// <param name="Places">The xₖ.</param>
/// <param name="Patterns">Rows of nodal values, as <see cref="DiscreteLoad.AddTo"/> gives them on this rank.</param>
internal sealed record LoadExpansion(Load Load, Point3[] Places, Matrix Patterns)
{
    private const int MostPlaces = 300, MostPasses = 4;

    /// <summary>Collective. The tolerance is relative to the load's largest value.</summary>
    public static LoadExpansion Of(
        DiscreteLoad placed, DistributedMesh mesh, TimeGrid grid, IReadOnlyList<double[]> parameters, double tolerance)
    {
        var interpolation = new Interpolation(placed.Points, mesh);
        Dependence dependence = placed.Load.Dependence;
        double[] times = dependence.HasFlag(Dependence.Time) ? grid.Times[1..] : [grid.Times[^1]];
        int samples = Math.Max(times.Length, dependence.HasFlag(Dependence.Parameters) ? parameters.Count : 1), before = -1;
        if (!dependence.HasFlag(Dependence.Position))
            interpolation.Learn(_ => 1, tolerance);

        // Each pass visits every stage, paired anew with the parameters.
        for (int pass = 0; dependence.HasFlag(Dependence.Position) && pass < MostPasses
            && interpolation.Places.Count > before; pass++)
        {
            before = interpolation.Places.Count;
            for (int sample = 0; sample < samples && interpolation.Places.Count < MostPlaces; sample++)
            {
                double[] at = parameters[(sample + 7 * pass) % parameters.Count];
                double time = times[^(1 + sample % times.Length)];
                interpolation.Learn(point => placed.Load.Evaluate(at, point, time), tolerance);
            }
        }
        var patterns = new Matrix(interpolation.Places.Count, mesh.Part.LocalSize(placed.Load.Field));
        for (int place = 0; place < patterns.Rows; place++)
            placed.AddTo(interpolation.Cardinals[place], patterns[place]);
        return new(placed.Load, [.. interpolation.Places], patterns);
    }

    /// <summary>Collective. A load's work on some test modes of its field.</summary>
    public ProjectedLoad TestedWith(Matrix modes, DistributedMesh mesh)
    {
        Matrix work = Patterns.Dots(modes);
        mesh.Ranks.Sum(work.Values);
        return new(Load, Places, work);
    }

    /// <summary>Functions on this rank's points, each one at its own place and zero at the others.</summary>
    private sealed class Interpolation(Point3[] points, DistributedMesh mesh)
    {
        private double largest;

        public List<Point3> Places { get; } = [];

        public List<double[]> Cardinals { get; } = [];

        /// <summary>Adds a place where the function is interpolated worst, unless it is interpolated well.</summary>
        public void Learn(Func<Point3, double> function, double tolerance)
        {
            double[] missed = Array.ConvertAll(points, point => function(point));
            largest = Math.Max(largest, mesh.Ranks.Max(Dense.MaxMagnitude(missed)));
            for (int place = 0; place < Places.Count; place++)
                Dense.AddScaled(-function(Places[place]), Cardinals[place], missed);
            double worstHere = Dense.MaxMagnitude(missed);
            double[] worstByRank = mesh.Ranks.AllGather([worstHere]);
            if (!(worstByRank.Max() > tolerance * largest))
                return;

            int owner = Array.IndexOf(worstByRank, worstByRank.Max());
            int worst = Array.FindIndex(missed, value => Math.Abs(value) == worstHere);
            double[] there = owner == mesh.Ranks.Rank
                ? [points[worst].X, points[worst].Y, points[worst].Z, missed[worst], .. Cardinals.Select(each => each[worst])]
                : new double[4 + Cardinals.Count];
            mesh.Ranks.Broadcast<double>(there, owner);
            Dense.Scale(1 / there[3], missed);
            for (int place = 0; place < Cardinals.Count; place++)
                Dense.AddScaled(-there[4 + place], missed, Cardinals[place]);
            Places.Add(new(there[0], there[1], there[2]));
            Cardinals.Add(missed);
        }
    }
}
