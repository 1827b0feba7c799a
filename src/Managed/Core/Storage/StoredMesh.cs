using System.Security.Cryptography;
using RomPetsc.Cases;
using RomPetsc.Input;
using RomPetsc.Meshes;

namespace RomPetsc.Storage;

/// <summary>A case's mesh inside a model file, from which whole fields are drawn.</summary>
/// <remarks>An instance holds the files open during a training, so that they may be moved or replaced meanwhile.</remarks>
internal sealed class StoredMesh(MeshSettings settings) : IDisposable
{
    /// <summary>The mesh file, byte for byte.</summary>
    public const string Path = "fields/mesh";

    private readonly FileStream[] files = [.. settings.Files.Select(File.OpenRead)];

    public static Mesh Read(StoreReader store, CaseDefinition definition) => MeshReader.Read(
        definition.Mesh.Files.Select((file, index) => new MeshFile(
            System.IO.Path.GetFileName(file),
            new MemoryStream(store.Rows<byte>(PathOf(index), 0, checked((int)store.Shape(PathOf(index)).Rows))))),
        definition.MeshData);

    /// <summary>The files are copied when the store is written. They must still have this <see cref="Mesh.Sha256"/>.</summary>
    public void AddTo(StoreWriter store, string sha256)
    {
        string[] hashes = Array.ConvertAll(files, file => Convert.ToHexStringLower(SHA256.HashData(file)));
        if (MeshReader.JointHash(hashes, settings.Boundaries) != sha256)
        {
            throw new InputException(new Diagnostic(
                new Origin(settings.Path), "The mesh was changed during the training.", "Put it back, and add --resume."));
        }
        foreach (var (index, file) in files.Index())
            store.Add(PathOf(index), file);
    }

    public void Dispose() => Array.ForEach(files, file => file.Dispose());

    private static string PathOf(int file) => file == 0 ? Path : $"fields/boundaries/{file - 1}";
}
