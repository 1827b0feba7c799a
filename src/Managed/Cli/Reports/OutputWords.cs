using RomPetsc.Cases;
using RomPetsc.Physics;

namespace RomPetsc.Cli.Reports;

/// <summary>Outputs and quantities as a reader who has not seen the case file needs them named.</summary>
internal static class OutputWords
{
    public const string Conventions =
        "Displacements count from t = 0, or from when a material was placed. Pressures, temperatures and stresses are absolute. "
        + "Tension is positive, and the effective stress is the total one plus what the pores carry.";

    /// <summary>Of one of the <see cref="PointOutputs"/>, as a sentence would begin with it.</summary>
    public static string Title(int output) => output switch
    {
        < PointOutputs.Pressure => $"Displacement {PointOutputs.Names[output]}",
        PointOutputs.Pressure => "Pore pressure",
        PointOutputs.Temperature => "Temperature",
        PointOutputs.TotalStressMax => "Largest total stress",
        PointOutputs.EffectiveStressMax => "Largest effective stress",
        _ => PointOutputs.Names[output].Replace('_', ' ') is var name ? char.ToUpperInvariant(name[0]) + name[1..] : "",
    };

    public static string Definition(QuantityOfInterest quantity, CaseDefinition definition)
    {
        string what = quantity switch
        {
            { Outflow.Field: Field.Pressure } => "the rate at which water leaves",
            { Outflow: not null } => "the rate at which heat is conducted out",
            { Formula: not null } => $"the formula {quantity.Watched}",
            { Output: PointOutputs.TotalStressMax } => "the most tensile principal total stress",
            { Output: PointOutputs.EffectiveStressMax } => "the most tensile principal effective stress",
            _ => $"the {Title(quantity.Output).ToLowerInvariant().Replace("darcy", "Darcy", StringComparison.Ordinal)}",
        };
        string where = quantity switch
        {
            { Probe: { } probe } => $"{what} at the probe '{definition.Probes[probe].Name}'",
            { Outflow: not null } => $"{what} through '{quantity.Group}'",
            { Over: { } over } =>
                $"the {over.Name} of {what} over the {(over.IsOverFacets ? "facets" : "cells")} of '{quantity.Group}'",
            _ => $"{what} at any node of '{quantity.Group}'",
        };
        string when = quantity is { From: null, Until: null } ? " in the whole run"
            : Bound("from", quantity.From) + Bound("until", quantity.Until);
        return $"The {(quantity.Lowest ? "lowest" : "highest")} value of {where},{when}.";

        static string Bound(string word, Formula? time) => time is null ? ""
            : $" {word} t = " + (time.ParametersUsed.Any() ? $"{time.Text} (in s)" : DisplayUnit.Show(time.Evaluate([]), "s", 6));
    }

    /// <summary>That of the files, which is SI.</summary>
    public static string Unit(QuantityOfInterest quantity, CaseDefinition definition, int dimension)
    {
        bool isTotal = quantity.Outflow is not null || quantity.Over is { IsMean: false };
        string unit = quantity.Formula is not null
            ? "that of the formula" + (isTotal ? $", times {quantity.Over!.UnitOf("")}" : "")
            : quantity.Unit.Length == 0 ? "none" : quantity.Unit;
        return !isTotal || dimension == 3 ? unit
            : unit + (definition.Mesh.Axisymmetric ? ", for the whole ring" : ", for each metre of thickness");
    }
}
