using MathNet.Numerics;
using RomPetsc.Numerics;
using Xunit.Abstractions;
using static System.Math;

namespace RomPetsc.Tests.Verification;

/// <summary>Conductivity, permeability and expansion in beds that rise at 34° from x towards y, against closed forms.</summary>
public sealed class BeddingTests(ITestOutputHelper output) : VerificationTest(output)
{
    private const string Dip = "bedding_normal = ['-sin(34 * pi / 180)', 'cos(34 * pi / 180)', 0]";

    private static readonly Point3 Normal = new(-Sin(34 * PI / 180), Cos(34 * PI / 180), 0);

    /// <summary>The points (1, 1) and (−1, 1) tell the sign of the dip. In 3D the mesh is the half z > 0.</summary>
    [SkippableTheory]
    [InlineData(2)]
    [InlineData(3)]
    public void Heat_spreads_from_a_source_faster_along_the_beds(int dimension)
    {
        const double Along = 2.4, Across = 1.3;
        Rock rock = Rock.Claystone with
        {
            Biot = 0,
            Porosity = 0,
            Permeability = 0,
            GrainHeatCapacity = Rock.Claystone.HeatCapacity / Rock.Density,
            Instead = $"thermal_conductivity = {{ along = {Along}, across = {Across} }}\n{Dip}",
        };

        // Gmsh 4.13's default algorithm never finds the small sizes at the disk's centre.
        string mesh = Mesh($$"""
            SetFactory("OpenCASCADE");
            {{(dimension == 2 ? "Disk(1) = {0, 0, 0, 60}; Mesh.Algorithm = 5;" : "Sphere(1) = {0, 0, 0, 60, 0, Pi / 2};")}}
            Field[1] = MathEval; Field[1].F = "0.08 + 0.24 * Sqrt(x^2 + y^2 + z^2) + 0.03 * (x^2 + y^2 + z^2)";
            Background Field = 1; Mesh.MeshSizeExtendFromBoundary = 0;
            """, $"-{dimension}");

        double[] times = [.. Enumerable.Range(28, 21).Select(sixth => Pow(10, sixth / 6.0))];

        Solution solution = Solve(new(mesh, rock, $"""
            all.displacement_x = 0
            all.displacement_y = 0
            {(dimension == 3 ? "all.displacement_z = 0" : "")}
            [sources.heater]
            position = {Problem.List(default, dimension)}
            heat = {(dimension == 2 ? 100 : 500)}
            """, new(1, 0, 0), new(0, 1, 0), new(1, 1, 0), new(-1, 1, 0), new(3, 2, 0), new(-2, 3, 0))
        { Dimension = dimension, Order = 3, Time = $"order = 2\ntimes = [{string.Join(", ", times)}]" });

        foreach (double time in (double[])[1e6, 1e7, 1e8])
            Within(Percent, $"B1 in {dimension}D at {time:0e0} s", solution.From(0.999 * time)[..6], "T", Rise);

        double Rise(Sample sample)
        {
            double across = sample.At.Dot(Normal);
            double squared = (sample.At.Dot(sample.At) - across * across) / Along + across * across / Across;
            double argument = rock.HeatCapacity * squared / (4 * sample.Time);
            return dimension == 2
                ? 100 * SpecialFunctions.ExponentialIntegral(argument, 1) / (4 * PI * Sqrt(Along * Across))
                : 1000 * SpecialFunctions.Erfc(Sqrt(argument)) / (4 * PI * Sqrt(squared * Along * Along * Across));
        }
    }

    [SkippableFact]
    public void Water_flows_along_a_layer_under_a_gradient_that_is_askew()
    {
        const string Pressure = "'1e6 - 1e4 * (x - 0.823875 * y)'";
        Rock rock = Rock.Claystone with { Instead = $"permeability = {{ along = 5e-20, across = 1e-20 }}\n{Dip}" };

        Solution solution = Solve(new(Mesh(Geometries.Rectangle(10, 2, 5, 2)), rock, $$"""
            all = { displacement_x = 0, displacement_y = 0, temperature = {{Problem.Kelvin}} }
            xmin.pressure = {{Pressure}}
            xmax.pressure = {{Pressure}}
            [quantities]
            along = { field = "darcy_flux_x", probe = "0" }
            across = { field = "abs(darcy_flux_y)", probe = "0" }
            """, new(3, 0.3, 0), new(6, 2, 0)));

        Within(1e-3, "B2, p", Error(solution.Last.Select(s => (1e6 - s["p"], 1e4 * (s.At.X - 0.823875 * s.At.Y)))));
        Within(1e-3, "B2, flux along", solution.Quantity("along"), 2.22145e-13);
        Within(1e-3, "B2, flux across", solution.Quantity("across") / 2.22145e-13);
    }

    /// <summary>A free block is held at one point, and against turning.</summary>
    [SkippableTheory]
    [InlineData(2, false, -3.054565e6, -2.820435e6, -3.25e6, -2.89745e5)]
    [InlineData(2, true, 1.865950e-4, 2.484050e-4, 0, -7.64927e-5)]
    [InlineData(3, true, 1.469045e-4, 2.030955e-4, 1e-4, -6.95388e-5)]
    public void A_bedded_block_expands_most_across_its_beds(int dimension, bool free, double xx, double yy, double zz, double xy)
    {
        var rock = new Rock
        {
            E = 8e9,
            Nu = 0.35,
            Biot = 0,
            Porosity = 0,
            Permeability = 0,
            Instead = $$"""
                law = "transversely_isotropic"
                young_modulus_normal = 4e9
                poisson_ratio_normal = 0.25
                shear_modulus_normal = 2.3e9
                thermal_expansion = { along = 1e-5, across = 2.5e-5 }
                {{Dip}}
                """,
        };
        string geometry = (dimension == 3 ? Geometries.Cube(1) + "Physical Volume" : Geometries.Square(1) + "Physical Surface")
            + "(1) = {1}; Physical Point(\"pin\") = {1};";
        string held = !free ? "boundary = { displacement_x = 0, displacement_y = 0 }"
            : "ymin.displacement_y = 0\npin.displacement_x = 0" + (dimension == 3 ? "\nzmin.displacement_z = 0" : "");

        Sample[] samples = Solve(new(
            Mesh(geometry, "-3"), rock, $"all.temperature = {Problem.Kelvin + 10}\n{held}",
            new(1, 0, 0), new(0, 1, 0), new(0, 0, dimension - 2))
        { Dimension = dimension }).Last;

        double[] found = !free ? [.. new[] { "xx", "yy", "zz", "xy" }.Select(part => samples[0][$"total_stress_{part}"])]
            : [samples[0]["ux"], samples[1]["uy"], dimension == 3 ? samples[2]["uz"] : 0, samples[1]["ux"] / 2];
        Within(1e-4, $"B2, {(free ? "strain" : "stress")} in {dimension}D",
            found.Zip([xx, yy, zz, xy], (value, exact) => exact == 0 ? value : Abs(value / exact - 1)).Max());
    }
}
