using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Reduced;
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
        var expected = new Matrix(modes.Sum(), modes.Sum());
        foreach (ProjectedOperator region in Window.Equations.Corrections)
        {
            foreach (InitialTangent.Entry entry in tangents.Of(region).Entries)
            {
                Matrix block = region.Block(entry.Flux, entry.Strain, Model.Strains, modes, modes, keep: false);
                int row = modes[..Strain.FieldOf(entry.Flux)].Sum(), column = modes[..Strain.FieldOf(entry.Strain)].Sum();
                double slope = entry.Instant + 1e5 * entry.Rate;
                for (int mode = 0; mode < block.Rows; mode++)
                    Dense.AddScaled(slope, block[mode], expected[row + mode].Slice(column, block.Columns));
            }
        }

        Matrix summed = new LinearOperator(modes, modes)
            .Assemble(Window.Tables(Model.Case, isSingle: false).Equations.Corrections, tangents).ForStage(1e5);

        for (int row = 0; row < summed.Rows; row++)
        {
            Dense.AddScaled(-1, expected[row], summed[row]);
            Assert.InRange(Dense.Norm(summed[row]), 0, 1e-11 * Dense.Norm(expected[row]));
        }
    }

    [Fact]
    public void Tables_of_singles_change_a_run_but_by_less_than_the_accuracy_that_they_are_used_for()
    {
        Matrix States(double accuracy) => new Predictor(Model, accuracy: accuracy).Run([100, 2e-19]).Trajectory.States;
        Matrix difference = States(1e-6), doubles = States(Math.BitDecrement(1e-6));
        Dense.AddScaled(-1, doubles.Values, difference.Values);

        Assert.InRange(Dense.Norm(difference.Values) / Dense.Norm(doubles.Values), 1e-12, 1e-6);
    }

    [Theory]
    [InlineData(1e-3, false)]
    [InlineData(0.11, true)]
    public void Elastic_rock_reads_the_dilation_alone_until_its_strain_may_be_large(double largest, bool isWhole)
    {
        RuleTables tables = Window.Tables(Model.Case, isSingle: false).Equations.Batches.First(each => each.Whole.HasExactStress);
        var (whole, points) = (tables.Whole, tables.Whole.Points);
        double[] state = [.. Enumerable.Range(0, whole.Trial[Field.Displacement].Rows).Select(mode => 1.0 / (1 + mode))];
        double[] all = new double[3 * points], read = new double[3 * points];
        whole.Interpolate(Field.Displacement, state, all);
        Dense.Scale(largest / Dense.MaxMagnitude(all), state);
        whole.Interpolate(Field.Displacement, state, all);

        new RuleBatch(tables).Interpolate(Field.Displacement, state, read);

        double[] dilation = [.. all[..points].Zip(all[points..], (xx, yy) => xx + yy), .. new double[2 * points]];
        Assert.All((isWhole ? all : dilation).Zip(read), pair => Assert.Equal(pair.First, pair.Second, 1e-14));
    }

    public sealed class Trained : IDisposable
    {
        private readonly Scratch scratch = new();

        public Trained()
        {
            string path = Strip.Changed(
                scratch, ("[initial]", "[training]\nreproduction = true\nwindows = 2\n[initial]"),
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
