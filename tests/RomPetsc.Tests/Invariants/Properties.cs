using RomPetsc.Numerics;
using static System.FormattableString;

namespace RomPetsc.Tests.Invariants;

/// <summary>What must hold of any case. A seed chooses one property, and draws the case for it.</summary>
internal sealed class Properties(PetscSession session, string folder, int seed)
{
    // What Newton's method may leave between two runs on the same steps, as a fraction of an output's change.
    private const double SameSteps = 2e-4;

    private readonly Random random = new(seed);

    public Action Chosen => seed % 50 == 49 ? ReducedModelAgrees : seed % 25 == 12 ? FreeWallCarriesNoTraction : (Action[])
    [
        SealedBodyEndsUniform, SealedBodyKeepsItsHeat, SealedBodyKeepsItsWater, ConductionMakesNoNewExtreme, Moving, Rotating,
        Mirroring, Rescaling, ShiftingTheClock, CuttingAMaterial, CuttingAStage, TableAgreesWithFormula, QuantityAgreesWithProbe,
    ] is var others ? others[seed % others.Length] : null;

    private DrawnCase Drawn => field ??= DrawnCase.Draw(random);

    private DrawnCase Sealed => Drawn with
    {
        IsLeftAlone = true,
        HasGravity = false,
        Staging = Drawn.Staging == Staging.Dug ? Staging.None : Drawn.Staging,
    };

    /// <summary>Given steps of second order start anew at each breakpoint, so they would not be the same steps.</summary>
    private DrawnCase WithoutShortStarts => Drawn.Scheme == Scheme.SecondOrder ? Drawn with { Scheme = Scheme.Euler } : Drawn;

    private static void Within(double limit, double error, string what) =>
        Assert.True(Math.Abs(error) <= limit, Invariant($"{what} is off by {error:G3}, above {limit:G3}."));

    private static double[] AtEnd(RunResult run, string output, params string[] probes) =>
        Array.ConvertAll(probes, probe => run.Column($"{probe}.{output}")[^1]);

    /// <summary>What no placement changes, at each probe and each of the last times.</summary>
    private static double[][] Read(RunResult run, DrawnCase drawn, string output) =>
    [
        .. DrawnCase.Probes.Keys.Select(probe => output switch
        {
            "u" => Norm(run, "xyz"[..drawn.Dimension].Select(axis => $"{probe}.u{axis}"), drawn.Placement.Scale),
            "stress" => Norm(
                run, "xx yy zz xy xy yz yz xz xz".Split(' ')[..(4 * drawn.Dimension - 3)].Select(
                    part => $"{probe}.effective_stress_{part}")),
            _ => run.Column($"{probe}.{output}"),
        }).Select(series => series[^(DrawnCase.Steps + 1)..]),
    ];

    private static double[] Norm(RunResult run, IEnumerable<string> columns, double unit = 1) =>
        [.. run.Times.Select((_, time) => Math.Sqrt(columns.Sum(name => Math.Pow(run.Column(name)[time], 2))) / unit)];

    private static void Agree(
        (DrawnCase Case, RunResult Run) one, (DrawnCase Case, RunResult Run) other, double limit, bool withStress = true)
    {
        // Smaller changes than these are no measure of an error.
        (string, double)[] outputs = [("u", 1e-5), ("p", 1e5), ("T", 1), ("stress", 1e6)];
        foreach (var (output, least) in withStress ? outputs : outputs[..^1])
        {
            var (first, second) = (Read(one.Run, one.Case, output), Read(other.Run, other.Case, output));
            var pairs = first.SelectMany(series => series).Zip(second.SelectMany(series => series)).ToArray();
            Assert.All(pairs, pair => Assert.Equal(double.IsNaN(pair.First), double.IsNaN(pair.Second)));
            double change = first.SelectMany(series => series.Select(value => Math.Abs(value - series[0]))).Aggregate(
                least, double.MaxNumber);
            Within(limit, pairs.Select(pair => Math.Abs(pair.First - pair.Second)).Aggregate(0.0, double.MaxNumber) / change,
                output);
        }
    }

    private RunResult Solve(DrawnCase drawn, string name = "case")
    {
        RunResult run = session.Solve(drawn.Write(folder, name));
        Assert.DoesNotContain(run.Warnings, warning => warning.Contains("balances", StringComparison.Ordinal));
        return run;
    }

    /// <summary>Chosen steps follow rounding, and each run may be off by its tolerance of a field's change anywhere.</summary>
    private void ChangesNothing(DrawnCase drawn, DrawnCase rewritten, bool withStress = true) => Agree(
        (drawn, Solve(drawn)), (rewritten, Solve(rewritten, "rewritten")),
        drawn.Scheme == Scheme.Chosen ? 5 * DrawnCase.Tolerance : SameSteps, withStress);

