using RomPetsc.Numerics;
using Xunit.Abstractions;
using static System.Math;

namespace RomPetsc.Tests.Verification;

/// <summary>Properties that vary in space or with the state, against closed forms.</summary>
public sealed class VaryingPropertyTests(ITestOutputHelper output) : VerificationTest(output)
{
    private const string Column = "xmin.normal_displacement = 0\nymin.normal_displacement = 0\nymax.normal_displacement = 0";

    /// <summary>Three problems in one: with b = 0 and no expansion they do not meet.</summary>
    [SkippableFact]
    public void Graded_columns()
    {
        Rock rock = Rock.Claystone with
        {
            Biot = 0,
            Instead = """
                permeability = "1e-19 * 10^(x / 5)"
                thermal_conductivity = "1.5 * (1 + x / 10)"
                young_modulus = "1e9 * (1 + 0.4 * x)"
                grain_bulk_modulus = inf
                """,
        };

        Solution solution = Solve(new(Strip(10), rock, $"""
            {Column}
            xmin.pressure = 1e6
            xmin.temperature = 303.15
            xmax.pressure = 0
            xmax.temperature = 293.15
            xmax.normal_traction = -1e6
            [quantities]
            water.field = "water_outflow"
            water.group = "xmax"
            heat.field = "heat_outflow"
            heat.group = "xmax"
            """, Along(1, 2.5, 5, 7.5, 10))
        { Ranks = 2 });

        (string Output, double Range, double[] Exact)[] fields =
        [
            ("p", 1e6, [627_230, 309_321, 90_909, 21_841, 0]), ("T", 10, [301.7750, 299.9307, 297.3004, 295.0765, 293.15]),
            ("ux", 2.988956e-3, [-6.24877e-4, -1.287273e-3, -2.040280e-3, -2.574547e-3, -2.988956e-3]),
        ];
        foreach (var (name, range, exact) in fields)
            Within(3e-3, $"H1, {name}", solution.Last.Zip(exact, (sample, value) => Abs(sample[name] - value) / range).Max());
        Within(3e-3, "H1, flow", solution.Quantity("water") / (0.1 * Rock.WaterDensity), 4.6517e-11);
        Within(3e-3, "H1, heat flux", solution.Quantity("heat") / 0.1, 2.16404);
    }

    /// <summary>A quarter turn takes k to its reciprocal, so the flow is that of k = 1e-18 (Keller, Dykhne).</summary>
    [SkippableFact]
    public void A_smooth_chequerboard()
    {
        Rock rock = Rock.Claystone with { Instead = "permeability = '1e-18 * exp(2 * cos(pi * x) * cos(pi * y))'" };

        Solution solution = Solve(new(Mesh(Geometries.Square(40) + Geometries.Quadrilaterals), rock, $$"""
            all = { displacement_x = 0, displacement_y = 0, temperature = {{Problem.Kelvin}} }
            xmin.pressure = 1e4
            xmax.pressure = 0
            [quantities]
            flow = { field = "water_outflow", group = "xmax" }
            """, new(0.25, 0.25, 0), new(0.5, 0.25, 0), new(0.75, 0.25, 0), new(0.5, 0.5, 0)));

        Each(5e-3, "H2", solution.Last, "p", 8902.5, 7035.5, 3902.5, 5000);
        Within(5e-3, "H2, flow", solution.Quantity("flow"), 1e-8);
    }

    /// <summary>
    /// Layers of 1 m, numbered out of order, stand in equilibrium, and are then pressed and drained. Each has the same
    /// datum for k, E and ρ.
    /// </summary>
    [SkippableFact]
    public void Layers_from_the_data_of_the_mesh()
    {
        double[] data = [1, 3, 0.5, 2];
        int[] layers = [2, 0, 3, 1];
        string mesh = Scratch.Write("layers.msh", string.Join('\n',
        [
            "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n10",
            .. Enumerable.Range(0, 10).Select(node => $"{node + 1} {node % 2} {-(node / 2)} 0"),
            "$EndNodes\n$Elements\n4",
            .. layers.Select(n => $"{70 - n} 3 2 0 1 {2 * n + 1} {2 * n + 3} {2 * n + 4} {2 * n + 2}"),
            "$EndElements\n$ElementData\n1\n\"rock quality\"\n1\n0.0\n3\n0\n1\n4",
            .. data.Select((value, n) => $"{70 - n} {value}"),
            "$EndElementData\n",
        ]));
        var rock = new Rock
        {
            Biot = 0,
            WaterModulus = 1e20,
            Instead = """
                permeability = { mesh_data = "rock quality", scale = 1e-19 }
                young_modulus = { mesh_data = "rock quality", scale = 5e9 }
                density = { mesh_data = "rock quality", scale = 2000 }
                grain_bulk_modulus = inf
                """,
        };

        Solution solution = Solve(new(mesh, rock, """
            xmin.normal_displacement = 0
            xmax.normal_displacement = 0
            ymin = { normal_displacement = 0, pressure = "1e6 + 4e4" }
            ymax = { normal_traction = "-1e6 * step(t)", pressure = 0 }
            """, [.. Enumerable.Range(0, 4).Select(n => new Point3(0.3, -0.5 - n, 0))])
        { Gravity = 10, Stress = "'equilibrium'", Ranks = 2 });

        double Above(Sample s, Func<double, double> of) => data.Select((d, n) => Clamp(-s.At.Y - n, 0, 1) * of(d)).Sum();
        double resistance = data.Sum(d => 1 / d);
        Within(Exact, "layers", solution.Last, "p", s => 1e6 * Above(s, d => 1 / d) / resistance - 1e4 * s.At.Y);
        Within(Exact, "layers", solution.Last, "uy", s => -1e6 / rock.Oedometric * (resistance - Above(s, d => 1 / d)));
        Within(Exact, "layers", solution.All[..4], "total_stress_yy", s => -2e4 * Above(s, d => d));
        Within(Exact, "layers", solution.Last, "total_stress_yy", s => -1e6 - 2e4 * Above(s, d => d));
    }

