using RomPetsc.Numerics;
using Xunit.Abstractions;
using static System.Math;

namespace RomPetsc.Tests.Verification;

/// <summary>Water enters a strip 10 K warmer than the rock, and flows along it until the temperature is steady.</summary>
public sealed class AdvectionTests(ITestOutputHelper output) : VerificationTest(output)
{
    private const double Peclet = 5, Warming = 10, Width = 0.1;
    private const double MassFlux = Peclet * Rock.Conductivity / Rock.WaterHeatCapacity;
    private static readonly Rock Sand = new() { Permeability = 1e-11 };
    private static readonly double PressureDrop = MassFlux / (Rock.WaterDensity * Sand.Mobility);

    [SkippableFact]
    public void A_held_outlet_gives_an_exponential_profile() =>
        Within(Percent, "advection, outlet held", Flush("pressure = 0, temperature = 300").Last, "T",
            s => Warming * (1 - (Exp(Peclet * s.At.X) - 1) / (Exp(Peclet) - 1)));

    [SkippableTheory]
    [InlineData("pressure")]
    [InlineData("water_flux")]
    public void Water_takes_its_enthalpy_through_an_insulated_outlet(string key)
    {
        Solution solution = Flush($"{key} = {(key == "pressure" ? 0 : -MassFlux)}");

        string what = $"advection, insulated outlet with {key}";
        Within(Exact, what, solution.Last, "T", _ => Warming);
        Within(Exact, what, solution.Last, "p", s => PressureDrop * (1 - s.At.X));
        foreach (string term in new[] { "stored", "exchanged" })
            Within(Exact, $"{what}, energy {term}", solution.Balance("energy", term), Sand.HeatCapacity * Warming * Width);
    }

    [SkippableFact]
    public void Water_takes_its_enthalpy_through_a_leaking_outlet()
    {
        // The wall resists as much as the strip, so the same flux needs twice the drop in pressure.
        Solution solution = Flush($"leakage = {{ coefficient = {MassFlux / PressureDrop}, pressure = {-PressureDrop} }}");

        const string What = "advection, leaking outlet";
        Within(Exact, What, solution.Last, "T", _ => Warming);
        Within(Exact, What, solution.Last, "p", s => PressureDrop * (1 - s.At.X));
        foreach (string term in new[] { "stored", "exchanged" })
            Within(Exact, $"{What}, energy {term}", solution.Balance("energy", term), Sand.HeatCapacity * Warming * Width);
    }

    [SkippableFact]
    public void A_heat_flux_at_the_outlet_is_conduction_alone()
    {
        const double Inflow = -60;

        Within(Percent, "advection, cooled outlet", Flush($"pressure = 0, heat_flux = {Inflow}").Last, "T",
            s => Warming + Inflow / (Rock.Conductivity * Peclet) * (Exp(Peclet * s.At.X) - 1) * Exp(-Peclet));
    }

    [SkippableFact]
    public void The_steady_state_does_not_depend_on_the_initial_temperature()
    {
        Solution solution = Flush("pressure = 0, temperature = 300", initialSlope: -Warming);

        Within(Percent, "advection, initial gradient", solution.Last, "T",
            s => Warming * (1 - (Exp(Peclet * s.At.X) - 1) / (Exp(Peclet) - 1)));
    }

    private Solution Flush(string outlet, double initialSlope = 0) => Solve(new(
        Mesh(Geometries.Rectangle(1, Width, 16, 2)), Sand, $$"""
        boundary.normal_displacement = 0
        xmin = { pressure = {{PressureDrop}}, temperature = {{Problem.Kelvin + Warming}} }
        xmax = { {{outlet}} }
        """, [.. Enumerable.Range(0, 11).Select(tenth => new Point3(tenth / 10.0, 0.03, 0))])
    { Order = 3, Time = "end = 5e6\nsteps = 20", Temperature = $"{Problem.Kelvin} + {initialSlope} * x" });
}
