using RomPetsc.Numerics;
using Xunit.Abstractions;

namespace RomPetsc.Tests.Verification;

/// <summary>Rock that desaturates, against other programs and closed forms. The air is at zero pressure.</summary>
public sealed class UnsaturatedTests(ITestOutputHelper output) : VerificationTest(output)
{
    private const double Day = 86400, Year = 365.25 * Day;
    private const string Rollers = "xmin.normal_displacement = 0\nxmax.normal_displacement = 0\nymin.normal_displacement = 0\n";
    private const string Confined = "all = { displacement_x = 0, displacement_y = 0 }\n";
    private const string Diffusivity = "vapour_diffusivity = '2.16e-5 * (temperature / 273.15)^1.8'";

    private static readonly Rock Buffer = new() { E = 4e8, Biot = 1, Porosity = 0.4, Permeability = 1e-19, AirPressure = 0 };

    /// <summary>From OpenGeoSys, Tests/Data/RichardsMechanics/LiakopoulosHM, and a solution of it with short steps.</summary>
    [SkippableFact]
    public void Liakopoulos_s_column_drains_as_in_OpenGeoSys()
    {
        var sand = Buffer with
        {
            E = 1.3e6,
            Nu = 0.4,
            Porosity = 0.2975,
            Permeability = 4.5e-13,
            Instead = "density = '2000 * (1 - 0.2975) + 297.5'",
            More = """
                retention = "1 - 1.9722e-11 * suction^2.4279"
                relative_permeability = "1 - 2.207 * (1 - saturation)^1.0121"
                """,
        };
        double[] first = [0.06, .. Repeat(9, 1), .. Repeat(5, 10), 0.94, .. Repeat(3, 10), 30, 100, 80];
        double[] steps =
        [
            .. first, .. Repeat(9, 100), .. Repeat(2, 200), .. Repeat(3, 400), .. Repeat(3, 600), 200, .. Repeat(3, 600),
            .. first, .. Repeat(3, 100),
        ];
        var column = new Problem(Column(1, 40), sand, Rollers + "ymin.pressure = 0", new Point3(0, 1, 0))
        {
            Gravity = 9.81,
            Stress = "'equilibrium'",
            More = Quantity("outflow", "darcy_flux_y", "ymin", "min"),
        };

        Solution given = Solve(column with { Time = Times(steps) });
        Solution chosen = Solve(column with { Time = "times = [300, 1200, 7200]\ntolerance = 1e-3" });

        Matches("OGS", given, [300, 7200], [-4107.8, -9171.7], [0.988293, 0.917703], [-5.4085e-4, -1.54702e-3]);
        Matches("short steps", chosen, [300, 1200, 7200], [-4155, -6414, -9233], [0.98796, 0.96547, 0.91636],
            [-5.496e-4, -1.0144e-3, -1.5581e-3]);

        void Matches(string what, Solution solution, double[] times, double[] p, double[] saturation, double[] uy)
        {
            Sample[] top = [.. times.Select(time => solution.At(time)[0])];
            Each(Percent, $"U1, {what}", top, "p", p);
            Each(Percent, $"U1, {what}", top, "uy", uy);
            Within(Percent, $"U1, {what}, 1 − S", top.Zip(saturation).Max(
                each => Math.Abs(1.9722e-11 * Math.Pow(-each.First["p"], 2.4279) / (1 - each.Second) - 1)));
        }
    }

