using System.Collections.Concurrent;
using RomPetsc.Meshes;
using RomPetsc.Numerics;
using Weighted = (double[] At, double Weight);

namespace RomPetsc.Elements;

/// <summary>Points inside a reference cell, or inside one of its facets, with positive weights.</summary>
internal sealed class QuadratureRule : ReferencePoints
{
    private const int WholeCell = -1;
    private static readonly ConcurrentDictionary<(CellShape Shape, int Facet, int Degree), QuadratureRule> Known = new();

    private QuadratureRule(CellShape shape, Point3[] points, double[] weights)
        : base(ReferenceCell.Of(shape), points) => Weights = weights;

    public double[] Weights { get; }

    /// <summary>Exact to this degree, at most 6, in each of the simplices that the cell is the product of.</summary>
    public static QuadratureRule Of(CellShape shape, int degree) => OnFacet(shape, WholeCell, degree);

    /// <summary>The facet's own rule, with its points in the cell's coordinates.</summary>
    public static QuadratureRule OnFacet(CellShape shape, int facet, int degree) =>
        Known.GetOrAdd((shape, facet, degree), key => Build(ReferenceCell.Of(key.Shape), key.Facet, key.Degree));

    private static QuadratureRule Build(ReferenceCell cell, int facet, int degree)
    {
        var entity = facet == WholeCell ? cell.Entities[^1][0] : cell.Facets[facet];
        Weighted[] product = [([], 1)];
        foreach (int dimension in ReferenceCell.Of(entity.Shape).Factors)
        {
            double volume = dimension == 3 ? 1.0 / 6 : 1.0 / dimension;
            product =
            [
                .. from outer in product
                   from orbit in Orbits(dimension, degree)
                   from barycentric in Arrangements(orbit.At)
                   select new Weighted([.. outer.At, .. barycentric[1..]], outer.Weight * orbit.Weight * volume),
            ];
        }
        var points = product.Select(each => new Point3(each.At[0], each.At.ElementAtOrDefault(1), each.At.ElementAtOrDefault(2)));
        return new(cell.Shape, [.. points.Select(entity.At)], [.. product.Select(each => each.Weight)]);
    }

    /// <summary>
    /// One point, in barycentric coordinates, for each set that the simplex's symmetries exchange; the weights of all add to 1.
    /// Gauss's rules on lines, Dunavant's on triangles, and on tetrahedra Walkington's with 14 points and Keast's with 24.
    /// </summary>
    private static Weighted[] Orbits(int dimension, int degree)
    {
        Weighted Star(double a, double weight) => ([.. Enumerable.Repeat(a, dimension), 1 - dimension * a], weight);
        Weighted Gauss(double square, double weight) => Star((1 - Math.Sqrt(square)) / 2, weight / 2);

        return (dimension, degree) switch
        {
            (1, <= 3) => [Gauss(1.0 / 3, 1)],
            (1, <= 5) => [Gauss(0, 8.0 / 9), Gauss(0.6, 5.0 / 9)],
            (1, <= 7) =>
            [
                Gauss((3 - 2 * Math.Sqrt(1.2)) / 7, 0.5 + Math.Sqrt(30) / 36),
                Gauss((3 + 2 * Math.Sqrt(1.2)) / 7, 0.5 - Math.Sqrt(30) / 36),
            ],
            (2, <= 2) => [Star(1.0 / 6, 1.0 / 3)],
            (2, <= 4) => [Star(0.44594849091596489, 0.22338158967801147), Star(0.091576213509770743, 0.10995174365532187)],
            (2, <= 6) =>
            [
                Star(0.24928674517091042, 0.11678627572637937),
                Star(0.063089014491502228, 0.050844906370206817),
                ([0.31035245103378441, 0.053145049844816947, 0.63650249912139865], 0.082851075618373575),
            ],
            (3, <= 2) => [Star((5 - Math.Sqrt(5)) / 20, 0.25)],
            (3, <= 5) =>
            [
                Star(0.31088591926330061, 0.11268792571801585),
                Star(0.092735250310891226, 0.073493043116361950),
                ([0.045503704125649649, 0.045503704125649649, 0.45449629587435035, 0.45449629587435035], 0.042546020777081466),
            ],
            (3, <= 6) =>
            [
                Star(0.21460287125915203, 0.039922750258167492),
                Star(0.040673958534611353, 0.010077211055320643),
                Star(0.32233789014227551, 0.055357181543654722),
                ([0.063661001875017525, 0.063661001875017525, 0.60300566479164914, 0.26967233145831581], 27.0 / 560),
            ],
            _ => throw new ArgumentOutOfRangeException(nameof(degree), $"There is no rule of degree {degree}."),
        };
    }

    /// <summary>The distinct orders of these values.</summary>
    private static IEnumerable<double[]> Arrangements(double[] values) => values.Length == 1
        ? [values]
        : from first in values.Distinct()
          let at = Array.IndexOf(values, first)
          from rest in Arrangements([.. values[..at], .. values[(at + 1)..]])
          select (double[])[first, .. rest];
}
