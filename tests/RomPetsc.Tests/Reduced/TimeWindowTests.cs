using System.Text.Json.Nodes;
using MathNet.Numerics.LinearAlgebra;
using RomPetsc.Numerics;
using RomPetsc.Reduced;
using RomPetsc.Tests.Parallel;
using RomPetsc.Tests.Support;
using RomPetsc.Training.Bases;

namespace RomPetsc.Tests.Reduced;

[Collection("PETSc")]
[Trait("Category", "Petsc")]
public sealed class TimeWindowTests : IDisposable
{
    private readonly Scratch scratch = new();

    private string Model => Path.Combine(scratch["model"], "model.rom");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Windows_are_equal_where_nothing_turns_and_short_where_much_does()
    {
        Assert.Equal([0, 3, 6, 9, 12], WindowPartition.Ends(new double[12], 4));

        // The first two steps have half the turning, and so 1/4 + 1/12 of the whole; then each step has 1/24 + 1/40.
        Assert.Equal([0, 2, 7, 12], WindowPartition.Ends([5, 5, .. Enumerable.Repeat(1.0, 10)], 3));
        Assert.Equal([0, 1, 2], WindowPartition.Ends([1, 1], 5));
    }

    [Fact]
    public void With_many_solves_a_local_basis_is_the_SVD_of_its_own_window()
    {
        const double Tolerance = 1e-3;

        // A bump that travels: the snapshots of other times would need other modes.
        Matrix[] runs = [.. Enumerable.Range(0, 500).Select(run => Matrix.FromRows(40, [.. Enumerable.Range(0, 31).Select(stage =>
            Enumerable.Range(0, 40).Select(node => Math.Exp(-Math.Pow(node - stage - run / 250.0, 2) / 20) / 10).ToArray())]))];
        Matrix own = Matrix.Stack(40, [.. runs.Select(run => run.Slice(10, 6))]);
        var dense = Matrix<double>.Build.Dense(own.Rows, own.Columns, (i, j) => own[i, j]);
        double[] energies = [.. dense.TransposeThisAndMultiply(dense).Svd().S];
        int inTheMean = Enumerable.Range(0, 40).First(count => energies[count..].Sum() <= runs.Length * Tolerance * Tolerance);

        Matrix many = OfFirst(runs.Length), few = OfFirst(3);

        Assert.InRange(many.Rows, inTheMean, inTheMean + 1);
        Assert.InRange(Pod.ProjectionErrors(many, runs.Select(run => run.Slice(10, 6)))[^1], 0, Tolerance);
        Assert.True(few.Rows > many.Rows + 3, $"{few.Rows} modes from three solves, and {many.Rows} from many");

        Matrix OfFirst(int count) => LocalBasis.Of(
            new(count, 40, run => runs[run]),
            [.. Enumerable.Repeat(new LocalBasis.Stages(10, 15, [.. Enumerable.Range(0, 31)]), count)], Tolerance);
    }

    /// <summary>The strip creeps, so a window's points are right only if the replay gives them their whole history.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void With_every_element_and_complete_bases_windows_give_the_full_solve(int order)
    {
        string definition = Strip.Changed(scratch,
            Settings("reproduction = true\nquadrature = 'full'\npod_tolerance = 1e-9\nwindows = 3"),
            ("steps = 12", $"steps = 6\norder = {order}"));
        new Tool().Run("train", definition, "--out", scratch["model"], "--tolerance", "1e-5").Expect(0);
        new Tool().Run("solve", definition, "--out", scratch["full"]).Expect(0);
        new Tool().Run("predict", Model, "--out", scratch["reduced"]).Expect(0);

        using var file = new ModelFile(Model);
        Assert.Equal(3, file.Model.Windows.Count);
        Results.In(scratch["reduced"]).AssertProbesNear(Results.In(scratch["full"]), 2e-6);
    }

    /// <summary>Gravity is ten times the Earth's, so that the weight of the water, which is still sampled, counts.</summary>
    [Fact]
    public void Leaving_a_linear_stress_to_its_exact_integrals_changes_no_run()
    {
        string definition = Strip.Changed(
            scratch, Settings("reproduction = true\nwindows = 3"), ("[mesh]", "gravity = [30, -100]\n[mesh]"));
        new Tool().Run("train", definition, "--out", scratch["model"]).Expect(0);
        using var file = new ModelFile(Model);
        ReducedModel exact = file.Model;
        WindowBasis[] bases = [.. exact.Windows.Select(window => window.Basis)];
        ReducedModel sampled =
            exact with { Windows = [.. exact.Windows.Select((window, index) => SampleStress(window, bases[..(index + 1)]))] };

        Matrix States(ReducedModel model) => new Predictor(model, accuracy: 1e-11).Run([100, 2e-19]).Trajectory.States;
        Matrix difference = States(exact);
        Dense.AddScaled(-1, States(sampled).Values, difference.Values);

        Assert.InRange(Dense.MaxMagnitude(difference.Values), 0, 1e-9);
        Assert.Equal(["materials.clay"], exact.Windows.Skip(1).SelectMany(window => window.Equations.Points)
            .Where(table => table.HasExactStress).Select(table => exact.Case.Terms[table.Term].Key).Distinct());
    }

    [Fact]
    public void Windows_hold_the_tolerance_with_fewer_modes()
    {
        string definition = Strip.ForTraining(scratch, Settings("windows = 4"), ("steps = 12", "steps = 40\nfirst_step = 1e3"));
        new Tool { Ranks = 2 }.Run("train", definition, "--out", scratch["model"]).Expect(0);

        JsonNode validated =
            new Tool().Run("validate", Model, definition, "--out", scratch["checked"], "--count", "6", "--json").Expect(0).Json;

        using var file = new ModelFile(Model);
        Assert.Equal(4, file.Model.Windows.Count);
        Assert.InRange(file.Model.Windows.Average(window => window.Basis.Layout.Unknowns), 1, 0.85 * file.Model.Layout.Unknowns);
        Assert.All(validated["comparisons"].AsArray(), each =>
            Assert.InRange((double)each["error_outputs"], 0, 3 * (double)each["estimated_error"]));
    }

    [Theory]
    [InlineData("basis = 'coupled'\nwindows = 2", "A coupled basis serves the whole run")]
    [InlineData("compression = 'hpod'\nindicator = 'hierarchical'", "needs a POD of each field")]
    public void Settings_that_exclude_each_other_are_refused(string settings, string cause) =>
        Assert.Contains(cause, new Tool().Run("check", Strip.Changed(scratch, Settings(settings))).Expect(2).Error);

    private static TimeWindow SampleStress(TimeWindow window, WindowBasis[] bases)
    {
        Projection equations = window.Equations with
        {
            Points = [.. window.Equations.Points.Select(table => table with { HasExactStress = false })],
            Corrections = [.. window.Equations.Corrections.Select(each => each with { Integrals = each.Integrals.Copy() })],
        };
        var sampled = new TimeWindow(bases, equations);
        foreach (var (before, after) in window.Equations.ToBatches().Zip(equations.ToBatches()))
        {
            ProjectedOperator correction = equations.Corrections.FirstOrDefault(each => each.Term == before.Term);
            correction?.Add(1, before.In(window.Basis));
            correction?.Add(-1, after.In(window.Basis));
        }
        return sampled;
    }

    private static (string, string) Settings(string lines) => ("[probes]", $"[training]\n{lines}\n\n[probes]");
}
