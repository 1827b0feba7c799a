using RomPetsc.Numerics;
using RomPetsc.Tests.Support;
using Xunit.Abstractions;

namespace RomPetsc.Tests.Verification;

/// <summary>Heat transfer and leakage at walls, and the times between which a boundary acts.</summary>
public sealed class RobinTests(ITestOutputHelper output) : VerificationTest(output)
{
    private const string Rollers = """
        xmax.normal_displacement = 0
        ymin.normal_displacement = 0
        ymax.normal_displacement = 0

        """;

    /// <summary>From MOOSE's porous_flow tests, newton_cooling/nc04.i and gold/nc04_temp_0001.csv, with 300 K added.</summary>
    [SkippableFact]
    public void A_steady_bar_matches_MOOSE()
    {
        var rock = new Rock { ThermalConductivity = 100 };

        Solution solution = Solve(new(Mesh(Geometries.Rectangle(100, 1, 10, 1)), rock, Rollers + """
            xmin.temperature = 302
            xmax.heat_transfer = { coefficient = 1, temperature = 301 }
            all.pressure = 0
            """, Along(0, 25, 60, 100))
        { Time = "times = [1e18]" });

        Within(1e-5, "Robin, steady bar, K", solution.Last.Max(s => Math.Abs(s["T"] - (302 - 0.005 * s.At.X))));
    }

    /// <summary>Carslaw and Jaeger's half space: erfc u − exp(Hx + H²Dt) erfc(u + H√(Dt)), with u = x/(2√(Dt)).</summary>
    [SkippableFact]
    public void A_ventilated_wall_cools_as_a_half_space_does()
    {
        Problem problem = Column("xmin.heat_transfer = { coefficient = 5, temperature = 293.15 }", 0, 0.25, 1, 2);

        Matches(0.02, "Robin, ventilated wall, K", problem with { Temperature = "313.15", Time = StepsTo(1e5, 1e6, 1e7) }, "T", 1,
            (1e5, [303.134, 309.014, 313.115, 313.150]),
            (1e6, [297.459, 300.521, 307.731, 312.086]),
            (1e7, [294.601, 295.664, 298.768, 302.553]));
    }

    /// <inheritdoc cref="A_ventilated_wall_cools_as_a_half_space_does"/>
    [SkippableFact]
    public void A_leaking_wall_drains_as_a_half_space_does()
    {
        Problem problem = Column("xmin.leakage = { coefficient = 5e-14, pressure = 1e5 }", 0, 0.25, 1, 2);

        Matches(0.004, "Robin, leaking wall, MPa", problem with { Pressure = "4.7e6", Time = StepsTo(1e6, 1e7, 5e7) }, "p", 1e6,
            (1e6, [2.5610, 3.4546, 4.5924, 4.6995]),
            (1e7, [1.2090, 1.6609, 2.8469, 3.9137]),
            (5e7, [0.6309, 0.8509, 1.4919, 2.2758]));
    }

    /// <summary>
    /// Drained for t₁, the rock has p₀ erf(x/(2√(ct₁))). Sealed, the face then recovers as (2p₀/π) arccos √(t₁/t).
    /// </summary>
    [SkippableFact]
    public void A_wall_leaks_only_from_one_time_until_another()
    {
        Problem problem = Column(
            "xmin = { leakage = { coefficient = 1e-8, pressure = 0 }, from = 3e6, until = 1.3e7 }", 0, 0.5, 1, 2, 4);
        const string Time = "times = [2e6, 1.3e7, 1.5e7, 2.3e7, 1.03e8]\ntolerance = 1e-3";

        Matches(0.005, "wall drained, then sealed, MPa", problem with { Pressure = "4.7e6", Time = Time }, "p", 1e6,
            (2e6, [4.7, 4.7, 4.7, 4.7, 4.7]),
            (1.3e7, [0, 1.0190, 1.9641, 3.4260, 4.5697]),
            (1.5e7, [1.2583, 1.4608, 1.9790, 3.2269, 4.4909]),
            (2.3e7, [2.3500, 2.4059, 2.5655, 3.0964, 4.1716]),
            (1.03e8, [3.7373, 3.7411, 3.7523, 3.7958, 3.9510]));
    }

