using System.Security.Cryptography;
using System.Text;
using RomPetsc.Collectives;
using RomPetsc.Meshes.Gmsh;
using RomPetsc.Meshes.Med;
using RomPetsc.Meshes.Vtu;

namespace RomPetsc.Meshes;

/// <summary>Reads a mesh of any format. Whatever cannot be used gives an <see cref="InputException"/>.</summary>
internal static class MeshReader
{
    /// <summary>Collective. Each rank runs through the whole file, and keeps its share.</summary>
    /// <param name="path">The mesh's file.</param>
    /// <param name="data">The names of the cell data that are wanted.</param>
    /// <param name="ranks">By default, this process alone.</param>
    public static Mesh Read(string path, IReadOnlyList<string>? data = null, ICommunicator? ranks = null) =>
        Read([path], data ?? [], ranks);

    /// <summary>Likewise, where the mesh's file is followed by boundary files, which each hold a group of it.</summary>
    public static Mesh Read(IEnumerable<string> paths, IReadOnlyList<string> data, ICommunicator? ranks = null) =>
        Read(paths.Select(MeshFile.Open), data, ranks);

    /// <summary>Reads the stream to its end, on this process alone. The name is for messages.</summary>
    public static Mesh Read(Stream stream, string name, IReadOnlyList<string>? data = null) =>
        Read([new MeshFile(name, stream)], data ?? []);

    /// <summary>Likewise from files that are opened as they are enumerated. All are closed.</summary>
    public static Mesh Read(IEnumerable<MeshFile> opened, IReadOnlyList<string> data, ICommunicator? ranks = null)
    {
        ranks ??= SelfCommunicator.Instance;
        List<MeshFile> files = [];
        try
        {
            IMeshReader reader = ranks.Together(() =>
            {
                files.AddRange(opened);
                IMeshReader chosen = ReaderOf(files[0], files[1..], data, ranks);
                chosen.Scan();
                return chosen;
            });
            List<string> hashes = files.ConvertAll(file => file.Sha256);
            string sha256 = JointHash(hashes, files.Skip(1).Select(file => file.Name));
            if (!ranks.AllGatherEach([sha256.ToCharArray()]).All(sha256.SequenceEqual))
                throw files[0].Refusal("The ranks have not read the same mesh.", "Put one copy where all of them see it.");
            return reader.ToMesh() with { Sha256 = sha256, FileHashes = hashes };
        }
        finally
        {
            files.ForEach(file => file.Dispose());
        }
    }

    /// <summary>The <see cref="Mesh.Sha256"/> of files with these hashes. Stems count, since they name groups.</summary>
    public static string JointHash(IReadOnlyList<string> hashes, IEnumerable<string> boundaries) => hashes is [var only]
        ? only
        : Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(
            string.Join('\n', hashes.Concat(boundaries.Select(Path.GetFileNameWithoutExtension))))));

    /// <summary>The first bytes decide. If they are of no format, the name decides which reader says so.</summary>
    private static IMeshReader ReaderOf(MeshFile file, List<MeshFile> boundaries, IReadOnlyList<string> data, ICommunicator ranks)
    {
        byte[] start = file.Peek();
        string extension = start.AsSpan().StartsWith(Hdf5Check.Signature) ? ".med"
            : Array.Find(start, code => code is > (byte)' ' and < 0x80) switch
            {
                (byte)'$' => ".msh",
                (byte)'<' => ".vtu",
                _ => Path.GetExtension(file.Name).ToLowerInvariant(),
            };
        if (extension == ".vtu")
            return new VtuReader(file, boundaries, data, ranks);
        if (boundaries.Count > 0)
            throw file.Refusal("Only a VTU mesh takes boundary files.", "Remove mesh.boundaries, and name this file's groups.");
        return extension == ".med" ? new MedReader(file, data, ranks) : new MshReader(file, data, ranks);
    }
}
