using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Physics.Laws;
using RomPetsc.Time;

namespace RomPetsc.Assembly;

/// <summary>The derivative of each weighted flux with respect to each strain component, at a set of points.</summary>
internal sealed class PointTangent(int mostPoints)
{
    // A point that has lost its stiffness is still held by the rock around it, about this firmly.
    private const double LeastShareOfElastic = 0.25;

    private readonly double[] slopes = new double[Strain.Count * Strain.Count * mostPoints];
    private readonly bool[] couples = new bool[Strain.Count * Strain.Count];
    private int points;

    // Of a law that yields, the elastic answer to an axial strain.
    private double[] elastic = [];
    private bool yields;

    /// <summary>Only meaningful where <see cref="Couples"/> holds.</summary>
    public Span<double> this[int flux, int strain] => slopes.AsSpan((strain * Strain.Count + flux) * points, points);

    /// <summary>False if the derivative is zero at every point.</summary>
    public bool Couples(int flux, int strain) => couples[strain * Strain.Count + flux];

    /// <summary>By all strain components that are in use.</summary>
    public void Compute(
        PointLaw law, StrainSet strains, ReadOnlySpan<double> changes, PointStates states, ReadOnlySpan<double> weights,
        in Stage stage)
    {
        points = states.Points;
        Array.Clear(couples);
        foreach (int strain in strains.Active)
        {
            // A law that adds to every equation is a material's, and no material depends on where a point has moved to.
            if (Strain.IsDisplacement(strain) && law.Declaration.Fields.Length == Field.Count)
                continue;
            law.Differentiate(strain, changes, states, weights, stage, slopes.AsSpan(strain * Strain.Count * points));
            foreach (int flux in strains.Active)
                couples[strain * Strain.Count + flux] = !Dense.IsZero<double>(this[flux, strain]);
        }
        if (yields = law.Declaration.Yields)
        {
            elastic = elastic.Length == 0 ? new double[Strain.Count * mostPoints] : elastic;
            law.Differentiate(Strain.Exx, changes, states, weights, default, elastic);
        }
    }

    /// <summary>
    /// For each of some functions, adds to its row of a flux the answer to its row of one strain component. The rows of
    /// the functions lie a stride apart.
    /// </summary>
    public void AddResponses(
        int flux, int strain, ReadOnlySpan<double> changes, int changeStride, Span<double> responses, int responseStride,
        int count) =>
        Dense.AddProductsWithRows(this[flux, strain], changes, changeStride, responses, responseStride, count);

    /// <summary>
    /// Turns the storage terms into those of a rock that strains freely along one axis at a fixed stress: a pointwise
    /// Schur complement, which for water adds ρ b²/(λ + 2G). It is exact for a source in an unbounded elastic rock.
    /// </summary>
    public void FixStress()
    {
        foreach (int flux in (ReadOnlySpan<int>)[Strain.P, Strain.T])
        {
            foreach (int strain in (ReadOnlySpan<int>)[Strain.P, Strain.T])
            {
                foreach (int axial in (ReadOnlySpan<int>)[Strain.Exx, Strain.Eyy])
                {
                    Span<double> storage = this[flux, strain], stiffness = this[axial, axial];
                    Span<double> gain = this[flux, axial], stress = this[axial, strain];
                    for (int point = 0; point < points; point++)
                    {
                        double least = yields ? LeastShareOfElastic * elastic[Strain.Exx * points + point] : 0;
                        double modulus = Math.Max(stiffness[point], least);
                        storage[point] -= modulus > 0 ? 0.5 * gain[point] * stress[point] / modulus : 0;
                    }
                }
                couples[strain * Strain.Count + flux] = true;
            }
        }
    }

    /// <summary>
    /// Leaves out the weight of the water that a strain draws in, which keeps the stiffness from being symmetric.
    /// </summary>
    public void DropWeight()
    {
        for (int entry = 0; entry < couples.Length; entry++)
            couples[entry] &= !Strain.IsDisplacement(entry % Strain.Count) || Strain.IsDisplacement(entry / Strain.Count);
    }
}