    private void SealedBodyEndsUniform()
    {
        // Rock that creeps never quite comes to rest.
        Law Resting(Law law) => law == Law.Creeping ? Law.Elastic : law;
        RunResult run = Solve(Sealed with { LawOfA = Resting(Drawn.LawOfA), LawOfB = Resting(Drawn.LawOfB) });
        double[] kelvin = AtEnd(run, "T", "near", "middle", "far");
        double[] pressure = AtEnd(run, "p", "near", "middle", Drawn.IsBDry ? "near" : "far");
        Within(1e-5, (kelvin.Max() - kelvin.Min()) / 20, "T");
        Within(1e-5, (pressure.Max() - pressure.Min()) / 1e6, "p");
    }

    /// <summary>The mean of a function of the profile over a part of the block's length.</summary>
    private static double Mean(Profile profile, double from, Func<double, double> function) =>
        Enumerable.Range(0, 1000).Select(index => from + (index + 0.5) / 1000).Average(x => function(profile switch
        {
            Profile.Linear => x / 2,
            Profile.Wave => Math.Pow(Math.Sin(Math.PI * x / 2), 2),
            Profile.Jump => x < 0.5 ? 1 : 0,
            _ => 0,
        }));

    private void SealedBodyKeepsItsHeat()
    {
        DrawnCase drawn = Sealed with { IsUncoupled = true, Pressure = Profile.Uniform, IsBDry = true, IsInEquilibrium = false };
        drawn = drawn.Staging == Staging.Placed ? drawn with { Staging = Staging.OwnStart } : drawn;
        double ofA = (2400 - 200) * 800 + 200 * 4180, ofB = 2000 * 800;
        double inA = Mean(drawn.Temperature, 0, share => 300 + 20 * share);
        double inB = drawn.Staging == Staging.None ? Mean(drawn.Temperature, 1, share => 300 + 20 * share) : 330;

        double exact = (ofA * inA + ofB * inB) / (ofA + ofB);

        // The cells' quadrature rules are not exact for the wave.
        Within(drawn.Temperature == Profile.Wave ? 1e-3 : 2e-5, (AtEnd(Solve(drawn), "T", "middle")[0] - exact) / 20, "T");
    }

    /// <summary>Each point's water is ρ₀ φ exp((p − p₀)/K), and the pores do not change.</summary>
    private void SealedBodyKeepsItsWater()
    {
        DrawnCase drawn =
            Sealed with { IsUncoupled = true, Temperature = Profile.Uniform, IsBDry = false, IsInEquilibrium = false };
        drawn = drawn.Staging == Staging.Placed ? drawn with { Staging = Staging.OwnStart } : drawn;
        double Share(double from) => Mean(drawn.Pressure, from, share => Math.Exp(-(2e6 + 1e6 * share) / 2e9));
        double exact = -2e9 * Math.Log((Share(0) + (drawn.Staging == Staging.None ? Share(1) : Math.Exp(-1.5e6 / 2e9))) / 2);
        Within(drawn.Pressure == Profile.Wave ? 1e-3 : 2e-5, (AtEnd(Solve(drawn), "p", "middle")[0] - exact) / 1e6, "p");
    }

    /// <summary>Or else the run says so.</summary>
    private void ConductionMakesNoNewExtreme()
    {
        DrawnCase drawn = Sealed with { IsUncoupled = true, Pressure = Profile.Uniform, IsBDry = true };
        drawn = drawn.Temperature == Profile.Uniform ? drawn with { Temperature = Profile.Jump } : drawn;
        RunResult run = Solve(drawn);
        double hottest = drawn.Staging == Staging.None ? 320 : 330;
        foreach (string name in (string[])["hot", "cold"])
        {
            double beyond = Math.Max(run.Quantities[name].Value - hottest, 300 - run.Quantities[name].Value);
            if (!run.Warnings.Any(warning => warning.StartsWith($"The peak of '{name}'", StringComparison.Ordinal)))
                Within(0.02, Math.Max(0, beyond) / (hottest - 300), name);
        }
    }

    private void Moving() => ChangesNothing(Drawn, Drawn with
    {
        Placement = Placement.AsDrawn with { Origin = new(1e3 * random.NextDouble(), -500, Drawn.Dimension == 3 ? 70 : 0) },
    });

    private void Rotating() => ChangesNothing(Drawn, Drawn with
    {
        Placement = Placement.Rotated(6 * random.NextDouble(), Drawn.Dimension == 3 ? 6 * random.NextDouble() : 0),
    });

    private void Mirroring() =>
        ChangesNothing(Drawn, Drawn with { Placement = new([-1 * Point3.Axis(0), Point3.Axis(1), Point3.Axis(2)]) });

    private void Rescaling() =>
        ChangesNothing(
            Drawn, Drawn with { Placement = Placement.AsDrawn with { Scale = Math.Pow(10, 4 * random.NextDouble() - 2) } });

