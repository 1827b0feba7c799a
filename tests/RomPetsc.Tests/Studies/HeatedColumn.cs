using System.Globalization;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Studies;

/// <summary>A small case, trained once for all the tests of campaigns and studies.</summary>
public sealed class HeatedColumn : IDisposable
{
    public const string Collection = "Heated column";

    private readonly Scratch scratch = new();

    public HeatedColumn()
    {
        File.Copy(Checkout.Example("column.msh"), scratch["column.msh"]);
        Case = scratch.Write("column.toml", """
            [mesh]
            file = "column.msh"
            [time]
            end = 2.4e7
            steps = 12
            [parameters]
            stiffness = { value = 6e9, range = [4e9, 8e9] }
            k = { value = 3e-20, range = [2e-20, 6e-20], scale = "log" }
            flux = { value = 10, range = [8, 12] }
            [water]
            density = 1000
            bulk_modulus = 2e9
            heat_capacity = 4180
            viscosity = { law = "andrade", a = 2.1e-6, b = 1808.5 }
            thermal_expansion = 1e-4
            [materials.soil]
            young_modulus = "stiffness"
            poisson_ratio = 0.25
            biot_coefficient = 0.9
            thermal_expansion = 1e-5
            permeability = "k"
            porosity = 0.2
            density = 2100
            solid_heat_capacity = 800
            thermal_conductivity = 1.5
            [initial]
            temperature = 293
            pressure = 1e6
            stress = 0
            [boundaries.walls]
            normal_displacement = 0
            [boundaries.top]
            traction = [0, -1e6]
            pressure = 1e6
            heat_flux = "flux"
            [probes]
            near = [0.25, 9]
            deep = [0.25, 7]
            [quantities]
            hottest = { field = "T", probe = "near" }
            overpressure = { field = "p", probe = "deep" }
            start = { field = "T", probe = "near", peak = "min" }
            """);
        new Tool().Run("train", Case, "--out", scratch["model"]).Expect(0);
    }

    public string Case { get; }

    public string Model => scratch["model/model.rom"];

    /// <summary>The rows of a file without quoted commas, each by its columns' names.</summary>
    public static List<Dictionary<string, string>> Rows(string path)
    {
        string[][] lines = [.. File.ReadLines(path).Select(line => line.Split(','))];
        return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary())];
    }

    public static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

    public void Dispose() => scratch.Dispose();
}

[CollectionDefinition(HeatedColumn.Collection)]
public sealed class HeatedColumnTests : ICollectionFixture<HeatedColumn>;