    [SkippableTheory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_load_acts_for_just_its_period_though_that_ends_within_steps(int order)
    {
        Solution solution = Solve(
            Column("xmin = { heat_flux = 20, from = 1.3e4, until = 6.1e4 }", 0) with
            {
                Time = $"end = 1e5\nsteps = 4\norder = {order}",
            });

        Assert.Equal([0, 2.5e4, 5e4, 7.5e4, 1e5], solution.Times);
        Within(1e-10, $"a heat flux for a period, order {order}", solution.Balance("energy", "stored"), 20 * 0.1 * 4.8e4);
    }

    /// <summary>Heat from a uniform source leaves at x = 1, and water that is pumped in at y = 0 leaves at y = 1.</summary>
    [SkippableTheory]
    [InlineData(2, 0)]
    [InlineData(3, 0)]
    [InlineData(3, 3)]
    public void Walls_pass_on_what_is_supplied_in_axisymmetry_in_3D_and_on_several_ranks(int dimension, int ranks)
    {
        const double Heat = 40, Transfer = 3, Inflow = 1e-10, Leakage = 4e-14;
        var rock = new Rock { More = $"heat_source = {Heat}" };
        string mesh = dimension == 2 ? Mesh(Geometries.Square(3)) : Mesh(Geometries.Cube(2), "-3");

        Solution solution = Solve(new(mesh, rock, $$"""
            boundary.normal_displacement = 0
            xmax.heat_transfer = { coefficient = {{Transfer}}, temperature = 305 }
            ymin.water_flux = {{Inflow}}
            ymax.leakage = { coefficient = {{Leakage}}, pressure = 500 }
            """, Problem.Scatter(8, dimension))
        { Dimension = dimension, Axisymmetric = dimension == 2, Order = 3, Ranks = ranks });

        // A cylinder has twice a slab's surface for its volume.
        double outflow = dimension == 2 ? Heat / 2 : Heat;
        string what = $"Robin, {(dimension == 2 ? "axisymmetric" : "3D")}, {ranks} ranks";
        Within(Exact, what, solution.Last, "T",
            s => 5 + outflow / Transfer + outflow * (1 - s.At.X * s.At.X) / (2 * Rock.Conductivity));
        Within(Exact, what, solution.Last, "p",
            s => 500 + Inflow / Leakage + Inflow * (1 - s.At.Y) / (Rock.WaterDensity * rock.Mobility));
    }

    [SkippableTheory]
    [InlineData("order = 1", "")]
    [InlineData("order = 2", "until = 4e6")]
    public void A_reduced_model_with_the_coefficients_as_parameters_meets_its_tolerance(string scheme, string period)
    {
        Problem problem = Column($$"""
            [boundaries.xmin]
            heat_transfer = { coefficient = "h", temperature = 280 }
            leakage = { coefficient = "c", pressure = 1e5 }
            {{period}}
            [parameters]
            h = { range = [0.5, 50], scale = "log" }
            c = { range = [1e-14, 1e-12], scale = "log" }
            """, 0, 0.25, 1) with
        {
            Rock = Rock.Claystone with { Expansion = 1.4e-5, WaterExpansion = 1.3e-4 },
            Pressure = "4.7e6",
            Time = $"end = 1e7\nsteps = 12\ngrowth = 1.3\n{scheme}",
        };
        string path = Scratch.Write("case.toml", problem.Text), model = Scratch["model/model.rom"];

        new Tool().Run("train", path, "--out", Scratch["model"], "--tolerance", "1e-3").Expect(0);
        var errors = new Tool().Run("validate", model, path, "--out", Scratch["check"], "--count", "6", "--json").Expect(0)
            .Json["max_error"].AsObject();

        Within(1e-3, $"Robin, reduced, {scheme}", errors.Max(error => (double)error.Value));
    }

    [SkippableTheory]
    [InlineData("heat_transfer = { coefficient = -2, temperature = 300 }", "heat_transfer.coefficient", "-2")]
    [InlineData(
        "leakage = { coefficient = 'c', pressure = 0 }\n[parameters]\nc.range = [-1e-14, 5e-14]", "leakage.coefficient", "c = ")]
    [InlineData("heat_transfer = { coefficient = '5 - 100 * y', temperature = 300 }", "heat_transfer.coefficient", "at (0, 0.0")]
    public void A_negative_coefficient_is_refused_with_its_line(string condition, string key, string where)
    {
        string text = Column("xmin." + condition, 0).Text;
        int line = 1 + text[..text.IndexOf("xmin.", StringComparison.Ordinal)].Count(letter => letter == '\n');

        string error = new Tool().Run("check", Scratch.Write("case.toml", text)).Expect(2).Error;

        Assert.All([$"case.toml:{line}", key, where], part => Assert.Contains(part, error));
    }

    private static Point3[] Along(params double[] xs) => [.. xs.Select(x => new Point3(x, 0.05, 0))];

    /// <summary>200 equal steps from each time to the next.</summary>
    private static string StepsTo(params double[] times) => "times = [" + string.Join(", ", times.Prepend(0).Zip(times)
        .SelectMany(span => Enumerable.Range(1, 200).Select(step => span.First + (span.Second - span.First) * step / 200))) + "]";

    /// <summary>20 m of claystone, in cells that grow from the wall at x = 0.</summary>
    private Problem Column(string conditions, params double[] probes) => new(
        Mesh(Geometries.Outline(20, 0.1)
            + "Transfinite Curve{1, -3} = 31 Using Progression 1.17; Transfinite Curve{2, 4} = 2; Transfinite Surface{1};"),
        Rock.Claystone, Rollers + conditions, Along(probes))
    { Order = 3 };

    private void Matches(
        double limit, string what, Problem problem, string output, double unit, params (double Time, double[] Values)[] table)
    {
        Solution solution = Solve(problem);
        Within(limit, what, table.Max(row => solution.All.Where(s => s.Time == row.Time)
            .Zip(row.Values, (sample, exact) => Math.Abs(sample[output] / unit - exact)).Aggregate(Math.Max)));
    }
}
