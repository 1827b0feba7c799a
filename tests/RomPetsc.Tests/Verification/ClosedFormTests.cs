using RomPetsc.Tests.Support;
using Xunit.Abstractions;
using static System.Math;

namespace RomPetsc.Tests.Verification;

/// <summary>The classical solutions of consolidation and heating.</summary>
public sealed class ClosedFormTests(ITestOutputHelper output) : VerificationTest(output)
{
    [SkippableTheory]
    [InlineData("column")]
    [InlineData("sphere")]
    public void The_example_meets_its_closed_form(string name)
    {
        string example = Checkout.Example(name + ".toml");
        new Tool().Run("solve", example, "--out", Scratch["results"], "--fields", "0", "--threads", "1").Expect(0);

        string script = Path.Combine(Checkout.Root, "benchmarks/peer/closed_forms.py");
        Print(name, Python.Run("scipy", script, name, example, Scratch["results/probes.csv"]).Expect(0).Output.Trim());
    }

    [SkippableFact]
    public void Mandels_sample_first_gains_pressure_and_then_drains()
    {
        var rock = new Rock { E = 1.8e9, Nu = 0.2, Biot = 0.6, Porosity = 0.1, WaterModulus = 8e9, Permeability = 1.5e-18 };
        const double Undrained = 0.372627, Skempton = 1.048035, Diffusivity = 3.821656e-6;
        const double Load = 1e4, Height = 0.25, End = 1.5e5;
        const int Steps = 200;
        double[] roots = [.. Enumerable.Range(0, 100).Select(
            n => Bisect(w => Tan(w) - w * (1 - rock.Nu) / (Undrained - rock.Nu), n * PI + 1e-6, (n + 0.5) * PI))];
        double Series(double t, Func<double, double> shape) =>
            roots.Sum(w => Sin(w) * shape(w) * Exp(-w * w * Diffusivity * t) / (w - Sin(w) * Cos(w)));
        double Platen(double t) => Load * Height / rock.Shear * ((1 - Undrained) * Series(t, Cos) - (1 - rock.Nu) / 2);
        var motion = Enumerable.Range(0, Steps + 1).Select(step => End * step / Steps)
            .Select(t => $"[{t}, {(t > 0 ? Platen(t) : 0)}]");

        Solution solution = Solve(new(Mesh(Geometries.Rectangle(1, Height, 12, 2)), rock, $$"""
            xmin.displacement_x = 0
            ymin.displacement_y = 0
            xmax.pressure = 0
            ymax.displacement_y = { table = [{{string.Join(", ", motion)}}] }
            """, new(0, 0.1, 0), new(0.45, 0.2, 0), new(0.8, 0.05, 0))
        { Order = 3, Time = $"end = {End}\nsteps = {Steps}" });

        double undrainedPressure = Load * Skempton * (1 + Undrained) / 3;
        Within(Percent, "Mandel", solution.From(End / 10), "p",
            s => 2 * undrainedPressure * Series(s.Time, w => Cos(w * s.At.X) - Cos(w)));
        Assert.InRange(solution.All.Where(s => s.At.X == 0).Max(s => s["p"]) / undrainedPressure, 1.02, 1.1);
    }

    [SkippableFact]
    public void A_sealed_sample_gains_pressure_as_it_warms()
    {
        const double Heat = 1e6;
        var rock = new Rock { Expansion = 1.4e-5, WaterExpansion = 1.3e-4, More = $"heat_source = {Heat / 100}" };

        Solution solution = Solve(new(Mesh(Geometries.Cube(1), "-3"), rock, """
            xmin.normal_displacement = 0
            ymin.normal_displacement = 0
            zmin.normal_displacement = 0
            """, Problem.Scatter(2, 3))
        { Dimension = 3, Time = "end = 100\nsteps = 4" });

        // For each kelvin: the pressure, the dilation, and the heat taken up.
        double pressure = 3 * rock.Porosity * (rock.WaterExpansion - rock.Expansion)
            / (rock.Biot * rock.Biot / rock.Bulk + rock.Storage);
        double dilation = 3 * rock.Expansion + rock.Biot * pressure / rock.Bulk;
        double mixture = (rock.Biot - rock.Porosity) * rock.Expansion + rock.Porosity * rock.WaterExpansion;
        double capacity = rock.HeatCapacity
            + 3 * Problem.Kelvin * (rock.Expansion * rock.Bulk * (dilation - 3 * rock.Expansion) - mixture * pressure);
        Within(Percent, "undrained heating", solution.All, "p", s => pressure * Change(s, "T"));
        Within(Percent, "undrained heating", solution.All, "uz", s => dilation / 3 * s.At.Z * Change(s, "T"));

        // Pressure and strain take up about 0.5 % of the heat, so this limit must be finer.
        Within(Exact, "undrained heating", solution.All, "T", s => Heat * s.Time / 100 / capacity);
        Within(Exact, "undrained heating, energy stored", solution.Balance("energy", "stored"), Heat);
    }
}
