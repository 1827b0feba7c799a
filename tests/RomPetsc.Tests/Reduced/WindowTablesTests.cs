using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Reduced.Online;
using RomPetsc.Tests.Cases;
using RomPetsc.Tests.Parallel;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Reduced;

/// <summary>The shortcuts with which a window is laid out for predictions, each against the plain way.</summary>
[Trait("Category", "Petsc")]
public sealed class WindowTablesTests(WindowTablesTests.Trained trained) : IClassFixture<WindowTablesTests.Trained>
{
    private ReducedModel Model => trained.File.Model;

    private TimeWindow Window => Model.Windows[^1];

    /// <summary>The expansion is constant inside its range, where the terms are found, larger above it and zero below.</summary>
    [Theory]
    [InlineData(100, 2e-19)]
    [InlineData(150, 4e-19)]
    [InlineData(20, 1e-19)]
    public void The_affine_terms_give_the_sum_of_all_entries(double power, double k)
    {
        int[] modes = Window.Basis.Layout.OfState;
        var tangents = new InitialTangents(new(Model.Case, [power, k]), Model.Strains);
        Matrix expected = new LinearOperator(modes).Assemble(Window.Equations.Corrections, tangents).ForStage(1e5);
        var layout = new ResidualLayout<double>(modes);
        var linear = new LinearTerms<double>(layout, modes);
        Matrix forces = new(modes.Sum(), layout.Forces), balances = new(modes.Sum(), layout.Balances);

        linear.Assemble(new(Window.Equations, modes, new(modes), Model.Case), tangents);
        linear.ForStage(1e5, forces, balances);

        Matrix summed = Matrix.SideBySide(forces.CopyOfColumns(0, modes[0]), balances.CopyOfColumns(0, modes[1] + modes[2]))
            .Transposed();
        for (int row = 0; row < summed.Rows; row++)
        {
            Dense.AddScaled(-1, expected[row], summed[row]);
            Assert.InRange(Dense.Norm(summed[row]), 0, 1e-11 * Dense.Norm(expected[row]));
        }
    }

    /// <summary>The weight of the water is not in the Jacobian, but this case has no gravity.</summary>
    [Fact]
    public void The_Jacobian_equals_differences_of_the_residual()
    {
        var (equations, state) = Started(amplitude: 0.3);
        var (layout, size) = (equations.Layout, state.Values.Length);
        Matrix forces = new(size + 1, layout.Forces), balances = new(size + 1, layout.Balances);
        equations.Jacobian(state, equations.Weight, forces, balances);
        Matrix jacobian = Matrix.SideBySide(forces, balances).Slice(0, size), differences = new(size, jacobian.Columns);

        for (int mode = 0; mode < size; mode++)
        {
            foreach (double step in (double[])[1e-4, -1e-4])
            {
                state.Values[mode] += step;
                Dense.AddScaled(0.5 / step, equations.Evaluate(state)[..jacobian.Columns], differences[mode]);
                state.Values[mode] -= step;
            }
        }

        Dense.AddScaled(-1, jacobian.Values, differences.Values);
        var (errors, byEquation) = (differences.Transposed(), jacobian.Transposed());
        for (int row = 0; row < errors.Rows; row++)
            Assert.InRange(Dense.Norm(errors[row]), 0, 1e-7 * Dense.Norm(byEquation[row]));
    }

    [Fact]
    public void Singles_change_a_run_but_by_less_than_the_accuracy_that_they_are_used_for()
    {
        Predictor singles = new(Model, accuracy: 1e-5), doubles = new(Model, accuracy: 1e-10);
        Matrix difference = singles.Run([100, 2e-19]).Trajectory.States, exact = doubles.Run([100, 2e-19]).Trajectory.States;
        Dense.AddScaled(-1, exact.Values, difference.Values);

        Assert.Equal((0, Model.Windows.Count), (singles.Work.WindowsInDoubles, doubles.Work.WindowsInDoubles));
        Assert.InRange(Dense.Norm(difference.Values) / Dense.Norm(exact.Values), 1e-9, 1e-5);
    }

    /// <summary>Whole steps pass, but the parts of a cut one must be solved more closely than singles allow.</summary>
    [Fact]
    public void A_window_that_singles_cannot_resolve_is_taken_again_and_leaves_no_trace()
    {
        ReducedModel bending = Model with { MostBend = 9e-5 };
        Predictor singlesFirst = new(bending, accuracy: 1e-5), doubles = new(bending, accuracy: 9e-7);

        History again = singlesFirst.Run([100, 2e-19]).History, once = doubles.Run([100, 2e-19]).History;

        Assert.True(singlesFirst.Work.Residuals > doubles.Work.Residuals);
        Assert.Equal(once.Steps.Times.ToArray(), again.Steps.Times.ToArray());
        Assert.InRange(new OutputScales(once, new double[OutputScales.Kinds]).ErrorsOf(again).Max(), 0, 1e-12);
    }

