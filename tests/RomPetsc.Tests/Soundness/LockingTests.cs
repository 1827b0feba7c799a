using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Soundness;

/// <summary>A hole of radius 1 in a ring of radius 10, under 10 MPa. Stresses are judged to 5 % of that.</summary>
public sealed class LockingTests : SoundnessTest
{
    private const string Hole = "creep-locks-stress/case", Creep = """
        law = "norton"
        creep_rate = 1.5e-10
        creep_reference_stress = 1e7
        creep_exponent = 3
        creep_activation_energy = 0
        """;

    private const double Allowed = 5e5;

    // In steady creep with n = 3: −10 MPa (1 − (1 − 2/n))/(1 − 10^(−2/n)).
    private static readonly double HoopInCreep = -1e7 * (2.0 / 3) / (1 - Math.Pow(10, -2.0 / 3));

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void A_hole_that_creeps_has_the_steady_stresses(int ranks) => AssertWall(Solve(Case(Hole), ranks), HoopInCreep);

    [SkippableFact]
    public void So_it_has_on_quadrilaterals()
    {
        string mesh =
            Gmsh.Mesh(Scratch, File.ReadAllText(Input("creep-locks-stress/mesh.geo")) + "Recombine Surface{1};", "-2 -order 2");

        AssertWall(Solve(Case(Hole, "\"mesh.msh\"", $"'{mesh}'")), HoopInCreep);
    }

    /// <summary>In axisymmetry the hole is a sphere, whose steady hoop stress is −10 MPa (3/2n)/(1 − 10^(−3/n)).</summary>
    [Fact]
    public void And_round_a_sphere() =>
        AssertWall(Solve(Case(Hole, "[mesh]", "[mesh]\naxisymmetric = true", "1.5e-10", "4e-10")), -5e6 / 0.9);

    [Fact]
    public void And_in_a_reduced_model_that_was_trained_on_several_ranks()
    {
        string path =
            Case(Hole, "1.5e-10", "'rate'", "steps = 30", "steps = 12", "", "[parameters]\nrate = { range = [1e-10, 2e-10] }");
        string model = Path.Combine(Run(2, "train", path, "--tolerance", "1e-2").Folder, "model.rom");

        AssertWall(Run(0, "predict", model, "--set", "rate=1.7e-10"), HoopInCreep);
    }

    [Fact]
    public void Nearly_incompressible_rock_has_the_stresses_of_Lame() =>
        AssertWall(Solve(Other("", "0.495")), -2e7 / (1 - 0.01));

    [Fact]
    public void The_wall_of_Tresca_rock_carries_twice_the_cohesion() =>
        AssertWall(Solve(Other("law = 'mohr_coulomb'\ncohesion = 2.5e6\nfriction_angle = 0\ndilatancy_angle = 0")), -5e6);

    /// <summary>
    /// The wall's stresses are 0 and twice −2c cos ϕ/(1 − sin ϕ) = −1.57 MPa, which the cells around it come near.
    /// </summary>
    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void Stresses_that_lock_in_dilatant_rock_get_a_warning(int ranks) => Assert.InRange(
        Solve(Other("law = 'mohr_coulomb'\ncohesion = 5e5\nfriction_angle = 25\ndilatancy_angle = 15"), ranks)
            .NumberAfter("but the cells around it give"), -2e6, -1e6);

    private static void AssertWall(Result result, double hoop)
    {
        Assert.Equal(0, result["wall.total_stress_xx"], Allowed);
        Assert.Equal(hoop, result["wall.total_stress_yy"], Allowed);
        Assert.Equal(0, result.Peak("tension"), Allowed);
        Assert.Empty(result.Warnings);
    }

    /// <summary>The wall is unloaded over the whole run.</summary>
    private string Other(string law, string poissonRatio = "0.25") => Case(
        Hole, Creep, law, "0.25", poissonRatio, "first_step = 1e4\norder = 2", "", "creep_strain", "volumetric_strain",
        "normal_traction = 0", "normal_traction = '-1e7 * (1 - t / 1e9)'");
}
