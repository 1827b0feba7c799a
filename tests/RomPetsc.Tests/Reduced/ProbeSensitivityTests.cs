using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Training.Quadrature;

namespace RomPetsc.Tests.Reduced;

[Trait("Category", "Petsc")]
public sealed class ProbeSensitivityTests(TrainedStrip trained) : IClassFixture<TrainedStrip>
{
    [Fact]
    public void They_give_the_change_of_a_probe_in_elastic_rock()
    {
        using var file = new ModelFile(trained.Model);
        ReducedModel model = file.Model;
        const int Joint = 1;
        OutputTable table = model.OutputPoints.Single(each => each.Roles.Any(role => role.Probe == Joint));
        int point = table.Roles.Index().Single(role => role.Item.Probe == Joint).Index;
        double[] parameters = [100, 2e-19], scales = [1e-3, 1e6, 10, 2e6];
        ReducedRun run = new Predictor(model).Run(parameters);
        var sensitivities = new ProbeSensitivities([.. table.Points.Subset([point]).ToBatches(StrainSet.All, 1)], scales);

        Matrix rows = sensitivities.At(new CaseInstance(model.Case, parameters), model.Grid.Times[^1], model.Layout.StateSize);

        // In plane strain there is no uz, and no shear out of the plane.
        int[] outputs =
        [
            PointOutputs.Displacement, PointOutputs.Displacement + 1, PointOutputs.Pressure, PointOutputs.Temperature,
            .. Enumerable.Range(PointOutputs.TotalStress, 4),
        ];
        int last = run.History.Times.Count - 1;
        Assert.Equal(outputs.Length, rows.Rows);
        foreach (var (row, output) in outputs.Index())
        {
            double change = run.History.At(last, Joint)[output] - run.History.At(0, Joint)[output];
            Assert.Equal(
                change / scales[OutputScales.KindOf(output).Value], Dense.Dot(rows[row], run.Trajectory.States[last]), 1e-10);
        }
    }
}
