using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Tests.Discretisation;
using RomPetsc.Training.Bases;

namespace RomPetsc.Tests.Reduced;

public class AdjointModeTests
{
    [Fact]
    public void The_work_of_each_dipole_is_twice_a_component_of_the_strain_at_the_probe()
    {
        var part = new TestCase(TestCase.Rollers + "[probes]\ninside = [0.3, 0.6]").Whole(new(Cut.Triangles, 3));

        // u = (x² + 2y, 3xy), so ε_xx = 2x, ε_xy = 1 + 1.5y and ε_yy = 3x.
        double[] displacement =
            [.. part.Nodes(Field.Displacement).Positions.SelectMany(at => (double[])[at.X * at.X + 2 * at.Y, 3 * at.X * at.Y])];
        var strains = AdjointModes.Dipoles(part, 0).Select(load => Dense.Dot(load[Field.Displacement], displacement) / 2);

        Assert.Equal([0.6, 1.9, 0.9], strains, (expected, actual) => Math.Abs(expected - actual) < 1e-12);
    }
}