    /// <summary>The two halves of the exponent are equal.</summary>
    [SkippableFact]
    public void Flow_opens_a_column()
    {
        Rock rock = Rock.Claystone with
        { Instead = "permeability = '3e-20 * exp(0.5e-6 * mean_effective_stress + 2500 * volumetric_strain)'" };

        Solution solution = Solve(new(Strip(1), rock, $$"""
            {{Column}}
            xmin.pressure = 4e6
            xmax.pressure = 0
            [quantities]
            flow = { field = "water_outflow", group = "xmax" }
            """, Along(0.25, 0.5, 0.75, 0.9, 1))
        { Time = "end = 2e8\nsteps = 20" });

        Each(5e-3, "K1", solution.Last[..4], "p", 3_510_163, 2_861_896, 1_900_845, 981_046);
        Each(5e-3, "K1", solution.Last[4..], "ux", 2.59634e-4);
        Within(5e-3, "K1, flow", solution.Quantity("flow") / 0.01, 3.79036e-7);
    }

    /// <summary>The law and data of OpenGeoSys's FailureIndexDependentPermeability, on Kirsch's stresses.</summary>
    [SkippableFact]
    public void A_damaged_zone_by_failure_index()
    {
        const double Radius = 2.3;
        const string Index = "((total_stress_max - total_stress_min) / 2 "
            + "/ (1e6 * cos(pi / 12) - (total_stress_max + total_stress_min) / 2 * sin(pi / 12)))";
        double[] radii = [Radius, 2.5, 2.75, 3, 3.5, 4, 5];
        Point3[] probes = [.. radii.Select(r => new Point3(r, 0, 0)), .. radii.Select(r => new Point3(0, r, 0))];
        Rock rock = Rock.Claystone with
        { Instead = $"permeability = 'min(1e-20 + step({Index} - 1) * 1e-19 * exp(3 * {Index}), 1e-6)'" };

        // At each probe f is larger after the excavation than before, so that is its peak.
        Solution solution = Solve(new(Mesh(PlasticityTests.Tunnel(Radius, PI / 2, 60, 24), "-2 -order 2"), rock, $"""
            all.pressure = 0
            all.temperature = {Problem.Kelvin}
            cuts.normal_displacement = 0
            outer.displacement_x = 0
            outer.displacement_y = 0
            [quantities]
            {string.Join('\n', probes.Select((_, n) => $"f{n} = {{ field = '{Index}', probe = '{n}' }}"))}
            {string.Join('\n', probes.Select((_, n) => $"k{n} = {{ field = 'permeability', probe = '{n}' }}"))}
            """, probes)
        { Stress = "[-15e6, -12e6, -13.5e6]" });

        double[] exact = Array.ConvertAll(probes, FailureIndex);
        Within(Percent, "K2, f", exact.Select((f, n) => Abs(solution.Quantity($"f{n}") / f - 1)).Max());
        Within(10 * Percent, "K2, k",
            exact.Select((f, n) => Abs(solution.Quantity($"k{n}") / (1e-20 + (f < 1 ? 0 : 1e-19 * Exp(3 * f))) - 1)).Max());

        static double FailureIndex(Point3 at)
        {
            double a = Pow(Radius / at.Length, 2), deviator = at.Y == 0 ? -1.5e6 : 1.5e6;
            double radial = -13.5e6 * (1 - a) + deviator * (1 - 4 * a + 3 * a * a);
            double hoop = -13.5e6 * (1 + a) - deviator * (1 + 3 * a * a);
            double[] stresses = [radial, hoop, -13.5e6 + 0.3 * (radial + hoop + 27e6)];
            return (stresses.Max() - stresses.Min()) / (2e6 * Cos(PI / 12) - (stresses.Max() + stresses.Min()) * Sin(PI / 12));
        }
    }

    private static Point3[] Along(params double[] places) => Array.ConvertAll(places, x => new Point3(x, 0, 0));

    private string Strip(double length) => Mesh(Geometries.Rectangle(length, length / 100, 100, 1) + Geometries.Quadrilaterals);
}