    /// <summary>From OpenGeoSys, Tests/Data/ThermoRichardsMechanics/CTF1, after Villar's experiment.</summary>
    [SkippableFact]
    public void Vapour_dries_heated_bentonite_as_in_OpenGeoSys()
    {
        var bentonite = Buffer with
        {
            Biot = 0.44,
            Porosity = 0.44,
            WaterModulus = double.PositiveInfinity,
            Instead = """
                permeability = "1e-11 * (0.56 / (1 - 0.44 * exp(-7 * saturation)))^2 * exp(-7 * saturation)^3"
                density = 2090
                solid_heat_capacity = "732.5 + 1.38 * (temperature - 273.15)"
                thermal_conductivity = "0.5 + 0.78 * saturation"
                """,
            More = $$"""
                retention = { law = "van_genuchten", entry_pressure = 18e6, n = "1 / 0.62" }
                relative_permeability = "saturation^12"
                {{Diffusivity}}
                latent_heat = false
                """,
        };
        double[] days =
            [1e-4, 1.8432e-4, 7.1568e-4, 4.29408e-3, 0.0147059, 0.03, 0.05, .. Repeat(9, 0.1), 0.5, 0.5, .. Repeat(12, 1)];

        Sample[] last = Solve(new(
            Column(0.1, 200), bentonite, Confined + "ymin.temperature = 393\nymax.temperature = 303",
            Along(0, 0.02, 0.04, 0.06, 0.08, 0.1))
        { Time = Times(days.Select(each => each * Day)), Pressure = "-75e6", Temperature = "303" }).Last;

        double[] saturations = [0.16338, 0.2279, 0.3599, 0.4838, 0.5574, 0.59722];
        Within(0.005, "U2, S", last.Zip(saturations).Max(
            each => Math.Abs(Math.Pow(1 + Math.Pow(-each.First["p"] / 18e6, 1 / 0.62), -0.38) - each.Second)));
        Each(2 * Percent, "U2", [last[0], last[^1]], "p", -344.71e6, -34.705e6);
        double[] kelvin = [393, 370.84, 350.99, 333.75, 318.01, 303];
        Within(0.3, "U2, K", last.Zip(kelvin).Max(each => Math.Abs(each.First["T"] - each.Second)));
    }

    /// <summary>Computed with Code_Aster 18.1.8, LIQU_GAZ_ATM.</summary>
    [SkippableFact]
    public void A_claystone_column_dries_as_in_Code_Aster()
    {
        var clay = new Rock
        {
            Biot = 0.75,
            Permeability = 2e-20,
            WaterModulus = 2.2e9,
            AirPressure = 0,
            More = "retention = { law = 'van_genuchten', entry_pressure = 15e6, n = 1.5 }\neffective_stress = 'incremental'",
        };
        double[] times = [3 * Day, 10 * Day, 30 * Day, 100 * Day];

        Solution solution = Solve(new(
            Column(0.2, 400), clay,
            Rollers + "ymax.pressure = '-2e6 - 38e6 * (1 - exp(-t / 86400))'\nall.temperature = 300",
            Along(0, 0.1, 0.15, 0.18, 0.2))
        { Time = $"times = [{string.Join(", ", times)}]\ntolerance = 1e-3", Pressure = "-2e6" });

        Table("U3", solution, times,
            (0, "p", 1e6, [-2.0001, -2.1037, -3.0968, -6.0353]), (1, "p", 1e6, [-2.0813, -2.8047, -4.4361, -7.8531]),
            (2, "p", 1e6, [-2.9394, -4.8335, -7.4397, -11.699]), (3, "p", 1e6, [-5.9939, -9.4569, -13.28, -18.557]),
            (1, "uy", 1e-6, [-0.14747, -3.3222, -16.349, -48.765]), (4, "uy", 1e-6, [-28.682, -54.654, -94.929, -167.36]),
            (2, "total_stress_xx", 1e6, [0.39397, 1.1726, 2.206, 3.7969]));
        Within(Percent, "U3, water", solution.Balance("water", "stored") / 0.002, -3.7925);
    }

