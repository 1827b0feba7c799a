// Trains a model of a case if there is none yet, and checks it against a full solve. See docs/reference/library.md.
//   Example CASE MODEL      alone or under mpiexec
//   Example MODEL           predicts only, with no PETSc
using RomPetsc;

if (args is [var onlyModel])
{
    Show("predicted", RomModel.Load(onlyModel).Predict());
    return 0;
}
if (args is not [var casePath, var modelPath])
{
    Console.Error.WriteLine("Usage: Example [CASE] MODEL");
    return 2;
}

using var petsc = PetscSession.Start();
RomModel model = File.Exists(modelPath)
    ? RomModel.Load(modelPath)
    : petsc.Train(casePath, modelPath, new TrainOptions { Tolerance = 1e-2 });

var highest = model.Parameters.ToDictionary(parameter => parameter.Name, parameter => parameter.High);
RunResult full = petsc.Solve(casePath, highest);
RomPrediction reduced = model.Predict(highest);
if (petsc.Rank == 0)
{
    Show("solved", full);
    Show("predicted", reduced);
    Console.WriteLine($"estimated error {reduced.EstimatedError:0.0e0}");
}
return 0;

static void Show(string how, RunResult run)
{
    foreach (string column in run.Columns.Where(column => column.EndsWith(".T", StringComparison.Ordinal)))
        Console.WriteLine($"{how} {column}: at most {run.Column(column).Max():F1} K");
}
