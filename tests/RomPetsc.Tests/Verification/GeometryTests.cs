using RomPetsc.Numerics;
using Xunit.Abstractions;
using static System.Math;

namespace RomPetsc.Tests.Verification;

/// <summary>Axisymmetry, curved sides and inclined sides.</summary>
public sealed class GeometryTests(ITestOutputHelper output) : VerificationTest(output)
{
    [SkippableFact]
    public void An_axisymmetric_case_agrees_with_its_wedge()
    {
        const int Degrees = 5;
        string section = Geometries.Square(5) + Geometries.Quadrilaterals + "Translate {1, 0, 0} { Surface{1}; }";
        string wedge = section + $$"""
            Rotate { {0, 1, 0}, {0, 0, 0}, -{{Degrees}} * Pi / 360 } { Surface{1}; }
            swept[] = Extrude { {0, 1, 0}, {0, 0, 0}, {{Degrees}} * Pi / 180 } { Surface{1}; Layers{1}; Recombine; };
            Physical Surface("bottom") = {1, swept[0], swept[2]};
            Physical Surface("right") = {swept[3]}; Physical Surface("top") = {swept[4]}; Physical Surface("left") = {swept[5]};
            Physical Volume("rock") = {swept[1]};
            """;
        var rock = new Rock { Expansion = 1.4e-5, WaterExpansion = 1.3e-4 };
        var flat = new Problem(Mesh(section + Geometries.NamedSides), rock, """
            bottom.normal_displacement = 0
            left = { heat_flux = "100 * (1 + y)", normal_traction = "-1e6 - t" }
            right.normal_displacement = 0
            top = { pressure = 1e6, normal_traction = -3e6 }
            """, [.. Problem.Scatter(8, 2).Select(point => point + Point3.Axis(0))])
        { Gravity = 9.81, Pressure = "1e6 + 9810 * (1 - y)", Stress = "'equilibrium'", Time = "end = 1e6\nsteps = 4" };

        Solution ring = Solve(flat with { Axisymmetric = true });
        Solution solid = Solve(flat with { Mesh = Mesh(wedge, "-3 -order 2"), Dimension = 3 });

        Agree(1e-3, "wedge, u, p and T", solid, ring, "ux", "uy", "p", "T");
        Agree(Percent, "wedge, stresses", solid, ring, "total_stress_xx", "total_stress_zz", "total_stress_xy");
        Within(Exact, "wedge, heat supplied", solid.Balance("energy", "supplied") * 360 / Degrees, 2 * PI * 150 * 1e6);
        Within(Exact, "axisymmetry, heat supplied", ring.Balance("energy", "supplied"), 2 * PI * 150 * 1e6);
    }

    /// <summary>Lamé's thick cylinder under a given initial stress, whose inner support falls from 10 MPa to 2 MPa.</summary>
    [SkippableFact]
    public void Curved_sides_beat_straight_ones()
    {
        var rock = new Rock();
        const double A = -8e6 / 3, B = 4 * A;
        Sample[] Excavate(int meshOrder) => Solve(new(Mesh(Geometries.Ring, $"-2 -order {meshOrder}"), rock, $"""
            {Problem.DrainedAndIsothermal}
            cuts.normal_displacement = 0
            outer.normal_traction = -10e6
            inner.normal_traction = -2e6
            """, new(1, 0, 0), new(1.1, 0.5, 0), new(0.9, 1.2, 0), new(2, 0, 0))
        { Order = 3, Stress = "[-10e6, -10e6, -7e6]" }).Last;
        double Ux(Sample s) => s.At.X * (A / (2 * (rock.Lambda + rock.Shear)) + B / (2 * rock.Shear * s.At.Dot(s.At)));

        Sample[] curved = Excavate(2), straight = Excavate(1);

        double curvedError = Error(curved.Select(s => (s["ux"], Ux(s))));
        double straightError = Error(straight.Select(s => (s["ux"], Ux(s))));
        Print("Lamé, straight sides, ux", $"{straightError:0.0e0}");
        Within(straightError / 20, "Lamé, curved sides, ux", curvedError);
        Within(Percent, "Lamé, curved sides", curved, "total_stress_yy",
            s => -10e6 + A + B * (s.At.X * s.At.X - s.At.Y * s.At.Y) / Pow(s.At.Length, 4));
        Within(Percent, "Lamé, curved sides", curved, "total_stress_zz", _ => -7e6 + 2 * rock.Nu * A);
    }

    /// <summary>A turned square on two rollers, with a third side pushed in and the fourth pressed.</summary>
    [SkippableFact]
    public void Inclined_sides_slide_move_and_carry_loads()
    {
        const double Angle = 0.5, Push = -1e-3, Press = -2e6;
        var rock = new Rock();
        Point3 along = new(Cos(Angle), Sin(Angle), 0), across = new(-Sin(Angle), Cos(Angle), 0);
        string turned = Geometries.Square(3) + $"Rotate {{ {{0, 0, 1}}, {{0, 0, 0}}, {Angle} }} {{ Surface{{1}}; }}";

        Sample[] samples = Solve(new(Mesh(turned + Geometries.NamedSides), rock, $$"""
            {{Problem.DrainedAndIsothermal}}
            left.normal_displacement = 0
            bottom.normal_displacement = 0
            right.normal_displacement = {{Push}}
            top = { normal_traction = {{Press / 4}}, traction = {{Problem.List(0.75 * Press * across, 2)}} }
            """, [.. Problem.Scatter(4, 2).Select(point => point.X * along + point.Y * across), along + across])).Last;

        double strainAcross = (Press - rock.Lambda * Push) / rock.Oedometric;
        double stressAlong = rock.Oedometric * Push + rock.Lambda * strainAcross;
        Point3 U(Sample s) => Push * s.At.Dot(along) * along + strainAcross * s.At.Dot(across) * across;
        Within(Exact, "inclined sides", samples, "ux", s => U(s).X);
        Within(Exact, "inclined sides", samples, "uy", s => U(s).Y);
        Within(Exact, "inclined sides", samples, "total_stress_xy", _ => (stressAlong - Press) * Sin(Angle) * Cos(Angle));
    }
}
