using RomPetsc.Numerics;
using Xunit.Abstractions;
using static System.Math;

namespace RomPetsc.Tests.Verification;

/// <summary>Bedded rock and creeping rock.</summary>
public sealed class RockLawTests(ITestOutputHelper output) : VerificationTest(output)
{
    private const double Rate = 1e-6, Reference = 2e6, Exponent = 4, Energy = 40e3;
    private const double NormalE = 3e9, NormalNu = 0.2, NormalShear = 1.1e9;

    private static readonly Rock Salt = new()
    {
        Expansion = 4e-5,
        More = $"""
            law = "norton"
            creep_rate = {Rate}
            creep_reference_stress = {Reference}
            creep_exponent = {Exponent}
            creep_activation_energy = {Energy}
            """,
    };

    /// <summary>Tractions give a uniform stress. The strain comes from the compliances in the bedding's own axes.</summary>
    [SkippableTheory]
    [InlineData(2)]
    [InlineData(3)]
    public void Tilted_bedding_strains_as_its_compliances_say(int dimension)
    {
        const double Pressure = 1e6, Warming = 20;
        double solid = dimension - 2;
        var normal = new Point3(1, 2, -1.5 * solid);
        var rock = new Rock
        {
            Expansion = 1e-5,
            More = $"""
                law = "transversely_isotropic"
                young_modulus_normal = {NormalE}
                poisson_ratio_normal = {NormalNu}
                shear_modulus_normal = {NormalShear}
                bedding_normal = {Problem.List(normal, dimension)}
                """,
        };
        Point3[] Stress(double zz) =>
            [new(-4e6, 1e6, 2e6 * solid), new(1e6, -9e6, -1.5e6 * solid), new(2e6 * solid, -1.5e6 * solid, zz)];
        Point3[] Strain(double zz) => AddIsotropic(
            BeddedStrain(rock, normal.Normalised(), AddIsotropic(Stress(zz), rock.Biot * Pressure)), rock.Expansion * Warming);
        double stressZz = dimension == 3 ? -6e6 : Bisect(zz => Strain(zz)[2].Z, -1e8, 1e8);
        Point3[] stress = Stress(stressZz), strain = Strain(stressZz);
        var tractions = Enumerable.Range(1, 2 * dimension - 1)
            .Select(side => $"{"xyz"[side / 2]}{(side % 2 == 0 ? "min" : "max")}"
            + $".traction = {Problem.List((side % 2 * 2 - 1) * stress[side / 2], dimension)}");

        Sample[] samples = Solve(new(Mesh(dimension == 3 ? Geometries.Cube(2) : Geometries.Square(2), "-3"), rock, $$"""
            all = { pressure = {{Pressure}}, temperature = {{Problem.Kelvin + Warming}} }
            xmin = { {{Problem.Displacement(strain, dimension)}} }
            {{string.Join('\n', tractions)}}
            """, Problem.Scatter(4, dimension))
        { Dimension = dimension }).Last;

        string what = $"tilted bedding in {dimension}D";
        for (int axis = 0; axis < dimension; axis++)
            Within(Exact, what, samples, $"u{"xyz"[axis]}", s => strain[axis].Dot(s.At));
        Within(Exact, what, samples, "total_stress_zz", _ => stressZz);
        Within(Exact, what, samples, "effective_stress_zz", _ => stressZz + rock.Biot * Pressure);
        Within(Exact, what, samples, "effective_stress_xy", _ => stress[0].Y);
    }

