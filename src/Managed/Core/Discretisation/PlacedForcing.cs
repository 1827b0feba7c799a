using RomPetsc.Numerics;

namespace RomPetsc.Discretisation;

/// <summary>A forcing's pattern on one rank.</summary>
internal abstract class PlacedForcing(Forcing forcing, Point3[] points)
{
    public Forcing Forcing => forcing;

    /// <summary>Where this rank evaluates the forcing; may be empty.</summary>
    public Point3[] Points => points;

    /// <summary>
    /// For a load, adds this rank's share of the integral; ghost entries must then be added to their owners.
    /// For a prescribed value, adds the constrained part of the nodal values at all local nodes, ghosts too.
    /// </summary>
    public abstract void AddTo(ReadOnlySpan<double> valuesAtPoints, Span<double> local);
}

/// <summary>A pattern that is small enough to keep as a sparse matrix: on facets, at nodes or at a point.</summary>
internal sealed class SparseForcing(Forcing forcing, Point3[] points, SparseForcing.Term[] terms) : PlacedForcing(forcing, points)
{
    public override void AddTo(ReadOnlySpan<double> valuesAtPoints, Span<double> local)
    {
        foreach (var term in terms)
            local[term.Entry] += term.Factor * valuesAtPoints[term.Point];
    }

    internal readonly record struct Term(int Point, int Entry, double Factor);

    internal sealed class Builder(int components)
    {
        private readonly List<Point3> points = [];
        private readonly List<Term> terms = [];

        public void AddPoint(Point3 position) => points.Add(position);

        /// <summary>The value at the latest point, times this vector, goes to this node.</summary>
        public void AddTerm(int node, Point3 vector)
        {
            for (int component = 0; component < components; component++)
            {
                if (vector[component] != 0)
                    terms.Add(new(points.Count - 1, node * components + component, vector[component]));
            }
        }

        public SparseForcing Build(Forcing forcing) => new(forcing, [.. points], [.. terms]);
    }
}
