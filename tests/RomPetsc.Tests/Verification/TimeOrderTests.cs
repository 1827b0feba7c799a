using RomPetsc.Numerics;
using RomPetsc.Tests.Parallel;
using RomPetsc.Tests.Support;
using Xunit.Abstractions;
using static System.Math;

namespace RomPetsc.Tests.Verification;

/// <summary>Each scheme's order on nonlinear cases: log₂ of the fall in the error as the steps are halved.</summary>
public sealed class TimeOrderTests(ITestOutputHelper output) : VerificationTest(output)
{
    /// <summary>At constant strain dq/dt = −3 G A (q/σᵣ)³, so q = q₀/√(1 + 6 G A q₀² t/σᵣ³).</summary>
    [SkippableTheory]
    [InlineData(1)]
    [InlineData(2)]
    public void Creep_relaxes_a_shear_at_the_order_of_the_scheme(int order)
    {
        const double Shear = 1e-3, Rate = 1e-11, End = 2e6;
        var rock = new Rock
        {
            More = $"law = 'norton'\ncreep_rate = {Rate}\ncreep_reference_stress = 1e6\ncreep_exponent = 3\n"
                + "creep_activation_energy = 0",
        };
        var problem = new Problem(Mesh(Geometries.Square(1)), rock, $$"""
            {{Problem.DrainedAndIsothermal}}
            boundary = { displacement_x = "{{Shear}} * y", displacement_y = 0 }
            [quantities]
            crept = { field = "creep_strain", probe = "0" }
            """, new Point3(0.3, 0.4, 0));

        Solution[] runs = Runs(problem, End, order, 20, 40);

        double first = Sqrt(3) * rock.Shear * Shear;
        double last = first / Sqrt(1 + 6 * rock.Shear * Rate * first * first * End / 1e18);
        HasOrder(order, "relaxation, stress", [.. runs.Select(run => Abs(Sqrt(3) * run.Last[0]["total_stress_xy"] / last - 1))]);
        HasOrder(order, "relaxation, creep strain",
            [.. runs.Select(run => Abs(Peak(run, "crept") * 3 * rock.Shear / (first - last) - 1))]);
    }

    /// <summary>
    /// Nothing flows in a sealed sample that is warmed by 160 K, so all error is from the updates of ρ, φ and h.
    /// </summary>
    [SkippableTheory]
    [InlineData(1)]
    [InlineData(2)]
    public void The_internal_variables_converge_at_the_order_of_the_scheme(int order)
    {
        var rock = new Rock { Expansion = 1.4e-5, WaterExpansion = 3e-4, More = "heat_source = 2e4" };
        var problem = new Problem(Mesh(Geometries.Square(1)), rock, """
            xmin.normal_displacement = 0
            ymin.normal_displacement = 0
            [quantities]
            opened = { field = "porosity", probe = "0" }
            """, new Point3(0.3, 0.4, 0));

        // With more steps, the error of second order would be lost in what Newton's method leaves.
        Solution[] runs = Runs(problem, 2e4, order, 1, 2, 4);

        foreach (string field in (string[])["ux", "p", "T"])
            HasOrder(order, $"sealed heating, {field}",
                Differences([.. runs.Select(run => new[] { Change(run.Last[0], field) })]));
        HasOrder(order, "sealed heating, porosity",
            Differences([.. runs.Select(run => new[] { Peak(run, "opened") - rock.Porosity })]));
    }

    /// <summary>Creep, advection, a viscosity that follows the temperature, and prescribed values that change.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_coupled_case_converges_at_the_order_of_the_scheme(int order)
    {
        Results[] runs = [.. new[] { 24, 48, 96 }.Select(steps =>
        {
            string path = Strip.Changed(Scratch, ("steps = 12", $"steps = {steps}\norder = {order}"));
            new Tool().Run("solve", path, "--out", Scratch["out"], "--fields", "0").Expect(0);
            return Results.In(Scratch["out"]);
        })];

        // Each run is read at the same five times, from a third of the way to the end.
        foreach (string field in (string[])[".ux", ".p", ".T", ".effective_stress_xx"])
        {
            HasOrder(order, $"coupled strip, {field[1..]}", Differences([.. runs.Select(run => run.Probes
                .Where(column => column.Key.EndsWith(field, StringComparison.Ordinal))
                .SelectMany(column => Enumerable.Range(2, 5)
                    .Select(sixth => column.Value[sixth * (column.Value.Length - 1) / 6] - column.Value[0])).ToArray())]));
        }
    }

    private static double Peak(Solution run, string quantity) => (double)run.Summary["quantities"][quantity]["value"];

    /// <summary>With no exact solution, the difference between two runs falls as their errors do.</summary>
    private static double[] Differences(double[][] runs) => [.. runs.Zip(runs[1..], (coarse, fine) => Error(coarse.Zip(fine)))];

    /// <summary>The second order splits its first step, so a very short one leaves the others equal.</summary>
    private Solution[] Runs(Problem problem, double end, int order, params int[] steps) =>
    [
        .. from count in steps
           let times = Enumerable.Range(1, count).Select(step => end * step / count).Prepend(1e-6 * end)
           select Solve(problem with { Time = $"times = [{string.Join(", ", times)}]\norder = {order}" }),
    ];

    private void HasOrder(int expected, string what, double[] errors)
    {
        double observed = Log2(errors[0] / errors[1]);
        Print($"order {expected} in time, {what}", $"{errors[0]:0.0e0} {errors[1]:0.0e0}, order {observed:F2}");
        Assert.InRange(observed, expected - 0.15, expected + 0.25);
    }
}
