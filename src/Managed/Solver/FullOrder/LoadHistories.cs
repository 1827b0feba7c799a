using RomPetsc.Distributed;
using RomPetsc.Time;

namespace RomPetsc.FullOrder;

/// <summary>The histories of all that changes with time in a case: loads, prescribed values, and the loads of terms.</summary>
internal static class LoadHistories
{
    /// <summary>All ranks get the same.</summary>
    public static List<(string Key, LoadHistory History)> Of(DistributedMesh mesh, double[] parameters) =>
    [
        .. from load in mesh.Part.TimedLoads
           from place in load.Places
           select (load.Key, new LoadHistory(time => load.Value.Evaluate(parameters, place, time), mesh.Case.Times[^1])),
    ];
}
