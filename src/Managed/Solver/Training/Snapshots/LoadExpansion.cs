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
/// <param name="Places">The xₖ; on a moving mesh each is there for one geometry after another, and so is each pattern.</param>
/// <param name="Patterns">Rows of nodal values, as <see cref="DiscreteLoad.AddTo"/> gives them on this rank.</param>
internal sealed record LoadExpansion(Load Load, Point3[] Places, Matrix Patterns)
{
    private const int MostPlaces = 300, MostPasses = 4;

    /// <summary>Collective. Of the load that is picked from a part. The tolerance is relative to its largest value.</summary>
    public static LoadExpansion Of(
        Func<Subdomain, DiscreteLoad> pick, DistributedMesh mesh, IReadOnlyList<(double[] Parameters, TimeGrid Grid)> runs,
        double tolerance)
    {
        DiscreteLoad[] geometries = [.. mesh.Part.Geometries.Select(pick)];
        DiscreteLoad placed = geometries[0];
        Point3[] points = [.. placed.Points.SelectMany((_, point) => geometries.Select(each => each.Points[point]))];
        var interpolation = new Interpolation(points, geometries.Length, mesh);
        Dependence dependence = placed.Load.Dependence | (geometries.Length > 1 ? Dependence.Parameters : Dependence.None);
        int stages = dependence.HasFlag(Dependence.Time) ? runs[0].Grid.Times.Length - 1 : 1;
        int samples = Math.Max(stages, dependence.HasFlag(Dependence.Parameters) ? runs.Count : 1), before = -1;
        if (!dependence.HasFlag(Dependence.Position))
            interpolation.Learn(_ => 1, tolerance);

        // Each pass visits every stage, paired anew with the parameters.
        for (int pass = 0; dependence.HasFlag(Dependence.Position) && pass < MostPasses
            && interpolation.Places.Count > before; pass++)
        {
            before = interpolation.Places.Count;
            for (int sample = 0; sample < samples && interpolation.Places.Count < MostPlaces; sample++)
            {
                var (at, grid) = runs[(sample + 7 * pass) % runs.Count];
                double time = grid.Times[^(1 + sample % stages)];
                double[] geometry = new CaseInstance(mesh.Case, at).Geometry;
                interpolation.Learn(places => placed.Load.Evaluate(at, ProjectedLoad.Sum(geometry, places), time), tolerance);
            }
        }
        var patterns = new Matrix(interpolation.Places.Count * geometries.Length, mesh.Part.LocalSize(placed.Load.Field));
        for (int row = 0; row < patterns.Rows; row++)
            geometries[row % geometries.Length].AddTo(interpolation.Cardinals[row / geometries.Length], patterns[row]);
        return new(placed.Load, [.. interpolation.Places.SelectMany(places => places)], patterns);
    }

    /// <summary>Collective. A load's work on some test modes of its field.</summary>
    public ProjectedLoad TestedWith(Matrix modes, DistributedMesh mesh)
    {
        Matrix work = Patterns.Dots(modes);
        mesh.Ranks.Sum(work.Values);
        return new(Load, Places, work);
    }

    /// <summary>
    /// Functions on this rank's points, each one at its own place and zero at the others. A point has a position on each
    /// geometry.
    /// </summary>
    private sealed class Interpolation(Point3[] points, int geometries, DistributedMesh mesh)
    {
        private double largest;

        public List<Point3[]> Places { get; } = [];

        public List<double[]> Cardinals { get; } = [];

        /// <summary>Adds a place where the function is interpolated worst, unless it is interpolated well.</summary>
        public void Learn(Func<ReadOnlySpan<Point3>, double> function, double tolerance)
        {
            double[] missed = [.. Enumerable.Range(0, points.Length / geometries).Select(point => function(PositionsOf(point)))];
            largest = Math.Max(largest, mesh.Ranks.Max(Dense.MaxMagnitude(missed)));
            for (int place = 0; place < Places.Count; place++)
                Dense.AddScaled(-function(Places[place]), Cardinals[place], missed);
            double worstHere = Dense.MaxMagnitude(missed);
            double[] worstByRank = mesh.Ranks.AllGather([worstHere]);
            if (!(worstByRank.Max() > tolerance * largest))
                return;

            int owner = Array.IndexOf(worstByRank, worstByRank.Max());
            int worst = Array.FindIndex(missed, value => Math.Abs(value) == worstHere);
            bool isMine = owner == mesh.Ranks.Rank;
            double[] there =
                mesh.Ranks.AllGather<double>(isMine ? [missed[worst], .. Cardinals.Select(each => each[worst])] : []);
            Dense.Scale(1 / there[0], missed);
            for (int place = 0; place < Cardinals.Count; place++)
                Dense.AddScaled(-there[1 + place], missed, Cardinals[place]);
            Places.Add(mesh.Ranks.AllGather(isMine ? PositionsOf(worst) : []));
            Cardinals.Add(missed);
        }

        private ReadOnlySpan<Point3> PositionsOf(int point) => points.AsSpan(point * geometries, geometries);
    }
}
