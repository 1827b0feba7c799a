using RomPetsc.Cases;
using RomPetsc.Input;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Physics.Rock;
using RomPetsc.Physics.Skeletons;
using RomPetsc.Tests.Support;
using static RomPetsc.Tests.Cases.CaseText;

namespace RomPetsc.Tests.Cases;

public class CaseReaderTests
{
    [Fact]
    public void An_example_gives_the_values_written_in_it()
    {
        var findings = new Findings();
        CaseDefinition heater = CaseReader.Read(Checkout.Example("heater3d.toml"), findings);
        double[] values = [.. heater.Parameters.Select(parameter => parameter.Value)];

        Assert.Empty(findings.Warnings);
        Assert.Equal(Checkout.Example("heater3d.msh"), heater.Mesh.Path);
        Assert.Equal([6e9, 4e-20, 2, 350], values);
        Assert.Equal(4e-20 / 3, heater.Materials[0].At(values)[RockProperties.Permeability, 2]);
        Assert.Equal(350 * (1 - Math.Exp(-1)), heater.Materials[1].HeatSource.Evaluate(values, time: 3e6));
        Assert.Equal(new Water(1000, 2.2e9, 4180, new(2.1e-6, 1808.5), new(9.52e-5, -2.19e-4, 273)), heater.Water.At(values));
        Assert.Equal(-12.7e6, heater.Boundaries[2].Traction[2].Evaluate(values));
        Assert.All(heater.AxisLists, list => Assert.Equal(3, list.Dimension));
    }

    [Fact]
    public void The_manual_has_a_sound_example_and_every_key_of_the_rock()
    {
        string manual = File.ReadAllText(Path.Combine(Checkout.Root, "docs", "reference", "case-file.md"));
        Assert.Empty(Warnings(manual.Split("```")[1]["toml".Length..]));
        Assert.All(
            RockLaw.All.SelectMany(law => law.Properties).Concat(RockProperties.All),
            key => Assert.Contains($"`{key.Key}`", manual));
    }

    [Fact]
    public void Keys_and_choices_match_in_any_case_and_names_keep_theirs()
    {
        string text =
            Sound.ToUpperInvariant().Replace("[MESH]", "[Mesh]\nAxisymmetric =\u00A0True").Replace("CLAY", "Argilité grise");
        CaseDefinition read = Read(text + "[boundaries.side]");
        Assert.True(read.Mesh.Axisymmetric);
        Assert.Equal("Argilité grise", read.Materials[0].Group);
        Assert.Equal(["TOP", "side"], read.Boundaries.Select(boundary => boundary.Group));
    }

    [Theory]
    [InlineData(@"""meshes\new\tête 1.msh""")]
    [InlineData(@"""meshes\\new\\t\u00eate 1.msh""")]
    [InlineData(@"'meshes\new\tête 1.msh'")]
    public void Backslashes_in_a_path_part_folders(string path) =>
        Assert.EndsWith("meshes/new/tête 1.msh", Read(With("\"m.msh\"", path)).Mesh.Path);

