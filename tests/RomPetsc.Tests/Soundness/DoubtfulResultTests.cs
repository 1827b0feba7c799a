using System.Text.Json.Nodes;
using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Discretisation;
using RomPetsc.Input;
using RomPetsc.Meshes;
using RomPetsc.Tests.Invariants;
using RomPetsc.Tests.Support;
using RomPetsc.Time;

namespace RomPetsc.Tests.Soundness;

public sealed class DoubtfulResultTests : SoundnessTest
{
    private const string Block = "peak-is-overshoot/case", Dry = "dry-pressure-counted/case";

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void Peaks_that_overshoot_are_named_and_a_true_one_is_not(int ranks) => Assert.Equal(
        ["The peak of 'hot'", "The peak of 'cold'"],
        Solve(Case(Block), ranks).Warnings.Select(warning => warning[..warning.IndexOf(" may be", StringComparison.Ordinal)]));

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void So_are_formulas_of_the_temperature_whichever_way_they_slope(int ranks)
    {
        Result result = Solve(Case(Block, "", """
            [quantities.celsius]
            field = "temperature - 273.15"
            group = "can"
            [quantities.cooling]
            field = "(293 - T) / 1000"
            group = "rock"
            [quantities.border]
            field = "T - 273.15"
            group = "rock"
            """), ranks);

        Assert.Equal(["hot", "cold", "celsius", "cooling"], result.Warnings.Select(warning => warning.Split('\'')[1]));
        Assert.Contains("the temperature stands out by 17 K", result.Warnings[2]);
    }

    [Fact]
    public void After_a_placing_the_advice_is_to_seek_the_peak_later_and_that_leaves_no_new_extreme()
    {
        Result later = Solve(Case(Block, "field = \"T\"", "field = \"T\"\nfrom = 1.1e6"));

        Assert.EndsWith(
            "Set quantities.hot.from to a time well after materials.can is placed at t = 1E+06 s.",
            Solve(Case(Block)).Warnings[0]);
        Assert.Empty(later.Warnings);
        Assert.InRange(later.Peak("hot"), 328, 363 + 0.02 * 70);
        Assert.InRange(later.Peak("cold"), 293 - 0.02 * 70, 328);
    }

    [Fact]
    public void So_is_the_pressure_beside_a_side_that_is_suddenly_drained()
    {
        string path = Case(
            "initial-jump/T", "\"300 + 40 * step(x - 2) * step(4 - x)\"", "300", "pressure = 5e6\ntemperature",
            "pressure = 1e6\ntemperature",
            "", "[quantities.highest]\nfield = 'p'\ngroup = 'all'\n[quantities.excess]\nfield = 'p / 1e6 - 5'\ngroup = 'all'");
        Result result = Solve(path);

        Assert.True(result.Peak("highest") > 5e6 + 0.02 * 4e6);
        Assert.Collection(
            result.Warnings,
            warning => Assert.StartsWith("The peak of 'highest' may be the mesh's overshoot", warning),
            warning => Assert.Matches("^The peak of 'excess' may be .* Make a sudden change gradual", warning));
    }

    /// <summary>The column only consolidates, so its effective stress along the axis never rises above the first 4 MPa.</summary>
    [Theory]
    [InlineData(0, "effective_stress_xx")]
    [InlineData(3, "total_stress_xx + 0.8 * pressure")]
    public void And_the_effective_stress_there(int ranks, string field)
    {
        string path = Case(
            "initial-jump/T", "\"300 + 40 * step(x - 2) * step(4 - x)\"", "300", "pressure = 5e6\ntemperature",
            "pressure = 1e6\ntemperature", "\"right\", \"top\"", "\"top\"", "",
            $"[quantities.most]\nfield = '{field}'\ngroup = 'all'\n"
                + $"[quantities.least]\nfield = '{field}'\ngroup = 'all'\npeak = 'min'");
        Result result = Solve(path, ranks);

        Assert.True(result.Peak("most") > 4e6 + 0.02 * 0.8 * 4e6);
        Assert.StartsWith("The peak of 'most' may be the mesh's overshoot", Assert.Single(result.Warnings));
    }

