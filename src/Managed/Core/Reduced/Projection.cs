using RomPetsc.Assembly;
using RomPetsc.Discretisation;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;

namespace RomPetsc.Reduced;

/// <summary>
/// A load by empirical interpolation: its value at each of a few places, times a row of coefficients for its field.
/// On a moving mesh, each place and each row is there for one geometry after another.
/// </summary>
internal sealed record ProjectedLoad(Load Load, Point3[] Places, Matrix Patterns)
{
    public void AddTo(double factor, CaseInstance instance, double time, Span<double> coefficients)
    {
        double[] geometry = instance.Geometry;
        for (int first = 0; first < Places.Length; first += geometry.Length)
        {
            double size = factor * Load.Evaluate(instance.Parameters, Sum(geometry, Places.AsSpan(first)), time);
            for (int index = 0; index < geometry.Length; index++)
                Dense.AddScaled(size * geometry[index], Patterns[first + index], coefficients);
        }
    }

    /// <summary>
    /// Where a point lies, from its place on each geometry. A coordinate that does not move keeps all its digits.
    /// </summary>
    public static Point3 Sum(double[] geometry, ReadOnlySpan<Point3> places)
    {
        Point3 sum = places[0];
        for (int index = 1; index < geometry.Length; index++)
            sum += geometry[index] * (places[index] - places[0]);
        return sum;
    }
}

/// <summary>All that is needed to evaluate the residual of a reduced state against some test modes, without the mesh.</summary>
/// <param name="TestModes">How many each field has.</param>
/// <param name="Points">The empirical quadrature rule.</param>
/// <param name="Corrections">Exact Gram integrals less the rule's, which make the linear terms exact; or none.</param>
/// <param name="Loads">The right-hand side, exact.</param>
/// <param name="Strains">The generalised strains that the tables hold.</param>
internal sealed record Projection(
    int[] TestModes, IReadOnlyList<PointTable> Points, IReadOnlyList<ProjectedOperator> Corrections,
    IReadOnlyList<ProjectedLoad> Loads, StrainSet Strains)
{
    // The rows that a law works on then stay in the first cache.
    private const int MostTilesInBatch = 15;

    public int PointCount => Points.Sum(table => table.Count);

    /// <summary>Those of one term are of about equal size, and each is filled out to whole tiles of so many points.</summary>
    public ModalBatch[] ToBatches(int tile = Lanes.Tile, int most = MostTilesInBatch) =>
    [
        .. from table in Points
           where table.Count > 0
           let tiles = (table.Count - 1) / tile + 1
           let batches = (tiles - 1) / most + 1
           from batch in table.ToBatches(Strains, tile * ((tiles - 1) / batches + 1), tile)
           select batch,
    ];
}
