using RomPetsc.Numerics;
using Xunit.Abstractions;

namespace RomPetsc.Tests.Verification;

public sealed class MovedMeshTests(ITestOutputHelper output) : VerificationTest(output)
{
    [SkippableTheory]
    [InlineData(2, false, 2)]
    [InlineData(2, true, 0)]
    [InlineData(3, false, 0)]
    public void A_stretched_mesh_gives_what_one_made_to_that_size_does(int dimension, bool axisymmetric, int ranks)
    {
        string Block(double width, double height) => Mesh(
            Geometries.Rectangle(width, height, 3, 3) + (dimension == 3 ? "Extrude {0, 0, 1} { Surface{1}; Layers{2}; }" : ""),
            $"-{dimension}");
        static Point3 Stretched(Point3 at) => new(2.5 * at.X, 0.5 * at.Y, at.Z);
        Problem Heated(string mesh, Func<Point3, Point3> place, string tables) => new(mesh, new Rock(), $$"""
            xmin = { normal_displacement = 0 }
            ymin = { displacement_x = 0, displacement_y = 0{{(dimension == 3 ? ", displacement_z = 0" : "")}} }
            ymax = { normal_traction = "-1e5 * x * step(t)", pressure = "1e4 * (x - y)", heat_flux = "20 * x" }
            xmax = { heat_transfer = { coefficient = 5, temperature = "300 + 10 * y" } }
            [sources.heater]
            position = {{Problem.List(place(new(0.4, 0.55, 0.3)), dimension)}}
            heat = 50
            {{tables}}
            """, [.. Problem.Scatter(5, dimension).Select(place)])
        {
            Dimension = dimension,
            Axisymmetric = axisymmetric,
            Gravity = 10,
            Time = "times = [1e4, 1e5, 1e6]",
            Pressure = "-1e4 * y",
        };
        const string Move = "[parameters]\nwidth = 4\n[mesh.move]\nx = \"width * x\"\ny = \"y / 2\"";

        Solution remade = Solve(Heated(Block(2.5, 0.5), Stretched, ""));
        Solution moved = Solve(Heated(Block(1, 1), at => at, Move) with { Ranks = ranks }, "--set", "width=2.5", "--fields", "1");

        Agree(1e-6, $"stretched in {dimension}D", moved, remade, "ux", "uy", "p", "T", "total_stress_xx");
        if (axisymmetric)
            Assert.Equal(2.5, moved.Fields(0).Points.Max(point => point.At[0]), 1e-6);
    }
}
