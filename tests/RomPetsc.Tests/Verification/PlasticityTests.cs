using RomPetsc.Numerics;
using RomPetsc.Tests.Support;
using Xunit.Abstractions;
using static System.Math;

namespace RomPetsc.Tests.Verification;

/// <summary>Rock that yields, against other programs and a closed form. docs/method/verification.md gives the sources.</summary>
public sealed class PlasticityTests(ITestOutputHelper output) : VerificationTest(output)
{
    private const string Rollers = "xmin.normal_displacement = 0\nymin.normal_displacement = 0\nzmin.normal_displacement = 0";

    private string Brick => Mesh(
        Geometries.Square(1) + Geometries.Quadrilaterals + "Extrude {0, 0, 1} { Surface{1}; Layers{1}; Recombine; }", "-3");

    /// <summary>OpenGeoSys, Mechanics/Ehlers/cube_1e0_dp.prj. Its cone is written with √J₂ = q/√3.</summary>
    [SkippableFact]
    public void A_cube_of_Drucker_Prager_rock_that_is_not_associated()
    {
        Rock rock = Dry(Moduli(200e6, 150e6), """
            law = "drucker_prager"
            yield_stress = "0.0866e6 * sqrt(3)"
            friction_coefficient = "0.1667 * sqrt(3)"
            dilatancy_coefficient = "0.1067 * sqrt(3)"
            """);
        const string Side = "normal_traction = { table = [[0, 0], [0.1, -0.07e6], [5.1, -0.02e6]] }";

        Solution solution = Solve(new(Brick, rock, $$"""
            {{Rollers}}
            xmax.{{Side}}
            zmax.{{Side}}
            ymax.displacement_y = { table = [[0, 0], [0.1, 0], [5.1, -0.005]] }
            """, new Point3(1, 1, 1))
        { Dimension = 3, Time = $"times = [{string.Join(", ", Enumerable.Range(2, 203).Select(step => step / 40.0))}]" });

        Sample[] samples = [.. new[] { 0.6, 1.1, 3.1, 5.1 }.Select(time => solution.From(time)[0])];
        Each(1e-5, "P1", samples, "total_stress_yy", -206_000, -343_954.5, -299_598.0, -255_241.5);
        Each(1e-5, "P1", [samples[0], .. samples[2..]], "ux", -3e-5, 1.93596e-3, 3.72072e-3);

        // The reference has only five digits here.
        Assert.Equal(1.5120e-4, samples[1]["uz"], 0.5e-8);
    }

    /// <summary>Code_Aster, wtna101a.</summary>
    [SkippableFact]
    public void An_undrained_sample_of_Drucker_Prager_rock_that_softens()
    {
        const string Top = "{ table = [[0, 0], [1, -4.620690e-4], [2, -0.02386207], [3, -0.05086207], [4, -0.08986207]] }";
        var rock = new Rock
        {
            E = 5.8e9,
            Biot = 1,
            Porosity = 0.14,
            WaterModulus = 1e30,
            More = """
                law = "drucker_prager"
                yield_stress = 2.57e6
                friction_coefficient = 0.33
                dilatancy_coefficient = 0.33
                hardening_modulus = -2e8
                residual_strength = 0.57e6
                """,
        };

        Sample[] samples = Triaxial(rock, -2e6, Top, 4).From(1);

        Each(1e-4, "P2", samples, "effective_stress_xx", -969_230.8, -45_228_240, -95_912_229, -169_122_435);
        Each(1e-4, "P2", samples, "effective_stress_zz", -4_061_538, -112_908_774, -238_484_030, -419_870_510);
        Each(1e-4, "P2", samples, "p", 1_030_769, -43_228_240, -93_912_229, -167_122_435);
    }

    /// <summary>Code_Aster, wtnv142a; the axial stress is the exact one.</summary>
    [SkippableFact]
    public void An_undrained_sample_on_an_edge_of_Mohr_Coulomb()
    {
        Rock rock = Moduli(516.2e6, 238.2e6) with
        { Biot = 1, Porosity = 0.425, WaterModulus = 1e12, More = Coulomb(1e3, 33, 27) };

        Sample[] samples = Triaxial(rock, -5e4, "\"-1e-6 * t\"", 120).Last;

        Each(5e-4, "P3", samples, "effective_stress_xx", -30_772.0);
        Each(5e-4, "P3", samples, "effective_stress_zz", -108_068.6);
        Each(5e-4, "P3", samples, "p", 19_227.3);
    }