    /// <summary>Half of the load is initial stress. Halfway through, the sample is warmed by 40 K.</summary>
    [SkippableFact]
    public void A_cylinder_under_constant_stress_creeps_faster_when_warm()
    {
        const double Load = 10e6, Half = 1e7;

        Sample[] samples = Solve(new(Mesh(Geometries.Square(2)), Salt, $$"""
            all.pressure = 0
            all.temperature = { table = [[0, 300], [{{Half}}, 340], [{{2 * Half}}, 340]], interpolation = "step" }
            ymin.normal_displacement = 0
            ymax.normal_traction = {{-Load}}
            """, new Point3(1, 1, 0))
        { Axisymmetric = true, Stress = $"[0, {-Load / 2}, 0]", Time = $"end = {2 * Half}\nsteps = 8" }).From(1);

        double Creep(Sample s) => CreepRate(Load, 300) * Min(s.Time, Half) + CreepRate(Load, 340) * Max(s.Time - Half, 0);
        double Thermal(Sample s) => s.Time > Half ? 40 * Salt.Expansion : 0;
        Within(Exact, "creep at constant stress", samples, "uy", s => Thermal(s) - Load / 2 / Salt.E - Creep(s));
        Within(Exact, "creep at constant stress", samples, "ux", s => Thermal(s) + Salt.Nu * Load / 2 / Salt.E + Creep(s) / 2);
    }

    [SkippableFact]
    public void A_held_shear_relaxes()
    {
        const double Shear = 4e-3;

        Solution solution = Solve(new(Mesh(Geometries.Square(2)), Salt, $$"""
            {{Problem.DrainedAndIsothermal}}
            boundary = { displacement_x = "{{Shear}} * y", displacement_y = 0 }
            """, new Point3(0.4, 0.7, 0))
        { Time = "end = 1e9\nsteps = 150\nfirst_step = 1e4" });

        // dq/dt = −3G (creep rate), and q = √3 τ.
        double start = Sqrt(3) * Salt.Shear * Shear, speed = 3 * Salt.Shear * CreepRate(start, 300) / start;
        Within(Percent, "relaxation", solution.From(1), "total_stress_xy",
            s => start / Sqrt(3) * Pow(1 + (Exponent - 1) * speed * s.Time, 1 / (1 - Exponent)));
        Assert.InRange(solution.Last[0]["total_stress_xy"] * Sqrt(3) / start, 0.05, 0.2);
    }

    /// <summary>The flow keeps its volume, so elements that lock would be too slow.</summary>
    [SkippableFact]
    public void A_thick_cylinder_settles_to_its_steady_rate_of_closure()
    {
        const double Load = 8e6;

        Solution solution = Solve(new(Mesh(Geometries.Ring, "-2 -order 2"), Salt, $"""
            {Problem.DrainedAndIsothermal}
            cuts.normal_displacement = 0
            outer.normal_traction = {-Load}
            """, new Point3(1, 0, 0))
        { Time = "end = 3e8\nsteps = 10" });

        double wallStress = Sqrt(3) * Load / (Exponent * (1 - Pow(0.5, 2 / Exponent)));
        Within(Percent, "steady creep of a thick cylinder, speed of the wall",
            (solution.All[^1]["ux"] - solution.All[^2]["ux"]) / 3e7, -Sqrt(3) / 2 * CreepRate(wallStress, 300));
    }

    private static double CreepRate(double stress, double kelvin) =>
        Rate * Pow(stress / Reference, Exponent) * Exp(-Energy / (8.314462618 * kelvin));

    private static Point3[] AddIsotropic(Point3[] rows, double amount) =>
        [.. rows.Select((row, i) => row + amount * Point3.Axis(i))];

    private static Point3[] BeddedStrain(Rock rock, Point3 normal, Point3[] stress)
    {
        Point3 first = normal.Cross(Point3.Axis(2)).Normalised();
        Point3[] axes = [first, normal.Cross(first), normal];
        double S(int i, int j) => axes[i].Dot(new(stress[0].Dot(axes[j]), stress[1].Dot(axes[j]), stress[2].Dot(axes[j])));
        double Local(int i, int j) => (i, j) switch
        {
            (2, 2) => (S(2, 2) - NormalNu * (S(0, 0) + S(1, 1))) / NormalE,
            (2, _) or (_, 2) => S(i, j) / (2 * NormalShear),
            _ when i == j => (S(i, i) - rock.Nu * S(1 - i, 1 - i)) / rock.E - NormalNu * S(2, 2) / NormalE,
            _ => S(i, j) / (2 * rock.Shear),
        };
        return [.. Enumerable.Range(0, 3).Select(row => Enumerable.Range(0, 9)
            .Select(k => Local(k / 3, k % 3) * axes[k / 3][row] * axes[k % 3]).Aggregate((a, b) => a + b))];
    }
}
