using RomPetsc.Storage;

namespace RomPetsc.Reduced;

/// <summary>The <see cref="PilotRun"/>s inside a model or a training's checkpoint.</summary>
internal static class StoredPilots
{
    public static void AddTo(StoreWriter store, IEnumerable<PilotRun> pilots)
    {
        foreach (var (index, pilot) in pilots.Index())
        {
            store.Add($"pilots/{index}/parameters", pilot.Parameters);
            store.Add($"pilots/{index}/steps", pilot.Steps);
        }
    }

    public static PilotRun[] Read(StoreReader store) =>
        [.. store.Numbered("pilots")
            .Select(path => new PilotRun(store.Doubles($"{path}/parameters"), store.Doubles($"{path}/steps")))];
}