    [Theory]
    [InlineData("end = \"3 * 2\"\nsteps = 3", new[] { 0.0, 2, 4, 6 })]
    [InlineData("end = 7\nsteps = 3\ngrowth = 2", new[] { 0.0, 1, 3, 7 })]
    [InlineData("end = 130\nsteps = 3\nfirst_step = 10", new[] { 0.0, 10, 40, 130 })]
    [InlineData("end = 7\nsteps = 3\nfirst_step = 4", new[] { 0.0, 4, 6, 7 })]
    [InlineData("times = [1, \"2^3\"]", new[] { 0.0, 1, 8 })]
    [InlineData("times = [0, 5]", new[] { 0.0, 5 })]
    public void Steps_are_equal_growing_or_listed(string keys, double[] expected)
    {
        double[] times = Read(With("end = 1000\nsteps = 10", keys)).Times;
        Assert.Equal(expected, times, (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.Equal(expected[^1], times[^1]);
    }

    [Fact]
    public void Parameters_take_their_defaults_from_the_range_and_scale()
    {
        var parameters = Read(With("[parameters]", """
            [parameters]
            k = { range = [1, 100], scale = "Log" }
            K = "2 * 3"
            T = { range = [0, 4], distribution = "normal", mean = 1, standard_deviation = 2 }
            m = { range = [1, 9], distribution = "Log_Normal", median = 2, log_standard_deviation = 0.5 }
            """)).Parameters;
        Assert.Equal([10, 6, 2, 5, 5e9], parameters.Select(parameter => parameter.Value));
        Assert.Equal(DistributionKind.LogUniform, parameters[0].Distribution.Kind);
        Assert.False(parameters[1].Varies);
        Assert.Equal(new Distribution(DistributionKind.Normal, 1, 2), parameters[2].Distribution);
        Assert.Equal(new Distribution(DistributionKind.LogNormal, Math.Log(2), 0.5), parameters[3].Distribution);
    }

    [Theory]
    [InlineData("0", new[] { 0.0, 0, 0, 0, 0, 0 }, 0)]
    [InlineData("[1, 2, \"3 * x\"]", new[] { 1.0, 2, 3, 0, 0, 0 }, 0)]
    [InlineData("[1, 2, 3, 4]", new[] { 1.0, 2, 3, 4, 0, 0 }, 2)]
    [InlineData("[1, 2, 3, 4, 5, 6]", new[] { 1.0, 2, 3, 4, 5, 6 }, 3)]
    [InlineData("{ XZ = 6, zz = 3, yy = 2, xx = 1 }", new[] { 1.0, 2, 3, 0, 0, 6 }, 3)]
    public void Initial_stress_has_six_components(string stress, double[] expected, int dimension)
    {
        CaseDefinition read = Read(With("[initial]", $"[initial]\nstress = {stress}"));
        Assert.Equal(expected, read.Initial.Stress.Select(component => component.Evaluate([5e9], Point3.Axis(0))));
        Assert.Equal(dimension, read.AxisLists.Where(list => list.Key != "probes.wall").Sum(list => list.Dimension));
    }

    [Fact]
    public void Sources_and_quantities_are_read()
    {
        CaseDefinition read = Read(Sound + """
            [sources.well]
            position = ["1 / 2", 3]
            water = "-t"
            [quantities]
            hottest = { field = "t", probe = "WALL" }
            tightest = { field = "Effective_Stress_Max", group = 7, peak = "MIN" }
            """);
        Assert.Equal(
            (new Point3(0.5, 3, 0), null, -2),
            read.PointSources.Select(s => (s.Position, s.Heat, s.Water.Evaluate([], time: 2))).Single());
        Assert.Equal(
            [(PointOutputs.Temperature, false, 0, null), (PointOutputs.EffectiveStressMax, true, null, "7")],
            read.Quantities.Select(quantity => (quantity.Output, quantity.Lowest, quantity.Probe, quantity.Group)));
    }

    [Fact]
    public void Every_training_key_is_read()
    {
        TrainingSettings read = Read(Sound + """
            [training]
            tolerance = 1e-4
            seed = 9
            reproduction = true
            basis = "coupled"
            compression = "H-POD"
            quadrature = "full"
            linear_terms = "sampled"
            indicator = "l2_residual"
            max_full_solves = 4
            candidates = 5
            quadrature_samples = 0
            snapshot_steps = [10, 1, 4, 4]
            pod_tolerance = 1e-6
            quadrature_tolerance = 1e-7
            max_modes = 8
            """).Training;
        Assert.Equal(
            (1e-4, 9, true, 1e-6, 1e-7),
            (read.Tolerance, read.Seed, read.Reproduction, read.PodTolerance, read.QuadratureTolerance));
        Assert.Equal((BasisKind.Coupled, Compression.HPod, QuadratureKind.Full), (read.Basis, read.Compression, read.Quadrature));
        Assert.Equal((LinearTerms.Sampled, IndicatorKind.L2Residual), (read.LinearTerms, read.Indicator));
        Assert.Equal((4, 5, 0, 8), (read.MaxFullSolves, read.Candidates, read.QuadratureSamples, read.MaxModes));
        Assert.Equal([1, 4, 10], read.SnapshotSteps);
        Assert.Equal(new TrainingSettings(), Read(Sound + "[training]").Training);
    }

    [Theory]
    [InlineData(1000, 4, new[] { 1, 10, 100, 1000 })]
    [InlineData(10, 7, new[] { 1, 2, 3, 4, 5, 7, 10 })]
    [InlineData(3, 9, new[] { 1, 2, 3 })]
    [InlineData(10, 1, new[] { 10 })]
    public void A_count_of_snapshots_is_spaced_geometrically(int steps, int count, int[] expected) =>
        Assert.Equal(
            expected,
            Read(With("steps = 10", $"steps = {steps}") + $"[training]\nsnapshot_steps = {count}").Training.SnapshotSteps);
}
