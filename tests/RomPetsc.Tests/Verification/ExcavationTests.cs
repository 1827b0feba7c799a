using System.Globalization;
using RomPetsc.Numerics;
using RomPetsc.Tests.Support;
using Xunit.Abstractions;

namespace RomPetsc.Tests.Verification;

/// <summary>Published and closed-form solutions in which rock is dug out, lined, drained and sealed.</summary>
public sealed class ExcavationTests(ITestOutputHelper output) : VerificationTest(output)
{
    private const string Symmetry = "xmin.normal_displacement = 0\nymin.normal_displacement = 0";

    /// <summary>Code_Aster's test SSLP105 (EDF, manual V3.02.105), against the closed form for endless rock.</summary>
    [SkippableFact]
    public void A_tunnel_is_lined_when_half_of_its_forces_are_released()
    {
        Rock rock = Rock.Dry(4e9, 0.3) with
        {
            More = Rock.Dry(4e9, 0.3).Table("dug", """
                groups = ["core", "ring"]
                until = 0
                support = { table = [[0, 1], [1, 0.5], [2, 0]] }
                """) + Rock.Dry(2e10, 0.2).Table("lining", "groups = [\"ring\"]\nfrom = 1"),
        };
        string conditions = Symmetry + "\nxmax.normal_displacement = 0\nymax.normal_traction = -5e6";
        string mesh = Tunnel(1.2, 1.5, 20, square: true);
        Solution run = Solve(new(mesh, rock, conditions, new(1.5, 0, 0), new(0, 1.5, 0), new(1.2, 0, 0))
        {
            Time = "times = [1, 2]",
            Stress = "[-5e6, -5e6, 0]",
        });

        Sample[] half = run.From(1), end = run.Last;
        Within(2 * Percent, "lined tunnel, u at half release",
            Error([(half[0]["ux"], -1.21875e-3), (half[1]["uy"], -1.21875e-3)]));
        Within(2 * Percent, "lined tunnel, u", Error([(end[0]["ux"], -1.6925e-3), (end[1]["uy"], -1.6925e-3)]));
        Within(Percent, "lined tunnel, radial stress",
            Error([(end[0]["total_stress_xx"], -1.52821e6), (end[1]["total_stress_yy"], -1.52821e6)]));
        Within(Percent, "lined tunnel, hoop stress",
            Error([(end[0]["total_stress_yy"], -8.47179e6), (end[1]["total_stress_xx"], -8.47179e6)]));
        Within(Percent, "lined tunnel, u against Code_Aster", Error([(end[0]["ux"], -1.66873e-3), (end[1]["uy"], -1.7181e-3)]));
        Assert.Equal(double.NaN, half[2]["total_stress_yy"]);
        Within(Percent, "lined tunnel, the lining's hoop stress", end[2]["total_stress_yy"], -8.49007e6);
    }

    /// <summary>Detournay and Cheng (1988). The table is their solution, inverted from the Laplace domain.</summary>
    [SkippableFact]
    public void A_borehole_is_drilled_and_drained_in_poroelastic_rock()
    {
        double[][] exact = [.. File.ReadLines(Path.Combine(Checkout.Root, "tests/reference/borehole.csv")).Skip(1)
            .Select(line => line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray())];
        Point3[] probes = [.. exact[..10].Select(row => row[1] * Point3.Axis(row[2] == 0 ? 0 : 1))];
        Rock rock = Rock.Claystone with { More = Rock.Claystone.Table("dug", "groups = [\"core\", \"ring\"]\nuntil = 0") };
        string conditions = Symmetry + """

            outer = { displacement_x = 0, displacement_y = 0, pressure = 4.7e6 }
            wall = { pressure = 0, from = 0 }
            """;
        Solution run = Solve(new(Tunnel(1.6, 2, 200, square: false), rock, conditions, probes)
        {
            Time = $"times = [{string.Join(", ", Enumerable.Range(21, 28).Select(step => Math.Pow(10, step / 6.0)))}]\norder = 2",
            Pressure = "4.7e6",
            Stress = "[-12e6, -16e6, -14e6]",
        });

        var pairs = exact.Select((row, index) => (Row: row, OnX: row[2] == 0, At: run.From(0.999 * row[0])[index % 10])).ToList();
        Within(Percent, "borehole, p", pairs.Max(each => Math.Abs(each.At["p"] - each.Row[3])) / 4.7e6);
        Within(Percent, "borehole, hoop stress",
            pairs.Max(each => Math.Abs(each.At[each.OnX ? "total_stress_yy" : "total_stress_xx"] / each.Row[4] - 1)));
        Within(Percent / 2, "borehole, u", pairs.Max(each => Math.Abs(each.At[each.OnX ? "ux" : "uy"] / each.Row[5] - 1)));
    }

