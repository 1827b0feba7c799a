using RomPetsc.Elements;
using RomPetsc.Meshes;
using RomPetsc.Numerics;
using RomPetsc.Tests.Support;
using RomPetsc.Tests.Verification;

namespace RomPetsc.Tests.Meshes;

/// <summary>
/// One quarter ring in every cell shape and order. Its Gmsh and MED files are in the checkout, and the others are written once
/// for all tests.
/// </summary>
internal static class Rings
{
    public static readonly string[] Names =
        ["linear2d", "serendipity2d", "complete2d", "linear3d", "serendipity3d", "complete3d"];

    public static readonly string[] Boundaries = ["wall", "outer", "floor"];

    private static readonly string Folder = Path.Combine(Checkout.Root, "tests", "RomPetsc.Tests", "Meshes");
    private static readonly Lazy<Scratch> OfVtk = Written("vtk, meshio", "write_vtu.py");
    private static readonly Lazy<Scratch> OfH5py = Written("meshio, h5py", "write_med.py");

    public static string Kept(string file) => Path.Combine(Folder, "Rings", file);

    public static string Vtu(string file) => OfVtk.Value[file];

    public static string Med(string name) => OfH5py.Value[name + ".med"];

    public static string[] VtuWithBoundaries(string ring, string domain = "domain") =>
        [.. Boundaries.Prepend(domain).Select(stem => Vtu($"{ring}/{stem}.vtu"))];

    public static Mesh Read(params string[] files) => MeshReader.Read(files, ["stiffness"]);

    /// <summary>Each cell as text: its shape, its geometry, its group as the VTU files name it, and its data.</summary>
    public static string[] Cells(Mesh mesh) =>
    [
        .. (from set in mesh.Sets
            where set.Dimension == mesh.Dimension
            let material = mesh.Groups.Single(each => each.Dimension == set.Dimension && set.Groups.Contains(each.Tag)).Name
            from cell in Enumerable.Range(0, set.Count)
            select $"{set.Shape} {Geometry(mesh, set, cell)} {material.Replace("lining", "0").Replace("rock", "1")} "
                + $"{mesh.Data[0][set.Tags[cell]]:F9}").Order(),
    ];

    /// <summary>Each element of a group, as the positions of its vertices in any order.</summary>
    public static string[] Members(Mesh mesh, string name) =>
    [
        .. (from set in mesh.Sets
            where mesh.Groups.Any(each => each.Name == name && each.Dimension == set.Dimension && set.Groups.Contains(each.Tag))
            from element in Enumerable.Range(0, set.Count)
            select Spell(mesh, set.NodesOf(element)[..new ElementType(set.Shape, 0).Corners].ToArray())).Order(),
    ];

    /// <summary>The same cells and boundaries as the ring's Gmsh file has.</summary>
    public static void AssertIs(string ring, Mesh mesh)
    {
        Mesh expected = Read(Kept(ring + ".msh"));
        Assert.Equal(Cells(expected), Cells(mesh));
        Assert.All(Boundaries, group => Assert.NotEmpty(Members(mesh, group)));
        Assert.All(Boundaries, group => Assert.Equal(Members(expected, group), Members(mesh, group)));
    }

    /// <summary>A heated, loaded tunnel, with a probe in each shape of cell.</summary>
    public static string Case(string ring, string[] files, string inMesh = "")
    {
        bool isVtu = files[0].EndsWith(".vtu", StringComparison.Ordinal), isSolid = ring.EndsWith("3d", StringComparison.Ordinal);
        Point3[] probes = [new(2.1, 0.9, 0.3), new(1.1, 3.2, 0.6), new(3.4, 1.3, 1.7)];
        return $$"""
            [mesh]
            file = '{{files[0]}}'
            boundaries = [{{string.Join(", ", files.Skip(1).Select(file => $"'{file}'"))}}]
            {{inMesh}}
            [time]
            end = 2e6
            steps = 2
            [parameters]
            E = { value = 5e9, range = [4e9, 6e9] }
            [water]
            density = 1000
            bulk_modulus = 2.2e9
            heat_capacity = 4180
            viscosity = 1e-3
            thermal_expansion = 2e-4
            {{Material(isVtu ? "0" : "lining", 1e-19)}}
            {{Material(isVtu ? "1" : "rock", 3e-19)}}
            [initial]
            temperature = 300
            pressure = 0
            stress = 0
            [boundaries]
            wall = { normal_traction = -1e6, heat_flux = 20 }
            outer = { displacement_x = 0, displacement_y = 0, {{(isSolid ? "displacement_z = 0," : "")}} pressure = 0 }
            floor = { normal_displacement = 0 }
            [probes]
            {{string.Join('\n', probes.Select((probe, index) => $"p{index} = {Problem.List(probe, isSolid ? 3 : 2)}"))}}
            """;
    }

    private static string Material(string group, double permeability) => $$"""
        [materials.{{group}}]
        young_modulus = { mesh_data = "stiffness", scale = "E" }
        poisson_ratio = 0.25
        biot_coefficient = 0.8
        thermal_expansion = 1e-5
        permeability = {{permeability}}
        porosity = 0.15
        density = 2400
        solid_heat_capacity = 800
        thermal_conductivity = 2
        """;

    /// <summary>
    /// The vertices of each edge and face, with the node in its middle. That is the same for a cell that is listed as its mirror
    /// image, as some writers list wedges.
    /// </summary>
    private static string Geometry(Mesh mesh, ElementSet set, int cell)
    {
        int[] nodes = [.. set.NodesOf(cell)];
        return string.Join(" | ", LagrangeElement.Of(set.Shape, 2).Homes.Select((home, node) =>
            $"{Spell(mesh, home.Vertices.Select(vertex => nodes[vertex]))}: {Spell(mesh, nodes.Skip(node).Take(1))}").Order());
    }

    private static string Spell(Mesh mesh, IEnumerable<int> nodes) => string.Join(
        ' ', nodes.Select(node => mesh.Nodes[node]).Select(at => $"{at.X + 1:F7},{at.Y + 1:F7},{at.Z + 1:F7}").Order());

    private static Lazy<Scratch> Written(string modules, string script) => new(() =>
    {
        Skip.IfNot(Tool.IsInstalled("gmsh"), "Gmsh is not installed.");
        var scratch = new Scratch();
        AppDomain.CurrentDomain.ProcessExit += (_, _) => scratch.Dispose();
        Python.Run(modules, "-B", Path.Combine(Folder, script), scratch.Folder).Expect(0);
        return scratch;
    });
}
