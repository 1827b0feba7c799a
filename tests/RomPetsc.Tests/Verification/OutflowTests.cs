using RomPetsc.Numerics;
using Xunit.Abstractions;

namespace RomPetsc.Tests.Verification;

/// <summary>Water and heat through the groups of quantities, against steady closed forms.</summary>
public sealed class OutflowTests(ITestOutputHelper output) : VerificationTest(output)
{
    /// <summary>
    /// Through a hollow cylinder 1 m long, with the radii 1 and 2, flows 2π k Δ/ln 2. The heat that water carries does not
    /// count. It leaves conduction at the radius r with the factor Pe r^Pe/(2^Pe − 1) in place of 1/ln 2.
    /// </summary>
    [SkippableFact]
    public void Reactions_give_the_flow_through_prescribed_sides()
    {
        Rock rock = new() { Permeability = 1e-13 };
        const double Rise = 4e3, Warming = 50;
        string mesh = Mesh(Geometries.Rectangle(1, 1, 32, 2) + Geometries.Quadrilaterals + "Translate {1, 0, 0} { Surface{1}; }");
        Solution run = Solve(new(mesh, rock, $$"""
            xmin = { pressure = {{Rise}}, temperature = {{Problem.Kelvin + Warming}} }
            xmax = { pressure = 0, temperature = {{Problem.Kelvin}} }
            ends = { groups = ["ymin", "ymax"], normal_displacement = 0 }
            {{Quantities("xmin", "xmax", "ends")}}
            """, new Point3(1.5, 0.5, 0))
        { Axisymmetric = true, Ranks = 2 });

        double water = 2 * Math.PI * Rock.WaterDensity * rock.Mobility * Rise / Math.Log(2);
        double peclet = water * Rock.WaterHeatCapacity / (2 * Math.PI * Rock.Conductivity);
        double heat = 2 * Math.PI * Rock.Conductivity * Warming * peclet / (Math.Pow(2, peclet) - 1);
        Within(2e-4, "outflow of water", Error([(Read(run, "water_xmax"), water), (Read(run, "water_xmin"), -water)]));
        Within(2e-4, "outflow of heat",
            Error([(Read(run, "heat_xmax"), heat * Math.Pow(2, peclet)), (Read(run, "heat_xmin"), -heat)]));
        Assert.Equal((0, 0), (Read(run, "water_ends"), Read(run, "heat_ends")));
    }

    /// <summary>The groups are a half of each side of a unit square, so each takes half of what passes through it.</summary>
    [SkippableTheory]
    [InlineData("pressure = 0, temperature = 300")]
    [InlineData("leakage = { coefficient = 1e-12, pressure = 0 }, heat_transfer = { coefficient = 5, temperature = 300 }")]
    public void A_part_of_a_boundary_takes_its_share(string outlet)
    {
        string mesh = Mesh(Geometries.TwoLayers(0.5, cells: 2)
            + "Physical Curve(\"inlet\") = {Abs(a[3])}; Physical Curve(\"outlet\") = {Abs(b[2])};");
        Solution run = Solve(new(mesh, new Rock(), $$"""
            xmin = { water_flux = "2e-10 * step(t)", heat_flux = 8 }
            xmax = { {{outlet}} }
            all = { displacement_x = 0, displacement_y = 0 }
            {{Quantities("inlet", "outlet")}}
            """, new Point3(0.5, 0.25, 0)));

        Within(Exact, "outflow through a part, water",
            Error([(Read(run, "water_inlet"), -1e-10), (Read(run, "water_outlet"), 1e-10)]));
        Within(Exact, "outflow through a part, heat", Error([(Read(run, "heat_inlet"), -4), (Read(run, "heat_outlet"), 4)]));
    }

    private static string Quantities(params string[] groups) => "[quantities]\n" + string.Join('\n',
        from name in groups
        from what in (string[])["water", "heat"]
        select $"{what}_{name} = {{ field = \"{what}_outflow\", group = \"{name}\" }}");

    private static double Read(Solution run, string quantity) => (double)run.Summary["quantities"][quantity]["value"];
}