    [Fact]
    public void A_model_repeats_that_its_peaks_overshoot()
    {
        string path = Case(Block, "= 363", "= 'placed'", "tolerance = 1e-3", "tolerance = 1e-2", "",
            "[parameters]\nplaced = { range = [350, 370] }");
        string model = Path.Combine(Run(0, "train", path, "--tolerance", "1e-2").Folder, "model.rom");

        Assert.Contains("The peak of 'hot' may be", new Tool().Run("predict", model, "--out", Scratch["run"]).Expect(0).Error);
    }

    /// <summary>Prandtl's formula with Davis's reduced strengths gives 13.0 times the cohesion.</summary>
    [Fact]
    public void A_footing_on_ground_without_dilatancy_reaches_its_limit_load()
    {
        Outcome outcome = new Tool().Run(
            "solve", Case("false-collapse-without-dilatancy/case"), "--out", Scratch["footing"], "--fields", "0").Expect(3);

        Assert.Contains("flows without coming to rest", outcome.Error);
        Assert.InRange((double)new Result(Scratch["footing"]).Summary["collapse"]["time"], 12, 13.1);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void A_run_that_has_softened_says_that_it_depends_on_the_mesh(int ranks) =>
        Assert.Contains("depend on the mesh", Assert.Single(Solve(Case("softening-follows-mesh/case"), ranks).Warnings));

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void Shear_at_constant_volume_gets_no_warning_of_the_balances(int ranks)
    {
        Result result = Solve(Case("false-balance-warning/case"), ranks);

        Assert.Empty(result.Warnings);
        Near(455_341.5, (result["c.total_stress_xx"] - result["c.total_stress_yy"]) / 2, 1e-6);
    }

    /// <summary>By then the pressure is nearly uniform, and its least along the side is near that in all the rock.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void A_dry_solid_has_no_pressure_in_a_quantity(int ranks)
    {
        Result result = Solve(Case(
            Dry, "[probes]", "[probes]\ndry = [0.1, 0.1]", "",
            "[quantities.rock]\nfield = 'p'\ngroup = 'rock'\npeak = 'min'\n[quantities.none]\nfield = 'p'\nprobe = 'dry'"),
            ranks);

        Near(result.Peak("rock"), result.Peak("lowest"), 4e-4);
        Assert.Null(result.Summary["quantities"]["none"]["value"]);
        Assert.StartsWith("The quantity 'none' has no value", Assert.Single(result.Warnings));
    }

    [Theory]
    [InlineData(0, "p")]
    [InlineData(3, "pressure")]
    public void Nor_has_it_one_in_a_formula(int ranks, string name) =>
        AssertFormulasSkipDrySolid(Solve(WithFormulasOf(name), ranks));

    [Fact]
    public void Nor_in_a_formula_of_a_reduced_model() => AssertFormulasSkipDrySolid(
        Run(0, "predict", Path.Combine(Run(0, "train", WithFormulasOf("p"), "--tolerance", "1e-2").Folder, "model.rom")));

    [Fact]
    public void A_study_counts_the_samples_in_which_a_quantity_has_no_value()
    {
        string path = Case(
            Dry, "",
            "[quantities.rise]\nfield = 'log(T - 312)'\nprobe = 'wall'\n[quantities.hottest]\nfield = 'T'\nprobe = 'wall'",
            "tolerance = 1e-2", "");
        string model = Path.Combine(Run(0, "train", path, "--tolerance", "1e-2").Folder, "model.rom");
        Result study = Run(0, "uncertainty", model, "--count", "100", "--below", "hottest=312");

        Assert.InRange(study.NumberAfter("'rise' has no value in"), 1, 99);
        Assert.Equal((int)study.Summary["thresholds"][0]["passed"], study.NumberAfter("'rise' has no value in"));
    }

    [Fact]
    public void Indices_that_rest_on_a_few_extreme_runs_get_a_warning()
    {
        string model = Path.Combine(Run(0, "train", Case("sobol-heavy-tail/case")).Folder, "model.rom");
        Result study = Run(0, "sensitivity", model, "--seed", "2");

        Assert.Contains("Raise --count", Assert.Single(study.Warnings));
        Assert.Equal("not_converged", (string)study.Summary["quantities"]["hot"]["status"]);
    }

    [Fact]
    public void Calibrate_reads_a_guarded_name_and_a_limit_on_files_is_no_bug()
    {
        string model = Path.Combine(
            Run(0, "train", Case(Dry, "beside =", "'-5 m' =", "tolerance = 1e-2", ""), "--tolerance", "1e-2").Folder,
            "model.rom");
        string probes = Path.Combine(Run(0, "predict", model, "--set", "power=300").Folder, "probes.csv");
        Outcome limited = new Tool { Program = "bash", Environment = { ["DOTNET_EnableWriteXorExecute"] = "0" } }.Run(
            "-c", "trap '' XFSZ; ulimit -f 20; exec \"$@\"", "-", Tool.Rompetsc, "uncertainty", model, "--out",
            Scratch["limited"]);

        Assert.Contains(",'-5 m.T", File.ReadAllText(probes));
        Assert.DoesNotContain(
            Run(0, "calibrate", model, "--observations", probes).Warnings,
            warning => warning.Contains("-5 m", StringComparison.Ordinal));
        Assert.Contains("'ulimit -f' allows", limited.Expect(1).Error);
    }

    [Fact]
    public void Check_counts_each_group_of_a_boundary_alone() =>
        Assert.Matches(@"xmax +curves +8 elements.*\n +ymin +curves +1 element ",
            new Tool().Run("check", Case("backfill-default-pressure/case")).Expect(0).Output);

    [Fact]
    public void Check_sizes_a_mesh_that_it_could_not_refine()
    {
        JsonNode found = new Tool().Run("check", Case(Dry, "[mesh]", "[mesh]\nrefine = 9"), "--json").Expect(0).Json;

        // The square has 6 × 6 quadrilaterals.
        Assert.Equal(36 << 18, (long)found["elements"]);
        Assert.Equal(2 * Math.Pow(6 * 1024 + 1, 2) + 2 * Math.Pow(6 * 512 + 1, 2), (long)found["dofs"]);
    }

    [Theory]
    [InlineData("Triangle", 3)]
    [InlineData("Quadrilateral", 2)]
    [InlineData("Tetrahedron", 2)]
    [InlineData("Prism", 2)]
    [InlineData("Hexahedron", 2)]
    public void The_counted_size_is_that_of_the_refined_mesh(string shape, int order)
    {
        DrawnCase drawn = DrawnCase.Draw(new(1)) with { Mesh = new(Enum.Parse<CellShape>(shape)), Order = order };
        CaseDefinition definition = CaseReader.Read(drawn.Write(Scratch.Folder, "block"), new Findings());
        Domain Bound(long most) => Domain.Bind(
            definition with { Mesh = definition.Mesh with { Refine = 2, MostRefinedCells = most } },
            MeshReader.Read(definition.Mesh.Path),
            new Findings());

        Assert.Equal(2, Bound(0).RefinementsLeft);
        Assert.Equal(RefinedSize.Of(Bound(long.MaxValue)), RefinedSize.Of(Bound(0)));
    }

    [Fact]
    public void Of_the_copies_of_a_boundary_term_only_that_of_the_present_phase_is_run()
    {
        CaseDefinition definition = CaseReader.Read(Case("robin-stages-cost/robin30"), new Findings());
        Subdomain part = Domain.Bind(definition, MeshReader.Read(definition.Mesh.Path), new Findings()).Part();
        CellBatch[] facets =
            CellBatch.Of(part, part.BoundaryBlocks.Where(block => definition.Terms[block.Term].Material is null));
        var points = new MaterialPoints(facets);
        points.Start(new CaseInstance(definition, []), []);
        points.BeginStage(new Stage(1.5e5, 1e5));

        Assert.Single(facets.Where((_, set) => !points.IsIdle(set)).DistinctBy(batch => batch.Term));
        Assert.InRange(facets.DistinctBy(batch => batch.Term).Count(), 30, 31);
    }

    private static void AssertFormulasSkipDrySolid(Result result)
    {
        Near(result.Peak("lowest") - 4.5e6, result.Peak("excess"), 1e-3);
        Near(result.Peak("mean") - 4.5e6, result.Peak("mean_excess"), 1e-2);
    }

    private string WithFormulasOf(string pressure) => Case(Dry, "", $"""
        [quantities.excess]
        field = "{pressure} - 4.5e6"
        group = "bottom"
        peak = "min"
        [quantities.mean]
        field = "p"
        group = "bottom"
        over = "mean"
        peak = "min"
        [quantities.mean_excess]
        field = "{pressure} - 4.5e6"
        group = "bottom"
        over = "mean"
        peak = "min"
        """);
}
