using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Time;

namespace RomPetsc.Assembly;

/// <summary>The nodal displacement when each material was placed, from which fields and pictures count its own.</summary>
internal sealed class Placements(CaseDefinition definition, double[] parameters)
{
    private readonly Phases phases = definition.Phases.For(parameters);
    private readonly int[] firstPhases =
        [.. definition.Materials.Select(material => definition.Phases.During(material.Period).FirstOrDefault())];

    /// <summary>By phase in which something is placed: the displacement at its start. None if nothing had moved yet.</summary>
    public Dictionary<int, double[]> ByPhase { get; } = [];

    /// <summary>Must be shown at least the last step before each placing.</summary>
    public void Note(double time, FieldVector state)
    {
        int next = phases.At(time) + 1;
        if (firstPhases.Contains(next))
            ByPhase[next] = state[Field.Displacement].ToArray();
    }

    public bool IsThere(int material, double time) => definition.Materials[material].Period.At(parameters).Contains(time);

    /// <summary>The same array for materials that were placed together; null where the displacement counts from t = 0.</summary>
    public double[]? Of(int material) => ByPhase.GetValueOrDefault(firstPhases[material]);

    /// <summary>The state with the displacement of one material.</summary>
    public FieldVector SeenBy(int material, FieldVector state)
    {
        if (Of(material) is not { } earlier)
            return state;
        var own = new FieldVector([.. Enumerable.Range(0, Field.Count).Select(field => state[field].Length)]);
        own.CopyFrom(state.Values);
        Dense.AddScaled(-1, earlier, own[Field.Displacement]);
        return own;
    }
}
