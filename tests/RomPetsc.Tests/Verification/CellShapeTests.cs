using RomPetsc.Numerics;
using Xunit.Abstractions;
using static System.Math;

namespace RomPetsc.Tests.Verification;

/// <summary>One coupled transient in the unit square or cube, cut in different ways, against simplices of order 3.</summary>
public sealed class CellShapeTests(ITestOutputHelper output) : VerificationTest(output)
{
    private static readonly Rock Clay = new() { Expansion = 1.4e-5, WaterExpansion = 1.3e-4, Permeability = 3e-19 };

    [SkippableFact]
    public void Quadrilaterals_agree_with_triangles()
    {
        Solution reference = Solve(Loaded(Geometries.Square(8), 2) with { Order = 3 });

        foreach (var (name, geometry) in new[]
        {
            ("uneven quadrilaterals", Geometries.Outline(1, 1) + "MeshSize{1:4} = 0.08;" + Geometries.Quadrilaterals),
            ("triangles and quadrilaterals", Halves(12)),
        })
        {
            Agree(Percent, name, Solve(Loaded(geometry, 2)), reference, "ux", "uy", "p", "T");
        }
    }

    [SkippableFact]
    public void Hexahedra_prisms_and_mixtures_agree_with_tetrahedra()
    {
        const string Layers = "Extrude {0, 0, 1} { Surface{:}; Layers{4}; Recombine; }";
        const string TwoStoreys = """
            lower[] = Extrude {0, 0, 0.5} { Surface{1}; Layers{2}; Recombine; };
            Extrude {0, 0, 0.5} { Surface{lower[0]}; Layers{2}; }
            """;
        Solution reference = Solve(Loaded(Geometries.Cube(3), 3) with { Order = 3 });

        foreach (var (name, geometry) in new[]
        {
            ("hexahedra", Geometries.Square(6) + Geometries.Quadrilaterals + Layers),
            ("prisms", Geometries.Square(6) + Layers),
            ("hexahedra and prisms", Halves(6) + Layers),
            ("prisms and tetrahedra", Geometries.Square(6) + TwoStoreys),
        })
        {
            Agree(Percent, name, Solve(Loaded(geometry, 3)), reference, "ux", "uy", "uz", "p", "T");
        }
    }

    /// <summary>Quadratic p and T and a cubic u, which the elements hold exactly.</summary>
    [SkippableFact]
    public void Tetrahedra_of_order_3_hold_a_cubic_displacement()
    {
        const double Pressure = 1000, Warming = 0.01;
        Rock rock = Clay with { WaterExpansion = 0 };

        // With f = xy + yz, u is a multiple of ∇(x³y + yz³), whose divergence is 6f.
        double amplitude = (rock.Biot * Pressure + 3 * rock.Bulk * rock.Expansion * Warming) / (6 * rock.Oedometric);
        string cube = Geometries.Outline(1, 1) + "Extrude {0, 0, 1} { Surface{1}; } MeshSize{:} = 0.6;";
        Sample[] samples = Solve(new(Mesh(cube, "-3"), rock, $"""
            [boundaries.boundary]
            pressure = "{Pressure} * y * (x + z)"
            temperature = "300 + {Warming} * y * (x + z)"
            displacement_x = "{amplitude} * 3 * x^2 * y"
            displacement_y = "{amplitude} * (x^3 + z^3)"
            displacement_z = "{amplitude} * 3 * y * z^2"
            """, Problem.Scatter(20, 3))
        { Dimension = 3, Order = 3 }).Last;

        Within(Exact, "order 3 tetrahedra", samples, "p", s => Pressure * s.At.Y * (s.At.X + s.At.Z));
        Within(Exact, "order 3 tetrahedra", samples, "T", s => Warming * s.At.Y * (s.At.X + s.At.Z));
        Within(Exact, "order 3 tetrahedra", samples, "uy", s => amplitude * (Pow(s.At.X, 3) + Pow(s.At.Z, 3)));
        Within(Exact, "order 3 tetrahedra", samples, "total_stress_yz", s => 6 * rock.Shear * amplitude * s.At.Z * s.At.Z);
    }

    [SkippableFact]
    public void Every_format_gives_the_same_probes()
    {
        string geometry = Halves(4) + "Physical Surface(\"left\") = {1}; Physical Surface(7) = Surface{:};";

        Solution[] runs = [.. new[] { "msh41", "msh41 -bin", "msh22", "msh22 -bin" }.Select(
            format => Solve(Loaded(geometry, 2, $" -order 2 -format {format}")))];

        Assert.All(runs[1..], run => Agree(1e-9, "formats", run, runs[0], "ux", "uy", "p", "T", "effective_stress_xy"));
    }

    /// <summary>The unit square: quadrilaterals on the left and triangles on the right.</summary>
    private static string Halves(int divisions) => Geometries.Rectangle(0.5, 1, divisions / 2, divisions)
        + Geometries.Quadrilaterals + $"Extrude {{0.5, 0, 0}} {{ Curve{{2}}; Layers{{{divisions / 2}}}; }}";

    private Problem Loaded(string geometry, int dimension, string options = "")
    {
        Point3[] probes = Problem.Scatter(12, dimension);
        string depth = dimension == 3 ? "z" : "0";
        return new(Mesh(geometry, $"-{dimension}{options}"), Clay, $$"""
            xmin.normal_displacement = 0
            ymin.normal_displacement = 0
            {{(dimension == 3 ? "zmin.normal_displacement = 0" : "")}}
            xmax = { heat_flux = "20 * (1 + y + {{depth}} / 2) * t / 2e6", water_flux = "1e-7 * t / 2e6" }
            ymax = { normal_traction = "-1e6 * (1 + x) * t / 2e6", pressure = "1e6 * t / 2e6" }
            """, probes)
        { Dimension = dimension, Time = "end = 2e6\nsteps = 3" };
    }
}