    /// <summary>Drained for t₁, the rock has p₀ erf(x/(2√(ct₁))). The later rows are that profile's spreading.</summary>
    [SkippableTheory]
    [InlineData("chosen")]
    [InlineData("given")]
    public void A_wall_is_drained_and_then_sealed(string steps)
    {
        double[] places = [0, 0.5, 1, 2, 4];
        (double Time, double[] Pressures)[] exact =
        [
            (1e7, [0, 1.0190, 1.9641, 3.4260, 4.5697]),
            (1.2e7, [1.2583, 1.4608, 1.9790, 3.2269, 4.4909]),
            (2e7, [2.3500, 2.4059, 2.5655, 3.0964, 4.1716]),
            (1e8, [3.7373, 3.7411, 3.7523, 3.7958, 3.9510]),
        ];
        string conditions = """
            drained = { groups = ["xmin"], pressure = 0, until = 1e7 }
            rollers = { groups = ["xmax", "ymin", "ymax"], normal_displacement = 0 }
            """;
        var given = Enumerable.Range(1, 28).Select(step => step <= 20 ? step * 1e6 : (step - 18) * 1e7);
        string mesh = Mesh(Geometries.Rectangle(20, 0.125, 160, 1) + Geometries.Quadrilaterals);
        Solution run = Solve(new(mesh, Rock.Claystone, conditions, [.. places.Select(x => new Point3(x, 0, 0))])
        {
            Time = steps == "given"
                ? $"times = [{string.Join(", ", given)}]\norder = 2"
                : "times = [1e7, 1.2e7, 2e7, 1e8]\ntolerance = 1e-3",
            Pressure = "4.7e6",
        });

        Within(0.01, $"drained and sealed on {steps} steps, MPa", exact.Max(row =>
            row.Pressures.Zip(run.From(row.Time), (pressure, sample) => Math.Abs(sample["p"] / 1e6 - pressure)).Max()));
    }

    /// <summary>OpenGeoSys's benchmark square_with_deactivated_hole, whose stored values come from linear triangles.</summary>
    [SkippableFact]
    public void A_hole_that_is_meshed_but_never_filled_carries_nothing()
    {
        Rock solid = Rock.Dry(1e9, 0.3);
        Rock rock = solid with { More = solid.Table("off", "groups = [\"core\", \"ring\"]\nuntil = 0") };
        Sample[] end = Solve(new(
            Tunnel(1.6, 2, 10, square: true), rock, Symmetry + "\nymax.normal_traction = 1e7",
            new(2, 0, 0), new(0, 2, 0), new(10, 0, 0), new(0, 10, 0))).Last;

        double[] ratios = [end[0]["ux"] / -0.023573, end[1]["uy"] / 0.061281, end[2]["ux"] / -0.05179, end[3]["uy"] / 0.111456];
        Within(Percent, "plate with a hole, u", ratios.Max(ratio => Math.Abs(ratio - 1)));
    }

    private string Tunnel(double core, double wall, double outer, bool square) =>
        Mesh(Geometries.Tunnel(core, wall, outer, square, around: 8, outwards: outer > 100 ? 60 : 24), "-2 -order 2");
}
