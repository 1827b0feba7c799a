using RomPetsc.Cases;
using RomPetsc.Input;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Cases;

/// <summary>A small sound case, for tests to change one thing in.</summary>
internal static class CaseText
{
    public const string Sound = """
        [mesh]
        file = "m.msh"
        [time]
        end = 1000
        steps = 10
        [parameters]
        E = { value = 5e9, range = [4e9, 8e9] }
        [water]
        density = 1000
        bulk_modulus = 2e9
        heat_capacity = 4180
        viscosity = 1e-3
        thermal_expansion = { law = "logarithmic", a = 9.52e-5, b = -2.19e-4, offset = 273 }
        [materials.clay]
        young_modulus = "E"
        poisson_ratio = 0.3
        biot_coefficient = 0.8
        thermal_expansion = 1e-5
        permeability = 1e-20
        porosity = 0.2
        density = 2400
        solid_heat_capacity = 800
        thermal_conductivity = 1.5
        [initial]
        temperature = 295
        pressure = 1e6
        [probes]
        wall = [1, 2]
        [boundaries.top]
        heat_flux = 10

        """;

    /// <summary>Replaces each text, which must be there, with the one after it.</summary>
    public static string With(params string[] pairs)
    {
        string text = Sound;
        foreach (string[] pair in pairs.Chunk(2))
        {
            Assert.Contains(pair[0], text);
            text = text.Replace(pair[0], pair[1], StringComparison.Ordinal);
        }
        return text;
    }

    /// <summary>Reads the text from a file, with any table beside it as load.csv.</summary>
    public static CaseDefinition Read(string text, Findings findings = null, string table = null)
    {
        using var scratch = new Scratch();
        if (table is not null)
            scratch.Write("load.csv", table);
        return CaseReader.Read(scratch.Write("case.toml", text), findings ?? new Findings());
    }

    public static IReadOnlyList<Diagnostic> Errors(string text, string table = null) =>
        Assert.Throws<InputException>(() => Read(text, table: table)).Diagnostics;

    public static IReadOnlyList<Diagnostic> Warnings(string text, string table = null)
    {
        var findings = new Findings();
        Read(text, findings, table);
        return findings.Warnings;
    }
}
