using System.Globalization;
using RomPetsc.Numerics;
using RomPetsc.Physics.Rock;
using RomPetsc.Tests.Support;
using Xunit.Abstractions;
using static System.Math;

namespace RomPetsc.Tests.Verification;

/// <summary>Water by IAPWS-IF97, against that release's check values and the scientific formulation, IAPWS-95.</summary>
public sealed class IapwsTests(ITestOutputHelper output) : VerificationTest(output)
{
    [Theory]
    [InlineData(300, 3e6, 0.100215168e-2, 4173.01218)]
    [InlineData(300, 80e6, 0.971180894e-3, 4010.08987)]
    [InlineData(500, 3e6, 0.120241800e-2, 4655.80682)]
    public void The_formulas_give_the_values_of_their_release(double kelvin, double pressure, double volume, double heatCapacity)
    {
        Water water = Water.ByIapws(kelvin, pressure);

        Within(1e-8, "IF97, volume", 1 / water.Density, volume);
        Within(1e-8, "IF97, specific heat", water.HeatCapacity, heatCapacity);
    }

    /// <summary>The table was evaluated with the Python package iapws. Its expansion is volumetric.</summary>
    [Fact]
    public void The_properties_agree_with_IAPWS_95()
    {
        double[][] rows =
        [
            .. File.ReadLines(Path.Combine(Checkout.Root, "tests", "reference", "water-iapws95.csv")).Skip(1)
                .Select(line => Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture))),
        ];
        (string Name, double Limit, Func<Water, double> Of)[] columns =
        [
            ("density", 1e-4, water => water.Density), ("viscosity", 1e-3, water => water.Viscosity.A),
            ("expansion", Percent, water => 3 * water.Expansion.B), ("bulk modulus", Percent, water => water.BulkModulus),
            ("specific heat", 2e-3, water => water.HeatCapacity),
        ];

        Assert.Equal(74, rows.Length);
        foreach (var (index, (name, limit, of)) in columns.Index())
            Within(limit, $"W1, {name}", rows.Max(row => Abs(of(Water.ByIapws(row[0], row[1])) / row[2 + index] - 1)));
    }

    /// <summary>The pores keep their volume. The first step warms so little that p follows the initial slopes.</summary>
    [SkippableFact]
    public void Heating_at_constant_volume()
    {
        Rock rock = Rock.Claystone with { Biot = Rock.Claystone.Porosity, HasIapwsWater = true };

        Sample[] samples = Solve(new(
            Mesh(Geometries.Square(1)), rock, "all = { displacement_x = 0, displacement_y = 0, temperature = '293.15 + t' }",
            new Point3(0.3, 0.6, 0))
        { Pressure = "1e6", Temperature = "293.15", Time = "times = [1e-6, 5, 10, 15, 20]" }).All;

        Each(5e-3, "W2", samples[2..], "p", 3.59615e6, 6.80948e6, 10.5976e6, 14.9203e6);
        Water start = Water.ByIapws(293.15, 1e6);
        Within(Exact, "W2, first step", samples[1]["p"] - 1e6, 3e-6 * start.Expansion.B * start.BulkModulus);
    }
}