    /// <inheritdoc cref="A_claystone_column_dries_as_in_Code_Aster"/>
    [SkippableFact]
    public void A_heated_buffer_takes_up_water_as_in_Code_Aster()
    {
        const string Common = "relative_permeability = 'saturation^3'\neffective_stress = 'incremental'\n";
        var granite = new Rock
        {
            E = 4e10,
            Nu = 0.25,
            Biot = 0.6,
            Porosity = 0.01,
            Permeability = 1e-18,
            Expansion = 8e-6,
            ThermalConductivity = 3,
            Instead = "density = 2650",
            WaterModulus = 2.2e9,
            WaterExpansion = 1.3e-4,
            WaterViscosity = "{ law = 'andrade', a = 2.1e-6, b = 1808.5 }",
            AirPressure = 0,
            More = Common + "retention = { law = 'van_genuchten', entry_pressure = 2e6, n = 2 }",
        };

        // Code_Aster's density of 1830 is that at the initial saturation.
        const string Pressure = "-20e6 + 22e6 * min(1, max(0, (x - 1.05) / 0.1))";
        var buffer = Buffer with
        {
            Permeability = 4e-21,
            Expansion = 1e-5,
            GrainHeatCapacity = 900,
            Instead = $"""
                density = "1830 + 400 * (1 - (1 + (max(0, -({Pressure})) / 7e6)^1.5)^(-1 / 3))"
                thermal_conductivity = "0.5 + 0.8 * saturation"
                """,
        };
        string mesh = Mesh("""
            Point(1) = {0.45, 0, 0}; Point(2) = {1.05, 0, 0}; Point(3) = {1.15, 0, 0}; Point(4) = {20, 0, 0};
            Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4};
            Transfinite Curve{1} = 121; Transfinite Curve{2} = 41; Transfinite Curve{3} = 81 Using Progression 1.07;
            a[] = Extrude {0, 0.05, 0} { Curve{1:3}; Layers{1}; Recombine; };
            Physical Surface("buffer") = {a[1], a[5]}; Physical Surface("granite") = {a[9]};
            """);
        double[] times = [0.1 * Year, 0.5 * Year, 2 * Year, 5 * Year, 20 * Year];

        Solution solution = Solve(new(mesh, granite, Rollers + """
            ymax.normal_displacement = 0
            xmin.temperature = "293 + 70 * (1 - exp(-t / 864000))"
            xmax.temperature = 293
            xmax.pressure = 2e6
            """, [.. ((double[])[0.45, 0.8, 1.15, 2]).Select(r => new Point3(r, 0, 0))])
        {
            Axisymmetric = true,
            Time = $"times = [{string.Join(", ", times)}]\ntolerance = 1e-3",
            Pressure = Pressure,
            Temperature = "293",
            More = buffer.Table("buffer", Common + "retention = { law = 'van_genuchten', entry_pressure = 7e6, n = 1.5 }"),
        });

        Table("U4", solution, times,
            (0, "p", 1e6, [-18.779, -18.552, -18.003, -13.837, 1.9995]),
            (1, "p", 1e6, [-19.218, -18.814, -14.687, -7.2397, 1.9998]),
            (2, "p", 1e6, [0.56094, 0.88235, 1.393, 1.6279, 2.0001]), (3, "p", 1e6, [0.86919, 1.0843, 1.4928, 1.6837, 2.0001]),
            (1, "T", 1, [329.19, 336.36, 339.46, 341.34, 344.49]), (2, "T", 1, [310.51, 320.82, 326.8, 329.76, 332.81]),
            (1, "ux", 1e-6, [10.999, -588.32, -1637.7, -1348.2, 1031.2]),
            (1, "total_stress_xx", 1e6, [-1.0266, -2.2184, -4.8143, -8.2276, -15.841]),
            (1, "total_stress_yy", 1e6, [-0.89547, -1.677, -4.3911, -8.8011, -16.558]));
        Within(1e-4, "U4, the water's balance", solution.Balance("water", "relative_error"));
    }

    /// <summary>From S₀ to S, confined rock gains P (S − S₀)/(1 − S₀), and b times the change of what its pores carry.</summary>
    [SkippableTheory]
    [InlineData("bishop", 0.8 * -2e7 + 0.6 * 4e7, 1e6 + 0.6 * 4e7)]
    [InlineData("incremental", 0.7 * 2e7, 1e6 + 0.8 * 4e7)]
    [InlineData("net", 0, 1e6)]
    public void Confined_rock_gains_its_swelling_pressure(string form, double carriedHalfway, double carriedAtEnd)
    {
        var rock = Buffer with
        {
            Biot = 0.5,
            More = $$"""
                retention = "max(0.1, 1 - suction / 1e8)"
                relative_permeability = 1
                effective_stress = "{{form}}"
                swelling_pressure = 5e6
                initial = { saturation = 0.6 }
                """,
        };

        Solution solution = Solve(new(Column(0.01, 2), rock, Rollers + """
            ymax.normal_displacement = 0
            ymax.pressure = { table = [[0, -4e7], [1e12, -2e7], [2e12, 0], [3e12, 1e6]] }
            ymax.temperature = 300
            """, Along(0))
        { Time = "times = [1e12, 2e12, 3e12]" });

        Within(Exact, $"swelling, {form}, initial p", solution.All[0]["p"], -4e7);
        Each(Exact, $"swelling, {form}", [solution.All[1], solution.All[3]], "total_stress_xx",
            -2.5e6 - 0.5 * carriedHalfway, -5e6 - 0.5 * carriedAtEnd);
    }

