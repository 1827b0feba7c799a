using RomPetsc.Meshes;
using RomPetsc.Numerics;
using RomPetsc.Tests.Support;
using Xunit.Abstractions;

namespace RomPetsc.Tests.Verification;

/// <summary>Meshes from other projects, which are used where they lie beside the checkout.</summary>
public sealed class PublicMeshTests(ITestOutputHelper output) : VerificationTest(output)
{
    /// <summary>A patch test: steady p and T are linear, and their loads on the rock cancel, so that u is linear too.</summary>
    [SkippableFact]
    public void Each_holds_linear_fields()
    {
        string[] files = Directory.GetFiles(Other(""), "*.msh");
        Assert.NotEmpty(files);
        Assert.All(files.Order().Append(Other("ogstools_cylinder.vtu")), Patch);
    }

    /// <summary>An oedometer under a load, through which water and heat flow steadily.</summary>
    [SkippableFact]
    public void The_column_of_OpenGeoSys_is_solved_from_its_files()
    {
        const string Side = "ogstools_column_boundary_";
        var rock = new Rock();
        var problem = new Problem(Other("ogstools_column_domain.vtu"), rock, $$"""
            {{Side}}left = { normal_displacement = 0 }
            {{Side}}right = { normal_displacement = 0 }
            {{Side}}bottom = { normal_displacement = 0, pressure = 1e3, temperature = 300 }
            {{Side}}top = { normal_traction = -1e4, pressure = 0, temperature = 300 }
            """, new(0.03, 0.255, 0), new(0.1, 1, 0));
        string files = string.Join(", ", Directory.GetFiles(Other(""), Side + "*").Select(file => $"'{file}'"));
        string path = Scratch.Write("column.toml", problem.Text.Replace("[mesh]", $"[mesh]\nboundaries = [{files}]"));

        new Tool().Run("solve", path, "--out", Scratch["out"]).Expect(0);

        Sample[] samples = new Solution(Scratch["out"], problem.Probes).Last;
        double stiffness = rock.Bulk + 4 * rock.Shear / 3;
        Within(Exact, "column", samples, "p", at => 1e3 * (1 - at.At.Y));
        Within(Exact, "column", samples, "uy", at => (-1e4 + rock.Biot * 1e3 * (1 - at.At.Y / 2)) * at.At.Y / stiffness);
    }

    [SkippableFact]
    public void The_ring_of_Code_Aster_has_its_groups_and_is_solved()
    {
        Mesh mesh = MeshReader.Read(Other("aster_ring2d.med"));
        string[] Members(string name) => Meshes.Rings.Members(mesh, name);

        Assert.Equal(59, mesh.Nodes.Length);
        Assert.Equal([4, 16, 20], new[] { "lining", "rock", "all_solid_cells" }.Select(name => Members(name).Length));
        Assert.Equal(14, new[] { "wall", "outer", "floor", "axis" }.Sum(name => Members(name).Length));

        // Its groups of vertices, for the pore pressure, stand for the same elements.
        Assert.All(["lining", "rock", "wall", "floor"], name => Assert.Equal(Members(name), Members(name + "_v")));

        // Lamé's tube, of radii 2 and 5, under a pressure inside.
        var rock = Rock.Dry(5e9, 0.3);
        Sample[] samples = Solve(new(mesh.Path, rock, $$"""
            {{Problem.DrainedAndIsothermal}}
            wall = { normal_traction = -1e6 }
            floor_v = { displacement_y = 0 }
            axis = { normal_displacement = 0 }
            """, new(2, 0, 0), new(5, 0, 0))).Last;
        Within(Percent, "ring", samples, "ux", at => 1.3 / rock.E * 1e6 * 4 / 21 * (0.4 * at.At.X + 25 / at.At.X));
    }

    private static string Other(string file)
    {
        Skip.IfNot(Directory.Exists(Checkout.OtherMeshes), "ROMPETSC_TEST_MESHES names no folder.");
        return Path.Combine(Checkout.OtherMeshes, file);
    }

    private void Patch(string file)
    {
        const double Warming = 0.01;
        var rock = new Rock { Expansion = 1e-5 };
        Mesh mesh = MeshReader.Read(file);
        int dimension = mesh.Dimension;
        ElementSet[] cells = [.. mesh.Sets.Where(set => set.Dimension == dimension)];
        Point3[] vertices =
            [.. cells.SelectMany(set => Enumerable.Range(0, set.Count).Select(cell => mesh.Nodes[set.NodesOf(cell)[0]]))];
        Point3[] probes = [.. vertices.Chunk(vertices.Length / 20 + 1).Select(chunk => chunk[0])];
        double size = mesh.Nodes.Max(node => node.Length), pressure = -3 * rock.Bulk * rock.Expansion * Warming / rock.Biot;
        Point3 slope = 1 / size * new Point3(1, -0.6, 0.4 * (dimension - 2));
        Point3[] gradient = [new(1e-7, 3e-7, -1e-7), new(-1e-7, 2e-7, 2e-7), new(2e-7, 1e-7, -2e-7)];
        string linear = Problem.Linear(slope, dimension);
        string values = $"pressure = '{pressure} * ({linear})', temperature = '300 + {Warming} * ({linear})', "
            + Problem.Displacement(gradient, dimension);

        // One cube has a group of its own named "boundary", which leaves out some faces.
        string[] sides = mesh.Groups.Any(group => group.Name == "boundary")
            ? ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"]
            : ["boundary"];

        // On curved triangles, only order 3 gives p and T the degree of the geometry.
        bool curvedTriangles = cells.All(set => set is { Shape: CellShape.Triangle, NodesPerElement: 6 });
        Sample[] samples = Solve(new(file, rock, string.Join('\n', sides.Select(side => $"{side} = {{ {values} }}")), probes)
        { Dimension = dimension, Order = curvedTriangles ? 3 : 2 }).Last;

        double[] errors =
        [
            Error(samples.Select(s => (s["p"], pressure * slope.Dot(s.At)))),
            Error(samples.Select(s => (Change(s, "T"), Warming * slope.Dot(s.At)))),
            Error(samples.Select(s => (s["ux"], gradient[0].Dot(s.At)))),
            Error(samples.Select(s => (s["total_stress_xy"], rock.Shear * (gradient[0].Y + gradient[1].X)))),
        ];
        Within(Exact, Path.GetFileName(file), errors.Aggregate(Math.Max));
    }
}