    [Fact]
    public void Laws_stay_in_doubles_where_the_initial_state_would_round_off_more_than_the_accuracy_of_its_change()
    {
        Assert.True(new Precision(Model, accuracy: 1e-5).LawsMayRound);
        Assert.False(new Precision(Model, accuracy: 1e-8).LawsMayRound);
    }

    /// <summary>The initial pressure is 1 MPa up to a power of 200, and then rises steeply.</summary>
    [Theory]
    [InlineData(100, true)]
    [InlineData(300, false)]
    public void That_is_judged_at_the_parameters_of_each_run(double power, bool isSingle) =>
        Assert.Equal(isSingle, new Precision(Model, accuracy: 1e-5).SuitsRun([power, 2e-19]));

    [Fact]
    public void An_outflow_in_a_case_with_a_transfer_coefficient_needs_doubles()
    {
        QuantityOfInterest outflow = Model.Case.Quantities[0] with { Outflow = Outflow.All[0] };
        CaseDefinition withoutTransfer = Model.Case with { Quantities = [outflow] };
        CaseDefinition cooled = CaseText.Read(
            CaseText.With() + "\n[boundaries.wall]\nheat_transfer = { coefficient = 1e4, temperature = 290 }\n");

        Assert.True(SuitsRun(withoutTransfer));
        Assert.True(SuitsRun(cooled));
        Assert.False(SuitsRun(cooled with { Quantities = [outflow] }));

        bool SuitsRun(CaseDefinition definition) =>
            new Precision(Model with { Case = definition, Windows = [] }, accuracy: 1e-5).SuitsRun(definition.OwnValues);
    }

    [Fact]
    public void The_rotation_of_the_modes_keeps_lengths_and_can_be_undone()
    {
        var (equations, state) = Started(amplitude: 1);
        double[] rotated = new double[state.Values.Length], back = new double[rotated.Length];

        equations.Rotation.Apply(state.Values, rotated);
        equations.Rotation.Undo(rotated, back);

        Assert.NotEqual(state.Values, rotated);
        Assert.Equal(Dense.Norm(state.Values), Dense.Norm(rotated), 1e-14);
        Assert.All(state.Values.Zip(back), pair => Assert.Equal(pair.First, pair.Second, 1e-14));
    }

    [Theory]
    [InlineData(1e-3, false)]
    [InlineData(0.11, true)]
    public void Elastic_rock_reads_the_dilation_alone_until_its_strain_may_be_large(double largest, bool isWhole)
    {
        var (equations, state) = Started(amplitude: 1e-3);
        var (index, global) = Window.Equations.ToBatches().Index().First(each => each.Item.HasExactStress);
        ModalBatch whole = global.In(Window.Basis);
        double[] all = new double[3 * whole.Points];
        whole.Interpolate(Field.Displacement, state[Field.Displacement], all);
        Dense.Scale(largest / Dense.MaxMagnitude(all), state[Field.Displacement]);
        whole.Interpolate(Field.Displacement, state[Field.Displacement], all);

        equations.Evaluate(state);

        double[] read = equations.Batches[index].Points.Strains.Slice(Strain.Exx, 3).Values.ToArray();
        double[] dilation =
            [.. all[..whole.Points].Zip(all[whole.Points..], (xx, yy) => xx + yy), .. new double[2 * whole.Points]];
        Assert.All((isWhole ? all : dilation).Zip(read), pair => Assert.Equal(pair.First, pair.Second, 1e-14));
    }

    /// <summary>The last window's equations in a first stage, and a state in which every mode has a part.</summary>
    private (ProjectedResidual<double> Equations, FieldVector State) Started(double amplitude)
    {
        var equations = new ProjectedResidual<double>(Window.Tables<double>(Model.Case), new());
        var state = new FieldVector(Window.Basis.Layout.OfState);
        equations.Start(new(new(Model.Case, [100, 2e-19]), Model.Strains), []);
        equations.BeginStage(Model.Grid.Stages[1], state.Values, state.Values);
        for (int mode = 0; mode < state.Values.Length; mode++)
            state.Values[mode] = amplitude / (1 + mode);
        return (equations, state);
    }

    public sealed class Trained : IDisposable
    {
        private readonly Scratch scratch = new();

        public Trained()
        {
            string path = Strip.Changed(
                scratch, ("[initial]", "[training]\nreproduction = true\nwindows = 2\n[initial]"),
                ("pressure = 1e6\n", "pressure = \"1e6 + 1e8 * max(0, power - 200)\"\n"),
                ("thermal_expansion = 1.4e-5", "thermal_expansion = \"1e-7 * max(140, power) * step(power - 30)\""));
            new Tool().Run("train", path, "--out", scratch["model"]).Expect(0);
            File = new(scratch["model/model.rom"]);
        }

        internal ModelFile File { get; }

        public void Dispose()
        {
            File.Dispose();
            scratch.Dispose();
        }
    }
}
