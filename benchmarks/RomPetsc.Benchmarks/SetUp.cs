using System.Diagnostics;
using System.Text.Json.Nodes;
using RomPetsc.Cases;
using RomPetsc.Discretisation;
using RomPetsc.Distributed;
using RomPetsc.Input;
using RomPetsc.Interop;
using RomPetsc.Meshes;
using RomPetsc.Physics;

namespace RomPetsc.Benchmarks;

/// <summary>What it costs to read, share, check and number a mesh, short of any matrix.</summary>
internal static class SetUp
{
    /// <summary>Collective. Null but on rank 0.</summary>
    public static JsonObject? Measure(string casePath, string[] petscOptions)
    {
        Petsc.Start(petscOptions);
        Communicator world = Communicator.World;
        var clock = Stopwatch.StartNew();
        CaseDefinition definition = CaseReader.Read(casePath, new Findings());
        Subdomain part =
            Domain.Bind(definition, MeshReader.Read(definition.Mesh.Path, [], new MpiCommunicator(world)), new Findings()).Part();
        NodeSpace nodes = part.Nodes(Field.Displacement);
        using var process = Process.GetCurrentProcess();
        var measured = new JsonObject
        {
            ["dofs"] = part.TotalUnknowns,
            ["seconds"] = clock.Elapsed.TotalSeconds,
            ["largest_bytes"] = world.Max(process.PeakWorkingSet64),
            ["ghosts"] = world.Sum((long)nodes.Count - nodes.Owned),
            ["imbalance"] = world.Max(nodes.Owned) * world.Size / nodes.Total,
        };
        bool isRoot = world.Rank == 0;
        Petsc.Stop();
        return isRoot ? measured : null;
    }
}
