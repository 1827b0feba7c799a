using RomPetsc.Collectives;

namespace RomPetsc.Meshes;

/// <summary>Another name for <see cref="MeshReader"/>, which tests and benchmarks use.</summary>
internal static class GmshReader
{
    public static Mesh Read(string path, IReadOnlyList<string>? data = null, ICommunicator? ranks = null) =>
        MeshReader.Read(path, data, ranks);
}