    /// <summary>
    /// Gardner (1958): with k_r = exp(−s/a) and rain at r times the saturated flux, k_r = r + (1 − r) exp(−ρ g y/a) above the
    /// water table. Negative rain is evaporation.
    /// </summary>
    [SkippableTheory]
    [InlineData(0.2)]
    [InlineData(-0.1)]
    public void Steady_flow_through_a_column_follows_Gardner(double rain)
    {
        var soil = Buffer with
        {
            Permeability = 1e-13,
            More = "retention = '0.2 + 0.8 * exp(-suction / 1e4)'\nrelative_permeability = 'exp(-suction / 1e4)'",
        };

        Solution solution = Solve(new(
            Column(2, 100), soil,
            Confined + $"ymin.pressure = 0\nymax.water_flux = {rain * 1e-13 * 1e9 * 9.81}\nymin.temperature = 300",
            Along(0.5, 1, 2))
        { Gravity = 9.81, Pressure = "-9810 * y", Time = "times = [1e4, 1e5, 1e6, 1e7, 1e9, 1e12]" });

        Within(1e-3, $"Gardner, rain {rain}", solution.Last, "p",
            at => 1e4 * Math.Log(rain + (1 - rain) * Math.Exp(-0.981 * at.At.Y)));
    }

    /// <summary>
    /// In a steady heat pipe whose liquid returns freely, S is uniform. The heat flux is the integral, over the temperatures of
    /// its ends, of Λ + L φ (1 − S) D dρ_v/dT, divided by its length.
    /// </summary>
    [SkippableTheory]
    [InlineData(true)]
    [InlineData(false)]
    public void Vapour_carries_its_latent_heat(bool latent)
    {
        var rock = Buffer with
        {
            Permeability = 1e-13,
            ThermalConductivity = 0.5,
            More = $"""
                retention = "exp(-suction / 1e6)"
                relative_permeability = 1
                vapour_diffusivity = 3e-5
                latent_heat = {(latent ? "true" : "false")}
                """,
        };
        static double Density(double kelvin) => 1e-3 * Math.Exp(19.819 - 4975.9 / kelvin - 1e6 / (461.5e3 * kelvin));
        double carried = Enumerable.Range(0, 500).Select(part => 310 + 0.1 * part).Sum(kelvin =>
            (2.501e6 - 2369.2 * (kelvin + 0.05 - 273.15)) * 0.4 * (1 - Math.Exp(-1)) * 3e-5
                * (Density(kelvin + 0.1) - Density(kelvin)));

        Solution solution = Solve(new(Column(0.1, 40), rock, Confined + """
            ymin = { temperature = 310, pressure = -1e6 }
            ymax.temperature = 360
            """, Along(0.05))
        {
            Pressure = "-1e6",
            Temperature = "310 + 500 * y",
            Time = "times = [1e5, 1e7]",
            More = Quantity("heat", "heat_outflow", "ymin"),
        });

        Within(1e-3, $"heat pipe, latent heat {latent}",
            solution.Quantity("heat") / 0.001, (0.5 * 50 + (latent ? carried : 0)) / 0.1);
    }

    [SkippableFact]
    public void A_humidity_at_a_wall_prescribes_Kelvin_s_suction()
    {
        var rock = new Rock { More = "retention = { law = 'van_genuchten', entry_pressure = 15e6, n = 1.5 }" };

        Solution solution = Solve(new(
            Column(0.1, 10), rock, Rollers + "ymax = { relative_humidity = 0.8, temperature = 290 }", Along(0))
        {
            Time = "times = [1e5, 1e7, 1e9, 1e12, 1e15]",
            Pressure = "1e6",
            More = Quantity("humidity", "relative_humidity", "ymax", "min") + Quantity("suction", "suction", "ymax")
                + Quantity("saturation", "saturation", "ymax", "min"),
        });

        double suction = -1000 * 461.5 * 290 * Math.Log(0.8);
        Within(Exact, "Kelvin, p", solution.Last[0]["p"], 101325 - suction);
        Within(Exact, "Kelvin, suction", solution.Quantity("suction"), suction);
        Within(Exact, "Kelvin, humidity", solution.Quantity("humidity"), 0.8);
        Within(Exact, "Kelvin, saturation",
            solution.Quantity("saturation"), Math.Pow(1 + Math.Pow(suction / 15e6, 1.5), -1.0 / 3));
    }