    private void ShiftingTheClock()
    {
        // The shear of an elastic equilibrium would make rock creep or yield before the loads begin.
        bool isSheared = Drawn.HasGravity || Drawn.IsInEquilibrium;
        Law Resting(Law law) => isSheared && law != Law.NearlyIncompressible ? Law.Elastic : law;
        DrawnCase atRest = WithoutShortStarts with
        {
            LawOfA = Resting(Drawn.LawOfA),
            LawOfB = Resting(Drawn.LawOfB),
            Temperature = Profile.Uniform,
            Pressure = Profile.Uniform,
            Water = Drawn.HasGravity && Drawn.Water != Exchange.Flux ? Exchange.None : Drawn.Water,
            Staging = Drawn.Staging == Staging.OwnStart ? Staging.None : Drawn.Staging,
            IsInEquilibrium = isSheared,
        };
        ChangesNothing(atRest, atRest with { IsDelayed = true });
    }

    /// <summary>
    /// A stress that would lock is recovered within each material, so only the others stay exactly as they are.
    /// </summary>
    private void CuttingAMaterial() =>
        ChangesNothing(Drawn, Drawn with { CutsMaterial = true }, withStress: Drawn.LawOfA is Law.Elastic or Law.Dilatant);

    private void CuttingAStage() => ChangesNothing(WithoutShortStarts, WithoutShortStarts with { CutsStage = true });

    private void TableAgreesWithFormula() => ChangesNothing(Drawn, Drawn with { HasTables = true });

    /// <summary>Except on Euler's steps, the peak may lie between two reported times.</summary>
    private void QuantityAgreesWithProbe()
    {
        RunResult run = Solve(Drawn);
        double above = (run.Quantities["at_probe"].Value - run.Column("near.effective_stress_yy").Max()) / 1e6;
        Within(1e-9, Drawn.Scheme == Scheme.Euler ? above : Math.Min(0, above), "The peak");
    }

    /// <summary>The tolerance counts against the largest change anywhere, which the probes see only a part of.</summary>
    private void ReducedModelAgrees()
    {
        DrawnCase drawn = Drawn with { HasRanges = true, Scheme = random.Next(2) == 0 ? Scheme.Euler : Scheme.SecondOrder };
        string path = drawn.Write(folder, "case");
        var values = new Dictionary<string,
        double>
        { ["load"] = 0.5 + random.NextDouble(), ["conductivity"] = 1.5 + 1.5 * random.NextDouble() };
        RomModel model = session.Train(path, Path.Combine(folder, "model.rom"), new() { Tolerance = 1e-2 });
        Agree((drawn, session.Solve(path, values)), (drawn, model.Predict(values)), 1e-2);
    }

    /// <summary>
    /// The block is bent into a quarter of the ring from r = 1 to 6, and its inner wall is unloaded from 5 MPa.
    /// </summary>
    private void FreeWallCarriesNoTraction()
    {
        var mesh = new BlockMesh(Drawn.Mesh.Shape, Along: 12, Up: 8);
        Law law = random.GetItems([Law.Elastic, Law.NearlyIncompressible, Law.Creeping, Law.Tresca], 1)[0];
        double angle = (random.Next(mesh.Up) + 0.5) * Math.PI / 2 / mesh.Up, radius = Math.Cos(Math.PI / 4 / mesh.Up);
        var (sin, cos) = Math.SinCos(angle);
        File.WriteAllText(Path.Combine(folder, "ring.msh"), mesh.Text(at => new(
            Math.Pow(6, at.X / 2) * double.CosPi(at.Y / 2), Math.Pow(6, at.X / 2) * double.SinPi(at.Y / 2), at.Z / 4)));
        File.WriteAllText(Path.Combine(folder, "ring.toml"), Invariant($$"""
            mesh = { file = "ring.msh" }
            time = { end = 6e5, steps = 4 }
            initial = { temperature = 300, stress = [-5e6, -5e6, -5e6] }
            probes = { wall = [{{radius * cos:R}}, {{radius * sin:R}}{{(mesh.Dimension == 3 ? ", 0.1" : "")}}] }
            [materials.all]
            dry = true
            young_modulus = 2e10
            {{DrawnCase.Skeleton(law, pace: 0.2)}}
            thermal_expansion = 0
            density = 2400
            solid_heat_capacity = 800
            thermal_conductivity = 2
            [boundaries]
            rollers = { groups = ["y0", "y1"{{(mesh.Dimension == 3 ? ", 'z0', 'z1'" : "")}}], normal_displacement = 0 }
            x0 = { normal_traction = "-5e6 * max(0, 1 - t / 3e5)" }
            x1 = { normal_traction = -5e6 }
            """));
        RunResult run = session.Solve(Path.Combine(folder, "ring.toml"));
        double Stress(string part) => AtEnd(run, $"total_stress_{part}", "wall")[0];
        Point3 traction = new(Stress("xx") * cos + Stress("xy") * sin, Stress("xy") * cos + Stress("yy") * sin, 0);
        Within(0.05, traction.Length / 5e6, "The traction");
    }
}
