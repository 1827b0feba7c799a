using RomPetsc.Meshes;
using RomPetsc.Numerics;
using static System.FormattableString;

namespace RomPetsc.Tests.Invariants;

internal enum Scheme { Euler, SecondOrder, Chosen }

internal enum Law { Elastic, NearlyIncompressible, Creeping, Tresca, Dilatant, Hardening }

/// <summary>What becomes of the material b.</summary>
internal enum Staging { None, OwnStart, Placed, Dug }

internal enum Profile { Uniform, Linear, Wave, Jump }

/// <summary>What a side does to heat or water.</summary>
internal enum Exchange { None, Flux, Prescribed, Robin }

/// <summary>
/// A whole small case on a <see cref="BlockMesh"/>. Heat enters at x0 and water leaves there, while y1 is pressed ever harder.
/// The last members write the same case in other ways.
/// </summary>
internal sealed record DrawnCase(
    BlockMesh Mesh, int Order, Scheme Scheme, Law LawOfA, Law LawOfB, bool IsBDry, Staging Staging, Profile Temperature,
    Profile Pressure, Exchange Heat, Exchange Water, bool HasGravity, bool IsInEquilibrium)
{
    public const double Step = 1e5, Tolerance = 1e-3;
    public const int Steps = 6;

    /// <summary>None lies on a side of a cell, where a stress would depend on which cell is taken.</summary>
    public static Dictionary<string, Point3> Probes { get; } =
        new() { ["near"] = new(0.13, 0.19, 0.31), ["middle"] = new(0.91, 0.87, 0.59), ["far"] = new(1.63, 0.21, 0.77) };

    public Placement Placement { get; init; } = Placement.AsDrawn;

    /// <summary>Whether one step passes before anything happens.</summary>
    public bool IsDelayed { get; init; }

    public bool CutsMaterial { get; init; }

    public bool CutsStage { get; init; }

    public bool HasTables { get; init; }

    /// <summary>Without loads, and long enough for everything to settle.</summary>
    public bool IsLeftAlone { get; init; }

    /// <summary>Neither heat nor pressure then causes any strain, and the water does not expand.</summary>
    public bool IsUncoupled { get; init; }

    public bool HasRanges { get; init; }

    public int Dimension => Mesh.Dimension;

    /// <summary>Diffusion takes as long as the square of the size.</summary>
    private double Pace => Placement.Scale * Placement.Scale;

    public static DrawnCase Draw(Random random)
    {
        T Any<T>() where T : struct, Enum => random.GetItems(Enum.GetValues<T>(), 1)[0];
        CellShape shape = random.GetItems(
        [
            CellShape.Triangle, CellShape.Triangle, CellShape.Quadrilateral, CellShape.Quadrilateral, CellShape.Tetrahedron,
            CellShape.Prism, CellShape.Hexahedron,
        ], 1)[0];
        var drawn = new DrawnCase(
            new(shape) { Distortion = 0.2 * random.Next(2) }, shape == CellShape.Triangle ? random.Next(2, 4) : 2, Any<Scheme>(),
            Any<Law>(), Any<Law>(), random.Next(3) == 0, Any<Staging>(), Any<Profile>(), Any<Profile>(), Any<Exchange>(),
            Any<Exchange>(), random.Next(2) == 0, random.Next(2) == 0);

        // Without b beside it, a would truly collapse unless it hardened.
        return drawn is { Staging: Staging.Dug, LawOfA: Law.Tresca or Law.Dilatant }
            ? drawn with { LawOfA = Law.Hardening }
            : drawn;
    }

    public static string Skeleton(Law law, double pace = 1) => law switch
    {
        Law.Elastic => "poisson_ratio = 0.25",
        Law.NearlyIncompressible => "poisson_ratio = 0.495",
        Law.Creeping => Invariant($"""
            poisson_ratio = 0.25
            law = "norton"
            creep_rate = {3e-8 / pace:R}
            creep_reference_stress = 1e7
            creep_exponent = 3
            creep_activation_energy = 0
            """),
        Law.Tresca => "poisson_ratio = 0.3\nlaw = 'mohr_coulomb'\ncohesion = 1.6e6\nfriction_angle = 0\ndilatancy_angle = 0",
        Law.Dilatant => "poisson_ratio = 0.3\nlaw = 'mohr_coulomb'\ncohesion = 8e5\nfriction_angle = 15\ndilatancy_angle = 15",
        _ => "poisson_ratio = 0.3\nlaw = 'drucker_prager'\nyield_stress = 1e6\nfriction_coefficient = 0.05\n"
            + "dilatancy_coefficient = 0\nhardening_modulus = 1e9",
    };

    /// <summary>Writes the case and its mesh, and gives the case's path.</summary>
    public string Write(string folder, string name)
    {
        File.WriteAllText(Path.Combine(folder, name + ".msh"), Mesh.Text(Placement.Place));
        File.WriteAllText(Path.Combine(folder, name + ".toml"), Text(name + ".msh"));
        return Path.Combine(folder, name + ".toml");
    }

    private string Text(string mesh) => Invariant($$"""
        gravity = {{List(Placement.Turn(new(0, HasGravity ? -10 / Placement.Scale : 0, 0)))}}
        [mesh]
        file = "{{mesh}}"
        order = {{Order}}
        [time]
        {{Clock}}
        [parameters]
        load = {{(HasRanges ? "{ value = 1, range = [0.5, 1.5] }" : "1")}}
        conductivity = {{(HasRanges ? "{ value = 2, range = [1.5, 3] }" : "2")}}
        [water]
        density = 1000
        bulk_modulus = 2e9
        heat_capacity = 4180
        viscosity = 1e-3
        thermal_expansion = {{(IsUncoupled ? 0 : 5e-5)}}
        {{(CutsMaterial ? Material("a1", "'a1'") + Material("a2", "'a2'") : Material("a", "['a1', 'a2']"))}}
        {{Material("b", "'b'")}}
        [initial]
        temperature = "300 + 20 * load * {{Shape(Temperature)}}"
        pressure = "2e6 + 1e6 * {{Shape(Pressure)}} - {{(HasGravity ? 1e4 : 0)}} * {{Coordinate(1)}}"
        stress = {{(IsInEquilibrium ? "'equilibrium'" : "[-6e6, -6e6, -6e6]")}}
        [boundaries]
        rollers = { groups = ["x0", "x1", "y0"{{(Dimension == 3 ? ", 'z0', 'z1'" : "")}}], normal_displacement = 0 }
        y1 = { normal_traction = {{(IsLeftAlone ? "-6e6" : Ramp("-6e6", "-6e6 - 3e6 * load"))}} }
        {{Exchanges}}
        [probes]
        {{string.Join('\n', Probes.Select(probe => $"{probe.Key} = {List(Placement.Place(Within(probe.Value)))}"))}}
        [quantities]
        hot = { field = "T", group = "all" }
        cold = { field = "T", group = "all", peak = "min" }
        at_probe = { field = "effective_stress_yy", probe = "near" }
        """);

    private string Clock => (IsLeftAlone
            ? "times = [1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12]"
            : Invariant($"end = {Time(Steps):R}\nsteps = {Steps + (IsDelayed ? 1 : 0)}"))
        + (Scheme == Scheme.Chosen ? Invariant($"\ntolerance = {Tolerance}") : Scheme == Scheme.SecondOrder ? "\norder = 2" : "");

    private string Exchanges
    {
        get
        {
            double perLength = 1 / Placement.Scale;
            string[] keys =
            [
                .. Keys(
                    Heat, $"heat_flux = {Ramp("0", Invariant($"{40 * perLength:R} * load"))}",
                    $"temperature = {Ramp("300", "315")}",
                    Invariant($"heat_transfer = {{ coefficient = {5 * perLength:R}, temperature = {Ramp("300", "320")} }}")),
                .. Keys(
                    Water, $"water_flux = {Ramp("0", Invariant($"{-2e-7 * perLength:R}"))}", $"pressure = {Ramp("2e6", "1e6")}",
                    Invariant($"leakage = {{ coefficient = {1e-12 * perLength:R}, pressure = {Ramp("2e6", "1e5")} }}")),
            ];
            string Acting(string name, string period) => $"{name} = {{ groups = 'x0', {string.Join(", ", keys)}{period} }}\n";
            return keys.Length == 0 || IsLeftAlone ? ""
                : !CutsStage ? Acting("wall", "")
                : Acting("early", Invariant($", until = {Time(3):R}")) + Acting("late", Invariant($", from = {Time(3):R}"));

            static string[] Keys(Exchange exchange, params string[] forms) =>
                exchange == Exchange.None ? [] : [forms[(int)exchange - 1]];
        }
    }

    private string Material(string name, string groups)
    {
        bool isB = name == "b", isDry = isB && IsBDry;
        string pores = isDry ? "dry = true"
            : "permeability = 1e-18\nporosity = 0.2\nbiot_coefficient = " + (IsUncoupled ? "0\ngrain_bulk_modulus = inf" : "0.8");
        string stage = (isB ? Staging : Staging.None) switch
        {
            Staging.OwnStart => "initial = { temperature = 330, pressure = 1.5e6 }",
            Staging.Placed => Invariant($"from = {(IsLeftAlone ? 0 : Time(2)):R}\n")
                + "initial = { temperature = 330, pressure = 1.5e6, stress = [-5e6, -5e6, -5e6] }",
            Staging.Dug => Invariant($"until = {Time(2):R}\nsupport = {{ table = [[{Time(2):R}, 1], [{Time(4):R}, 0.7]] }}"),
            _ => "",
        };

        // Until b is placed, a stand-in holds its place, and is then dug out.
        string before = !isB || Staging != Staging.Placed ? ""
            : (this with { Staging = Staging.None }).Material("b", groups).Replace(
                "materials.b", "materials.old", StringComparison.Ordinal)
                + Invariant($"until = {(IsLeftAlone ? 0 : Time(2)):R}\n");
        return Invariant($"""
            {before}[materials.{name}]
            groups = {groups}
            young_modulus = {(isB ? 3e9 : 5e9)}
            {Skeleton(isB ? LawOfB : LawOfA, Pace)}
            thermal_expansion = {(IsUncoupled ? 0 : 1e-6)}
            density = {(isB ? 2000 : 2400)}
            solid_heat_capacity = 800
            thermal_conductivity = "conductivity"
            {pores}
            {stage}

            """);
    }

    /// <summary>From 0 to 1. The jump lies within no cell, so that its integral is known.</summary>
    private string Shape(Profile profile) => profile switch
    {
        Profile.Linear => $"{Coordinate(0)} / 2",
        Profile.Wave => $"sin(pi * {Coordinate(0)} / 2)^2",
        Profile.Jump => $"step(0.500001 - {Coordinate(0)})",
        _ => "0",
    };

    /// <summary>Over the first four steps.</summary>
    private string Ramp(string from, string to) => HasTables
        ? Invariant($"{{ table = [[{Time(0):R}, '{from}'], [{Time(4):R}, '{to}']] }}")
        : Invariant($"'{from} + ({to} - ({from})) * max(0, min(1, (t - {Time(0):R}) / {4 * Step * Pace:R}))'");

    private double Time(int steps) => (steps + (IsDelayed ? 1 : 0)) * Step * Pace;

    private string Coordinate(int axis) => Placement.Coordinate(axis, Dimension);

    private Point3 Within(Point3 point) => Dimension == 2 ? point with { Z = 0 } : point;

    private string List(Point3 vector) =>
        $"[{string.Join(", ", Enumerable.Range(0, Dimension).Select(axis => Invariant($"{vector[axis]:R}")))}]";
}