    /// <summary>For van Genuchten's n = 2 the integral of S ds is P asinh(s/P), also when the suction jumps.</summary>
    [SkippableTheory]
    [InlineData(2e6, 1e6, -1e8)]
    [InlineData(1e4, -1e8, 1e5)]
    [InlineData(2e6, -1e5, -3e7)]
    public void The_incremental_stress_is_kept_across_a_jump_in_suction(double entry, double before, double after)
    {
        var rock = Buffer with
        {
            More = $"retention = {{ law = 'van_genuchten', entry_pressure = {entry}, n = 2 }}\neffective_stress = 'incremental'",
        };

        Solution solution = Solve(new(
            Column(0.01, 2), rock, $"all = {{ displacement_x = 0, displacement_y = 0, pressure = {after}, temperature = 300 }}",
            Along(0))
        { Time = "times = [1]", Pressure = $"{before}" });

        Within(2e-5, "incremental stress", solution.Last[0]["total_stress_xx"], Carried(before) - Carried(after));

        double Carried(double pressure) => pressure > 0 ? pressure : entry * Math.Asinh(pressure / entry);
    }

    /// <summary>The vertical stress carries the grains and only the water that is there.</summary>
    [SkippableTheory]
    [InlineData("bishop")]
    [InlineData("incremental")]
    public void A_column_above_its_water_table_stays_at_rest_under_its_own_weight(string form)
    {
        var soil = Buffer with
        {
            Permeability = 1e-13,
            More = $"""
                retention = "1 - suction / 2e5"
                relative_permeability = "saturation^3"
                effective_stress = "{form}"
                {Diffusivity}
                """,
        };

        Solution solution = Solve(new(Column(10, 20), soil, Rollers + "ymin.pressure = 0", Along(0, 10))
        { Gravity = 10, Pressure = "-1e4 * y", Stress = "'equilibrium'", Time = "times = [1e4, 1e8]" });

        Within(1e-3, $"weight, {form}", solution.Last[0]["total_stress_yy"], -10 * 10 * (2400 - 400 * 0.25));
        Within(1e-9, $"rest, {form}, p", solution.Last[1]["p"], -1e5);
        Within(1e-12, $"rest, {form}, m", Math.Abs(solution.Last[1]["uy"]));
    }

    private static IEnumerable<double> Repeat(int count, double step) => Enumerable.Repeat(step, count);

    private static Point3[] Along(params double[] heights) => [.. heights.Select(y => new Point3(0, y, 0))];

    private static string Quantity(string name, string field, string group, string peak = "max") =>
        $"[quantities.{name}]\nfield = '{field}'\ngroup = '{group}'\npeak = '{peak}'\n";

    private static string Times(IEnumerable<double> steps)
    {
        double time = 0;
        return $"times = [{string.Join(", ", steps.Select(step => time += step))}]";
    }

    /// <summary>It is a hundredth as wide as it is high.</summary>
    private string Column(double height, int cells) =>
        Mesh(Geometries.Rectangle(height / 100, height, 1, cells) + Geometries.Quadrilaterals);

    /// <summary>Each column is judged against its largest change since t = 0.</summary>
    private void Table(
        string what, Solution solution, double[] times, params (int Probe, string Output, double Unit, double[] Values)[] columns)
    {
        foreach (var (probe, name, unit, values) in columns)
        {
            double start = solution.All[probe][name];
            Within(Percent, $"{what}, {name} at {solution.All[probe].At}", Error(
                times.Zip(values, (time, value) => (solution.At(time)[probe][name] - start, unit * value - start))));
        }
    }
}
