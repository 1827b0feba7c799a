using RomPetsc.Numerics;

namespace RomPetsc.Cases;

/// <summary>One of the <see cref="GeometricFactors"/> of a cell.</summary>
internal sealed record GeometricFactor(LoneCell Cell, int Index);

/// <summary>
/// Gives any geometry in the ranges as a weighted sum of a few, by empirical interpolation of the <see cref="GeometricFactors"/>.
/// The weights sum to 1 and reproduce a few chosen factors exactly, and so all others closely. Whatever is linear in the factors,
/// such as a mode's strains or an integral, is then the same sum of its values on those geometries.
/// </summary>
internal sealed class GeometryInterpolation
{
    private readonly CaseDefinition definition;
    private readonly Matrix inverse;

    /// <param name="definition">A case whose mesh moves.</param>
    /// <param name="geometries">The parameters of each; the first are the case's own.</param>
    /// <param name="factors">One fewer than there are geometries.</param>
    /// <exception cref="FormatException">The factors do not tell the geometries apart.</exception>
    public GeometryInterpolation(
        CaseDefinition definition, IReadOnlyList<double[]> geometries, IReadOnlyList<GeometricFactor> factors)
    {
        (this.definition, Geometries, Factors) = (definition, geometries, factors);
        inverse = new Matrix(geometries.Count, geometries.Count);
        foreach (var (index, parameters) in geometries.Index())
            FactorsAt(parameters).CopyTo(inverse[index]);
        inverse = inverse.Transposed();
        if (factors.Count != geometries.Count - 1 || !GaussJordan.TryInvert(inverse))
            throw new FormatException("its geometries cannot be interpolated.");
    }

    public IReadOnlyList<double[]> Geometries { get; }

    public IReadOnlyList<GeometricFactor> Factors { get; }

    /// <summary>One for each geometry.</summary>
    public double[] Weights(double[] parameters)
    {
        double[] weights = new double[Geometries.Count];
        Dense.AddRowDots(inverse.Values, FactorsAt(parameters), weights);
        return weights;
    }

    private double[] FactorsAt(double[] parameters)
    {
        List<double> all = [];
        return [1, .. Factors.Select(factor =>
        {
            new GeometricFactors(definition, factor.Cell).Fill(parameters, all);
            return all[factor.Index];
        })];
    }
}
