using RomPetsc.Numerics;

namespace RomPetsc.Discretisation;

/// <summary>A load's pattern on one rank.</summary>
internal abstract class DiscreteLoad(Load load, Point3[] points)
{
    public Load Load => load;

    /// <summary>Where this rank evaluates the load; may be empty.</summary>
    public Point3[] Points => points;

    /// <summary>
    /// For a load, adds this rank's share of the integral; ghost entries must then be added to their owners.
    /// For a prescribed value, adds the constrained part of the nodal values at all local nodes, ghosts too.
    /// </summary>
    public abstract void AddTo(ReadOnlySpan<double> valuesAtPoints, Span<double> local);
}

/// <summary>A pattern that is small enough to keep as a sparse matrix: on facets, at nodes or at a point.</summary>
internal sealed class SparseLoad(Load load, Point3[] points, SparseLoad.Entry[] entries) : DiscreteLoad(load, points)
{
    public override void AddTo(ReadOnlySpan<double> valuesAtPoints, Span<double> local)
    {
        foreach (var entry in entries)
            local[entry.Row] += entry.Factor * valuesAtPoints[entry.Point];
    }

    internal readonly record struct Entry(int Point, int Row, double Factor);

    internal sealed class Builder(int components)
    {
        private readonly List<Point3> points = [];
        private readonly List<Entry> entries = [];

        public void AddPoint(Point3 position) => points.Add(position);

        /// <summary>The value at the latest point, times this vector, goes to this node.</summary>
        public void AddEntry(int node, Point3 vector)
        {
            for (int component = 0; component < components; component++)
            {
                if (vector[component] != 0)
                    entries.Add(new(points.Count - 1, node * components + component, vector[component]));
            }
        }

        public SparseLoad Build(Load load) => new(load, [.. points], [.. entries]);
    }
}
