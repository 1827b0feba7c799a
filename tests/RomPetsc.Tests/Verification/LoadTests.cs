using RomPetsc.Numerics;
using Xunit.Abstractions;
using static System.Math;

namespace RomPetsc.Tests.Verification;

/// <summary>Gravity, sources, tables and time steps, with the balances and fields that they give.</summary>
public sealed class LoadTests(ITestOutputHelper output) : VerificationTest(output)
{
    private const double G = 9.81, Height = 10, Width = 2;

    private const string Walls = """
        xmin.normal_displacement = 0
        xmax.normal_displacement = 0
        ymin.normal_displacement = 0
        """;

    /// <summary>A column rests under its weight until the pressure at its base is raised, and water seeps upwards.</summary>
    [SkippableFact]
    public void A_column_starts_in_equilibrium_and_ends_in_steady_seepage()
    {
        const double Cover = 3e5, Top = 1e5, Rise = 1e4, End = 3e10;
        var rock = new Rock();
        static double Hydrostatic(double y) => Top + Rock.WaterDensity * G * (Height - y);

        Solution solution = Solve(Column(rock, $$"""
            ymin.pressure = "{{Hydrostatic(0)}} + {{Rise}} * step(t - 1e8)"
            ymax = { pressure = {{Top}}, traction = [0, {{-Cover}}] }
            """) with
        { Pressure = $"{Top} + 9810 * (10 - y)", Stress = "'equilibrium'", Time = $"times = [1e8, 1e10, 2e10, {End}]" },
            "--fields", "1");

        static double Excess(double y, double t) => t > 1e8 ? Rise * (1 - y / Height) : 0;
        static double Vertical(double y) => -Cover - Rock.Density * G * (Height - y);
        double Effective(double y, double t) => Vertical(y) + rock.Biot * (Hydrostatic(y) + Excess(y, t));
        double Lateral(double y, double t) => rock.Nu / (1 - rock.Nu) * Effective(y, t);
        double Heave(double y) => rock.Biot * Rise * y * (1 - y / (2 * Height)) / rock.Oedometric;
        Sample[] resting = [.. solution.All.Where(s => s.Time <= 1e8)], settled = [.. resting, .. solution.Last];
        Assert.All(resting, s => Assert.Equal(0, s["uy"], Exact * Heave(Height)));
        Within(Exact, "gravity", settled, "total_stress_yy", s => Vertical(s.At.Y));
        Within(Exact, "gravity", settled, "effective_stress_yy", s => Effective(s.At.Y, s.Time));
        Within(Exact, "gravity", settled, "effective_stress_xx", s => Lateral(s.At.Y, s.Time));
        foreach (string term in new[] { "stored", "exchanged" })
        {
            Within(1e-3, $"seepage, water {term}", solution.Balance("water", term),
                Rock.WaterDensity * rock.ColumnStorage * Rise / 2 * Height * Width);
        }

        var (points, cells) = solution.Fields(0);
        void Check(FieldValue[] values, string name, int part, Func<double, double> exact, Func<double, double> start = null) =>
            Within(Exact, $"fields, {name} {part}",
                Error(values.Select(value => (value[name, part] - (start?.Invoke(value.At[1]) ?? 0), exact(value.At[1])))));
        double porosityPerPascal = (rock.Biot - rock.Porosity) * (rock.Biot / rock.Oedometric + 1 / rock.GrainModulus);
        Check(points, "displacement", 1, Heave);
        Check(points, "pressure", 0, y => Excess(y, End), Hydrostatic);
        Check(cells, "total_stress", 1, Vertical);
        Check(cells, "total_stress", 2, y => Lateral(y, End) - rock.Biot * (Hydrostatic(y) + Excess(y, End)));
        Check(cells, "effective_stress", 0, y => Lateral(y, End));
        Check(cells, "darcy_flux", 1, _ => rock.Mobility * Rise / Height);
        Check(cells, "porosity", 0, y => porosityPerPascal * Excess(y, End), _ => rock.Porosity);
    }

