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
        string folder = Checkout.OtherMeshes;
        Skip.IfNot(Directory.Exists(folder), "ROMPETSC_TEST_MESHES names no folder.");
        string[] files = Directory.GetFiles(folder, "*.msh");
        Assert.NotEmpty(files);
        Assert.All(files.Order(), Patch);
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
