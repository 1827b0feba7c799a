using RomPetsc.Discretisation;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Reduced;

/// <summary>
/// A load by empirical interpolation: its value at each of a few places, times a row of coefficients for its field.
/// </summary>
internal sealed record ProjectedLoad(Load Load, Point3[] Places, Matrix Patterns)
{
    public void AddTo(double factor, ReadOnlySpan<double> parameters, double time, Span<double> coefficients)
    {
        for (int place = 0; place < Places.Length; place++)
            Dense.AddScaled(factor * Load.Evaluate(parameters, Places[place], time), Patterns[place], coefficients);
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
    public int PointCount => Points.Sum(table => table.Count);

    public ModalBatch[] ToBatches() => [.. Points.SelectMany(table => table.ToBatches(Strains))];
}
