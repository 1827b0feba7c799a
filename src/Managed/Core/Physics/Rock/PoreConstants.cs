namespace RomPetsc.Physics.Rock;

/// <summary>What the storage of water and heat needs of the rock at one place.</summary>
/// <param name="Biot">b.</param>
/// <param name="Porosity">φ₀.</param>
/// <param name="Expansion">α_s: the mean of the solid's principal values.</param>
/// <param name="BulkModulus">The drained K.</param>
/// <param name="GrainCompliance">1/K_s.</param>
/// <param name="SolidDensity">ρ_s.</param>
/// <param name="SolidHeatCapacity">c_s in the initial state.</param>
internal readonly record struct PoreConstants(
    double Biot, double Porosity, double Expansion, double BulkModulus, double GrainCompliance, double SolidDensity,
    double SolidHeatCapacity)
{
    public static PoreConstants Of(PropertyValues rock, double waterDensity, double bulkModulus)
    {
        double b = rock[RockProperties.BiotCoefficient], phi = rock[RockProperties.Porosity];
        return new(
            b, phi, rock.Mean(RockProperties.ThermalExpansion), bulkModulus,
            rock.Has(RockProperties.GrainBulkModulus) ? 1 / rock[RockProperties.GrainBulkModulus] : (1 - b) / bulkModulus,
            (rock[RockProperties.Density] - waterDensity * phi) / (1 - phi), rock[RockProperties.SolidHeatCapacity]);
    }

    /// <summary>The water that the rock takes up for each Pa under a constant total stress, by volume.</summary>
    public double StorageAtConstantStress(Water water) =>
        Porosity / water.BulkModulus + (Biot - Porosity) * GrainCompliance + Biot * Biot / BulkModulus;

    /// <summary>That of grains and water together in the initial state, in J/(m³ K).</summary>
    public double CapacityOfConstituents(Water water) =>
        (1 - Porosity) * SolidDensity * SolidHeatCapacity + Porosity * water.Density * water.HeatCapacity;

    /// <summary>9 T K α_s², by which C falls short of that.</summary>
    public double CapacityOfExpansion(double kelvin) => 9 * kelvin * BulkModulus * Expansion * Expansion;
}
