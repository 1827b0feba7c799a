using RomPetsc.Numerics;
using Xunit.Abstractions;

namespace RomPetsc.Tests.Verification;

/// <summary>A column of two layers, whose upper one is dug out and put back. The elements hold it exactly.</summary>
public sealed class StageTests(ITestOutputHelper output) : VerificationTest(output)
{
    private const double Height = 10, Gravity = 10, Weight = Rock.Density * Gravity * Height, Surcharge = 1e5;
    private const string Box = "box = { groups = [\"xmin\", \"xmax\", \"ymin\"], normal_displacement = 0 }\n";

    private static readonly Rock Solid = Rock.Dry(1e9, 0.25);
    private static readonly Point3[] Probes = [new(0.5, Height, 0), new(0.5, 1.5 * Height, 0)];

    /// <summary>The surcharge doubles before the digging, so the last forces are not the initial ones.</summary>
    [SkippableTheory]
    [InlineData("\"equilibrium\"", 1)]
    [InlineData("[0, \"-1e5 - 24000 * (20 - y)\", 0]", 2)]
    public void Support_releases_the_last_forces_and_backfill_then_adds_only_its_weight(string stress, int order)
    {
        Rock rock = Solid with
        {
            More = Solid.Table("dug", "groups = [\"upper\"]\nuntil = 1\nsupport = { table = [[2, 1], [3, 0.25], [4, 0]] }")
                + (Solid with { E = 1e8 }).Table("fill", "groups = [\"upper\"]\nfrom = 4"),
        };
        string conditions = Box + "ymax = { normal_traction = \"-1e5 * (1 + t)\", until = 1 }";
        Solution run = Solve(
            new(Column(), rock, conditions, Probes)
            {
                Time = $"times = [1, 2, 3, 4, 5]\norder = {order}",
                Gravity = Gravity,
                Stress = stress,
            },
            "--fields", "6");

        double first = Weight + Surcharge, last = first + Surcharge;
        double[] onJoint = [first, last, last, last / 4, 0, Weight];
        Sample[] joint = [.. run.All.Where(sample => sample.At == Probes[0])], above = [.. run.All.Except(joint)];
        Within(Exact, "dug column", joint, "total_stress_yy", at => -onJoint[(int)at.Time]);
        Within(Exact, "dug column", joint, "uy", at => (first - onJoint[(int)at.Time]) * Height / Solid.Oedometric);
        Assert.Equal([false, false, true, true, true, false], above.Select(sample => double.IsNaN(sample["T"])));

        // The fill's displacement counts from its placing: the lower layer's settlement, and its own.
        double settlement = Weight * Height / Solid.Oedometric, own = 10 * settlement;
        Within(Exact, "backfill, stress", above[^1]["total_stress_yy"], -Weight / 2);
        Within(Exact, "backfill, u", above[^1]["uy"], -settlement - 3 * own / 8);
        FieldFile dug = run.Fields(3), filled = run.Fields(5);
        Assert.Equal((4, Height), (dug.Cells.Length, dug.Points.Max(point => point.At[1])));
        Assert.Equal([1, 1, 1, 1, 3, 3, 3, 3], filled.Cells.Select(cell => cell["material"]));
        Within(Exact, "backfill, u in the fields", filled.Points.Min(point => point["displacement", 1]), -settlement - own / 2);
    }

    [SkippableFact]
    public void A_run_may_end_before_a_material_is_placed()
    {
        Rock rock = Solid with { More = Solid.Table("upper", "from = 5") };
        Solution run = Solve(new(Column(), rock, Box + "joint.normal_traction = -1e5", Probes) { Time = "times = [1]" });

        Within(Exact, "never placed", run.Last[0]["uy"], -Surcharge * Height / Solid.Oedometric);
        Assert.Equal(double.NaN, run.Last[1]["uy"]);
    }

    [SkippableFact]
    public void A_prop_that_is_taken_away_gives_up_what_it_carried_at_the_start()
    {
        Solution run = Solve(new(Column(), Solid, Box + "joint = { displacement_y = 0, until = 1 }", Probes[0])
        {
            Time = "times = [1, 2]",
            Gravity = Gravity,
            Stress = "\"equilibrium\"",
        });

        Within(Exact, "prop", run.All, "uy", at => at.Time == 2 ? -1.5 * Weight * Height / Solid.Oedometric : 0);
    }

    /// <summary>The top moves on from where it had come to, and the two layers share the rest of its way.</summary>
    [SkippableFact]
    public void A_material_is_free_of_stress_at_its_own_temperature_and_on_a_moving_boundary()
    {
        Rock fill = Solid with { Expansion = 1e-5 };
        Rock rock = Solid with { More = fill.Table("upper", "from = 1\ninitial = { temperature = 330 }") };
        Solution run = Solve(new(Column(), rock, Box + """
            ends = { groups = ["ymin", "ymax"], displacement_y = "-1e-3 * t * y / 20" }
            warm = { groups = ["all"], temperature = 330 }
            """, Probes)
        { Time = "times = [1, 3]" });

        Within(Exact, "placed warm", run.Last, "total_stress_yy", _ => -2e-3 / (2 * Height) * Solid.Oedometric);
    }

    /// <summary>Sealed and insulated, the two layers end at the mean of their temperatures and of their pressures.</summary>
    [SkippableFact]
    public void Backfill_brings_its_own_heat_and_water()
    {
        Rock rock = new() { More = new Rock().Table("upper", "from = 1e6\ninitial = { temperature = 320, pressure = 1e5 }") };
        Solution run = Solve(new(Column(), rock, Box, Probes) { Time = "times = [1e6, 1e7, 1e14]", Pressure = "3e5" });

        Within(Exact, "backfill mixed", run.Last, "T", _ => 10);
        Within(Exact, "backfill mixed", run.Last, "p", _ => 2e5);
    }

    /// <summary>If each material counted the enthalpy of water from its own T₀, the joint would give off heat.</summary>
    [SkippableFact]
    public void Water_flows_into_backfill_that_was_placed_warm_without_gaining_heat()
    {
        const string Through = "ymin = { pressure = 2e4, temperature = 300 }\nymax.pressure = 0";
        Rock sand = new() { Permeability = 1e-14 };
        Rock rock = sand with { More = sand.Table("upper", "from = 0\ninitial = { temperature = 350 }") };
        Solution run = Solve(new(Column(), rock, Box + Through, Probes));

        // Friction warms the water by Δp/(ρ c), which is 0.005 K.
        Within(0.01, "flow through warm backfill, K", run.Last.Max(sample => Math.Abs(Change(sample, "T"))));
    }

    private string Column() => Mesh(Geometries.TwoLayers(Height, cells: 4));
}