    /// <summary>Salençon (1969).</summary>
    [SkippableTheory]
    [InlineData(0, 0, "direct", -8.3860, -6.2216, -4.9870)]
    [InlineData(10, 2, "multigrid", -9.3481, -6.4316, -4.9894)]
    [InlineData(25, 0, "direct", -12.3826, -7.0120, -4.9955)]
    public void A_tunnel_in_Mohr_Coulomb_rock(double dilatancy, int ranks, string solver, params double[] plasticMillimetres)
    {
        double[] radii = [2, 2.5, 3, 4, 6];
        Sample[] samples = Solve(
            new(Mesh(Tunnel(radius: 2, angle: 0.1, outwards: 120, around: 2), "-2 -order 2"),
                Dry(new() { E = 6e9 }, Coulomb(2.5e6, 25, dilatancy)), """
                cuts.normal_displacement = 0
                outer.normal_traction = -12e6
                inner.normal_traction = "-12e6 * (1 - t)"
                """, [.. radii.Select(radius => new Point3(radius, 0, 0))])
            { Stress = "[-12e6, -12e6, -12e6]", Time = "end = 1\nsteps = 20", Ranks = ranks },
            "--", "-rompetsc_solver", solver).Last;

        string what = $"P4, dilatancy {dilatancy}";
        Each(2 * Percent, what, samples, "ux", [.. plasticMillimetres.Concat([-3.7379, -2.4919]).Select(mm => mm / 1000)]);
        (string, double[])[] stresses =
        [
            ("xx", [0, -2.0712, -4.3449, -7.6871, -10.0831]), ("yy", [-7.8484, -12.9518, -18.5540, -16.3129, -13.9169]),
            ("zz", [-7.1545, -9.3069, -11.6697, -12, -12]),
        ];
        foreach (var (part, exact) in stresses)
        {
            Within(2 * Percent, $"{what}, stress {part}",
                samples.Zip(exact, (sample, value) => Abs(sample[$"total_stress_{part}"] / 1e6 - value) / 12).Max());
        }
    }

    /// <summary>The top is pressed ever harder. The sample can carry 2c cos ϕ/(1 − sin ϕ).</summary>
    [SkippableFact]
    public void A_sample_that_is_overloaded_collapses_and_keeps_its_results()
    {
        string mesh = Mesh(Geometries.Rectangle(1, 4, 1, 4) + Geometries.Quadrilaterals);
        var problem = new Problem(mesh, Dry(new(), Coulomb(1e6, 30, 30)), """
            xmin.normal_displacement = 0
            ymin.normal_displacement = 0
            ymax.normal_traction = "-1e6 * t"
            """, new Point3(1, 4, 0))
        { Time = "end = 5\nsteps = 5" };

        Outcome outcome = new Tool()
            .Run("solve", Scratch.Write("case.toml", problem.Text), "--out", Scratch["out"], "--threads", "1").Expect(3);

        var solution = new Solution(Scratch["out"], problem.Probes);
        Within(1e-3, "collapse, time", (double)solution.Summary["collapse"]["time"], 2 * Sqrt(3));
        Assert.Matches(@"collapses at t = 3\.46\d* s.* at \(.*\), in materials\.all", outcome.Error);
        Assert.Equal([0, 1, 2, 3], solution.Times);
        Each(Exact, "before the collapse", solution.Last, "total_stress_yy", -3e6);
        Assert.Equal(5, Directory.GetFiles(Scratch["out/fields"], "*.vtu").Length);
        Assert.Contains("The rock collapsed", File.ReadAllText(Scratch["out/report.html"]));
    }

    internal static string Coulomb(double cohesion, double friction, double dilatancy) =>
        $"law = \"mohr_coulomb\"\ncohesion = {cohesion}\nfriction_angle = {friction}\ndilatancy_angle = {dilatancy}";

    /// <summary>A sector of the rock around a tunnel, out to 200 m, in quadrilaterals that grow outwards.</summary>
    internal static string Tunnel(double radius, double angle, int outwards, int around) => $$"""
        r = {{radius}}; a = {{angle}}; Point(1) = {r, 0, 0}; Point(2) = {200, 0, 0};
        Point(3) = {200 * Cos(a), 200 * Sin(a), 0}; Point(4) = {r * Cos(a), r * Sin(a), 0};
        Point(5) = {0, 0, 0}; Line(1) = {1, 2}; Circle(2) = {2, 5, 3}; Line(3) = {4, 3}; Circle(4) = {4, 5, 1};
        Curve Loop(1) = {1, 2, -3, 4}; Plane Surface(1) = {1}; Recombine Surface{1};
        Transfinite Curve{1, 3} = {{outwards + 1}} Using Progression {{Pow(1000, 1.0 / outwards)}};
        Transfinite Curve{2, 4} = {{around + 1}}; Transfinite Surface{1};
        Physical Curve("cuts") = {1, 3}; Physical Curve("outer") = {2}; Physical Curve("inner") = {4};
        Physical Surface("rock") = {1};
        """;

    private static Rock Moduli(double bulk, double shear) =>
        new() { E = 9 * bulk * shear / (3 * bulk + shear), Nu = (3 * bulk - 2 * shear) / (6 * bulk + 2 * shear) };

    private static Rock Dry(Rock rock, string law) => rock with { Biot = 0, Porosity = 0, Permeability = 0, More = law };

    /// <summary>Sealed, under a constant stress on its sides, and shortened along z in steps of 1 s.</summary>
    private Solution Triaxial(Rock rock, double confinement, string top, int steps) => Solve(new(Brick, rock, $"""
        {Rollers}
        xmax.normal_traction = {confinement}
        ymax.normal_traction = {confinement}
        zmax.displacement_z = {top}
        all.temperature = {Problem.Kelvin}
        """, new Point3(1, 1, 1))
    { Dimension = 3, Stress = Problem.List(confinement * new Point3(1, 1, 1), 3), Time = $"end = {steps}\nsteps = {steps}" });
}
