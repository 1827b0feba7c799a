using RomPetsc.Cases;
using RomPetsc.Distributed;
using RomPetsc.Numerics;
using RomPetsc.Time;

namespace RomPetsc.FullOrder;

/// <summary>The histories of all that changes with time in a case: loads, prescribed values, and the loads of terms.</summary>
internal static class LoadHistories
{
    // A function of place as well is followed at this many of each rank's points.
    private const int PlacesPerRank = 4, MostPlaces = 16;

    /// <summary>Collective. All ranks get the same.</summary>
    public static List<(string Key, LoadHistory History)> Of(DistributedMesh mesh, double[] parameters)
    {
        List<(string, LoadHistory)> histories = [];
        foreach (var placed in mesh.Part.Loads)
            Add(placed.Load.Key, placed.Load.Dependence, placed.Points, (at, time) => placed.Load.Function(parameters, at, time));
        foreach (var (index, term) in mesh.Case.Terms.Index())
        {
            foreach (var (key, formula, _) in term.Loads)
            {
                Point3[] points =
                    [.. mesh.Part.BoundaryBlocks.Where(block => block.Term == index).SelectMany(block => block.Positions)];
                Add(key, formula.Dependence, points,
                    (at, time) => term.Period.Contains(time) ? formula.Evaluate(parameters, at, time) : 0);
            }
        }
        return histories;

        void Add(string key, Dependence dependence, Point3[] points, Func<Point3, double, double> function)
        {
            if (!dependence.HasFlag(Dependence.Time))
                return;
            Point3[] places = dependence.HasFlag(Dependence.Position)
                ? Spread(mesh.Ranks.AllGather<Point3>(Spread(points, PlacesPerRank)), MostPlaces)
                : [default];
            histories.AddRange(places.Select(at => (key, new LoadHistory(time => function(at, time), mesh.Case.Times[^1]))));
        }
    }

    private static Point3[] Spread(Point3[] points, int count) => points.Length <= count
        ? points
        : [.. Enumerable.Range(0, count).Select(index => points[(2L * index + 1) * points.Length / (2 * count)])];
}
