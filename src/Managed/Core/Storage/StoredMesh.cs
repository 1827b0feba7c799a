using RomPetsc.Cases;
using RomPetsc.Meshes;

namespace RomPetsc.Storage;

/// <summary>A case's mesh inside a model file, from which whole fields are drawn.</summary>
internal static class StoredMesh
{
    /// <summary>The mesh file, byte for byte.</summary>
    public const string Path = "fields/mesh";

    public static Mesh Read(StoreReader store, CaseDefinition definition)
    {
        using var bytes = new MemoryStream(store.Rows<byte>(Path, 0, checked((int)store.Shape(Path).Rows)));
        return GmshReader.Read(bytes, System.IO.Path.GetFileName(definition.Mesh.Path), definition.MeshData);
    }
}
