using RomPetsc.Numerics;
using Xunit.Abstractions;
using static System.Math;

namespace RomPetsc.Tests.Verification;

/// <summary>An order is log₂ of the fall in the root mean square error at the probes as cells or steps are halved.</summary>
public sealed class ConvergenceTests(ITestOutputHelper output) : VerificationTest(output)
{
    /// <summary>
    /// Steady p and T are multiples of the harmonic f = exp(kx) sin ky, and u is a multiple of ∇(x f). Linear p and T load the
    /// rock with an error of second order, which is then all that a quadratic u can reach.
    /// </summary>
    [SkippableTheory]
    [InlineData(2, 2, 2)]
    [InlineData(3, 3, 4)]
    public void Smaller_cells_reduce_the_error_at_the_order_of_the_elements(int order, int ofScalars, int ofDisplacement)
    {
        const double K = 3, Pressure = 50, Warming = 1e-3;
        var rock = new Rock { Expansion = 1e-5 };
        double amplitude = (rock.Biot * Pressure + 3 * rock.Bulk * rock.Expansion * Warming) / (2 * K * rock.Oedometric);
        string f = $"exp({K} * x) * sin({K} * y)";
        string conditions = $"""
            [boundaries.boundary]
            pressure = "{Pressure} * {f}"
            temperature = "300 + {Warming} * {f}"
            displacement_x = "{amplitude} * (1 + {K} * x) * {f}"
            displacement_y = "{amplitude * K} * x * exp({K} * x) * cos({K} * y)"
            """;

        Solution[] runs = [.. new[] { 8, 16 }.Select(
            cells => Solve(new(Mesh(Geometries.Square(cells)), rock, conditions, Problem.Scatter(400, 2)) { Order = order }))];

        static double F(Sample s) => Exp(K * s.At.X) * Sin(K * s.At.Y);
        string what = $"space, order {order}";
        HasOrder(ofScalars, what, runs, "p", s => Pressure * F(s));
        HasOrder(ofScalars, what, runs, "T", s => Warming * F(s));
        HasOrder(ofDisplacement, what, runs, "ux", s => amplitude * (1 + K * s.At.X) * F(s));
        HasOrder(ofScalars, what, runs, "total_stress_xy",
            s => 2 * rock.Shear * amplitude * K * (1 + K * s.At.X) * Exp(K * s.At.X) * Cos(K * s.At.Y));
    }

    /// <summary>A cosine of pressure and one of temperature fade in a sealed, insulated column with a free end.</summary>
    [SkippableFact]
    public void Shorter_steps_reduce_the_error_at_first_order()
    {
        var rock = new Rock { Permeability = 2e-19 };
        var problem = new Problem(Mesh(Geometries.Rectangle(1, 0.1, 16, 1)), rock, """
            xmin.normal_displacement = 0
            ymin.normal_displacement = 0
            ymax.normal_displacement = 0
            """, new Point3(0.125, 0.05, 0), new(0.75, 0.05, 0))
        { Order = 3, Pressure = "1000 * cos(pi * x)", Temperature = "300 + cos(pi * x)" };

        Solution[] runs = [.. new[] { 20, 40 }.Select(steps => Solve(problem with { Time = $"end = 1e5\nsteps = {steps}" }))];

        double PressureLeft(Sample s) => Exp(-PI * PI * rock.Mobility / rock.ColumnStorage * s.Time);
        HasOrder(1, "time", runs, "p", s => 1000 * Cos(PI * s.At.X) * PressureLeft(s));
        HasOrder(1, "time", runs, "T", s => Cos(PI * s.At.X) * Exp(-PI * PI * Rock.Conductivity / rock.HeatCapacity * s.Time));
        HasOrder(1, "time", runs, "ux", s => rock.Biot / rock.Oedometric * 1000 * Sin(PI * s.At.X) / PI * (PressureLeft(s) - 1));
    }

    private void HasOrder(int expected, string what, Solution[] runs, string output, Func<Sample, double> exact)
    {
        double[] errors = [.. runs.Select(
            run => Sqrt(run.Last.Sum(s => Pow(Change(s, output) - exact(s), 2)) / run.Last.Sum(s => Pow(exact(s), 2))))];
        double observed = Log2(errors[^2] / errors[^1]);
        Print($"{what}, {output}", $"{string.Join(' ', errors.Select(error => $"{error:0.0e0}"))}, order {observed:F2}");
        Assert.True(observed > 0.9 * expected, $"{what}: {output} converges at order {observed:F2}, not {expected}.");
    }
}
