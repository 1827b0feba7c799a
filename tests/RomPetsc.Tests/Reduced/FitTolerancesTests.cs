using RomPetsc.Physics;
using RomPetsc.Tests.Cases;
using RomPetsc.Training;

namespace RomPetsc.Tests.Reduced;

public class FitTolerancesTests
{
    [Theory]
    [InlineData("darcy_flux_y", Field.Pressure)]
    [InlineData("p - 1e6", Field.Pressure)]
    [InlineData("saturation", Field.Pressure)]
    [InlineData("temperature - 273.15", Field.Temperature)]
    [InlineData("total_stress_max", Field.Displacement)]
    public void A_quantity_that_is_missed_tightens_the_basis_of_the_field_that_it_reads(string watched, int field) =>
        Assert.Equal(field, FitTolerances.FieldOf(
            CaseText.Read($"{CaseText.Sound}[quantities.q]\nfield = '{watched}'\nprobe = 'wall'").Quantities[0]));
}