    /// <summary>Steps are long enough for a sealed column to spread what its top takes in.</summary>
    [SkippableFact]
    public void Tabulated_fluxes_fill_a_sealed_column()
    {
        var rock = new Rock { Permeability = 1e-17 };
        Scratch.Write("heat.csv", "time,other,flux\n0,9,1\n3e12,9,-0.25\n8e12,9,0.5\n1e13,9,0\n");

        // Each flux is taken at the end of its step. The last step only lets the column settle.
        const double Water = 1e-3 * (1 * 2 + 2 * 4 + 3 * 2.5 + 2 * 1.5), Heat = 1e6 * (1 + 2 - 3 * 0.25 - 2 * 0.25);
        Solution solution = Solve(Column(rock, """
            ymax.water_flux = { table = [[0, 0], [2e12, 4e-15], [3e12, 4e-15], [11e12, 0]] }
            ymax.heat_flux = { file = "heat.csv", column = "flux", scale = "1e-6 * x", interpolation = "step" }
            """) with
        { Pressure = "101325 + 9810 * (10 - y)", Stress = "'equilibrium'", Time = "times = [1e12, 3e12, 6e12, 8e12, 11e12]" });

        Assert.Equal([0, 1e12, 3e12, 6e12, 8e12, 11e12], solution.Times);
        Within(1e-12, "tables, water supplied", solution.Balance("water", "supplied"), Water * Width);
        Within(1e-12, "tables, heat supplied", solution.Balance("energy", "supplied"), Heat * Width);
        Within(Exact, "tables, water stored", solution.Balance("water", "stored"), Water * Width);
        Within(Exact, "tables, energy stored", solution.Balance("energy", "stored"), Heat * Width);
        Within(Exact, "tables", solution.Last, "T", _ => Heat / (rock.HeatCapacity * Height));
        Within(Exact, "tables, rise of p", solution.Last[0]["p"] - solution.All[0]["p"],
            Water / (Rock.WaterDensity * rock.ColumnStorage * Height));
        Within(Exact, "tables, added weight", solution.Last[0]["total_stress_yy"] - solution.All[0]["total_stress_yy"],
            -G * Water * (1 - solution.Last[0].At.Y / Height));
    }

    /// <summary>The source sits in a corner between planes of symmetry. The far sides hold the exact steady values.</summary>
    [SkippableTheory]
    [InlineData("plane strain", 2, PI / 2)]
    [InlineData("axisymmetry", 2, 2 * PI)]
    [InlineData("3D", 3, PI / 2)]
    public void A_point_source_spreads_heat_and_water(string geometry, int dimension, double angle)
    {
        const double Heat = 5, Water = 1e-10;
        var rock = new Rock();
        bool plane = geometry == "plane strain";
        double perPressure = Water / (angle * Rock.WaterDensity * rock.Mobility), perKelvin = Heat / (angle * Rock.Conductivity);
        string shape = plane ? "(1 - log(hypot(x, y)))" : $"1 / sqrt(x^2 + y^2{(dimension == 3 ? " + z^2" : "")})";
        string body = Geometries.Outline(1, 1) + (dimension == 3 ? "Extrude {0, 0, 1} { Surface{1}; }" : "");
        var far = "xyz"[..dimension].Select(
            axis => $"{axis}max = {{ pressure = '{perPressure} * {shape}', temperature = '300 + {perKelvin} * {shape}' }}");

        Solution solution = Solve(new(Mesh(body + "MeshSize{:} = 0.5; MeshSize{1} = 0.06;", "-3"), rock, $$"""
            all = { {{Problem.Displacement(new Point3[3], dimension)}} }
            {{string.Join('\n', far)}}
            [sources.well]
            position = {{Problem.List(default, dimension)}}
            heat = {{Heat}}
            water = {{Water}}
            """, new(0.3, 0.2, 0.1 * (dimension - 2)), new(0.1, 0.6, 0), new(0.5, 0.5, 0.5 * (dimension - 2)))
        { Dimension = dimension, Order = 3, Axisymmetric = geometry == "axisymmetry" });

        double Shape(Sample s) => plane ? 1 - Log(s.At.Length) : 1 / s.At.Length;
        Within(Percent, $"point source in {geometry}", solution.Last, "p", s => perPressure * Shape(s));
        Within(Percent, $"point source in {geometry}", solution.Last, "T", s => perKelvin * Shape(s));
        Within(Exact, $"point source in {geometry}, water exchanged", solution.Balance("water", "exchanged"), -Water * 1e20);
    }

    /// <summary>
    /// Pumping doubles the density of a very soft fluid in rigid rock. Newton's method is allowed too few iterations for that,
    /// and the pressure depends only on the mass pumped, however the steps are cut.
    /// </summary>
    [SkippableFact]
    public void A_step_that_fails_is_cut_and_loses_nothing()
    {
        const double Flux = 1e-3, End = 1.5e5;
        var rock = new Rock { WaterModulus = 1e6, Biot = 1, Permeability = 1e-10 };

        Solution solution = Solve(
            new(Mesh(Geometries.Square(2)), rock, $$"""
                all = { displacement_x = 0, displacement_y = 0, temperature = 300 }
                xmin.water_flux = {{Flux}}
                """, new Point3(0.5, 0.5, 0))
            { Time = $"end = {End}\nsteps = 2\ngrowth = 2" },
            "--", "-snes_max_it", "3");

        Assert.InRange((int)solution.Summary["step_cuts"], 1, 100);
        Assert.Equal([0, End / 3, End], solution.Times, (a, b) => Abs(a - b) < 1e-6);
        Within(Exact, "cut steps", solution.All, "p",
            s => rock.WaterModulus * Log(1 + Flux * s.Time / (Rock.WaterDensity * rock.Porosity)));
        Within(1e-12, "cut steps, water supplied", solution.Balance("water", "supplied"), Flux * End);
    }

    private Problem Column(Rock rock, string conditions) =>
        new(Mesh(Geometries.Rectangle(Width, Height, 2, 6)), rock, $"{Walls}\n{conditions}",
            new(0.3, 1, 0), new(1.2, 5.5, 0), new(2, 10, 0))
        { Gravity = G };
}
