using RomPetsc.Cases;
using RomPetsc.Discretisation;
using RomPetsc.Distributed;
using RomPetsc.Input;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Training;

/// <summary>Refuses what a full solve can do and a reduced model cannot.</summary>
internal static class Trainability
{
    /// <summary>Collective.</summary>
    /// <exception cref="InputException">Names each such part of the case.</exception>
    public static void Require(DistributedMesh mesh)
    {
        CaseDefinition definition = mesh.Case;
        var (findings, file) = (new Findings(), new Origin(definition.Source.Path));
        if (definition.IsStaged && (!definition.Training.OrdersModes
            || definition.Training.Indicator is not (IndicatorKind.Hierarchical or IndicatorKind.TrueError)))
        {
            findings.Error(
                file, "A staged case needs the default basis, compression and indicator.", "Remove those keys from [training].");
        }
        if (definition.Initial.Stress is null && mesh.Ranks.Any(definition.Phases.All.Any(phase => FreesNodes(mesh.Part, phase))))
        {
            findings.Error(
                definition.Initial.Origin,
                "A reduced model cannot release the reactions of an initial stress in equilibrium, but a prescribed "
                    + "displacement ends.",
                "Give the initial stress by formulas, or use solve.");
        }
        findings.ThrowIfErrors();
    }

    /// <summary>Whether a direction in which material was held at t = 0 is free in this phase.</summary>
    private static bool FreesNodes(Subdomain part, int phase)
    {
        Constraints first = part.Constraints(Field.Displacement), now = part.Constraints(Field.Displacement, phase);
        return phase > 0 && Enumerable.Range(0, part.Dimension).Any(axis =>
        {
            double[] held = new double[first.Outside.Length * part.Dimension];
            for (int node = 0; node < first.Outside.Length; node++)
                held[node * part.Dimension + axis] = first.Outside[node] ? 0 : 1;
            double[] free = [.. held];
            first.KeepFree(free);
            Dense.AddScaled(-1, free, held);
            now.KeepFree(held);
            return Dense.MaxMagnitude(held) > 1e-6;
        });
    }
}
