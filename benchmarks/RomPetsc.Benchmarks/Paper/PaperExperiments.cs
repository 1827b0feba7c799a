using Microsoft.Extensions.Logging;
using RomPetsc.Cases;
using RomPetsc.Cli.Reports;
using RomPetsc.Discretisation;
using RomPetsc.Distributed;
using RomPetsc.FullOrder;
using RomPetsc.Input;
using RomPetsc.Interop;
using RomPetsc.Meshes;
using RomPetsc.Reduced;
using RomPetsc.Training;
using RomPetsc.Training.Bases;
using RomPetsc.Training.Sampling;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Benchmarks.Paper;

/// <summary>
/// The numerical section of Iollo, Sambataro and Taddei (2021), on one rank. Every experiment uses the same solves.
/// </summary>
internal static class PaperExperiments
{
    // The first sets how closely the archive holds the solves, and how far the reduced equations are solved.
    private const double Tolerance = 1e-5, VariantsTolerance = 1e-3;

    public static void Run(string casePath, string folder, ILogger log)
    {
        Petsc.Start([]);
        var findings = new Findings();
        CaseDefinition definition = CaseReader.Read(casePath, findings);
        Subdomain part = Domain.Bind(definition, MeshReader.Read(definition.Mesh.Path), findings).Part();
        var page = new PaperPage(Console.Out);
        using (var mesh = new DistributedMesh(part, Communicator.World))
        using (var model = new FullOrderModel(mesh))
        {
            var solves = new PaperSolves(mesh, model, Path.Combine(folder, "solves"), log);
            Reproduce(model, solves, page);
            Generalise(model, solves, page);
        }
        page.Report.Write(Path.Combine(folder, ReportPage.FileName));
        Petsc.Stop();
    }

    private static TrainingProblem Problem(FunctionSpaces spaces, double[][] candidates) => new(
        spaces, new ParameterSpace(spaces.Mesh.Case) { Candidates = candidates }, new StepPlan(spaces.Mesh.Case, []), Tolerance);

    private static void Reproduce(FullOrderModel model, PaperSolves solves, PaperPage page)
    {
        using var spaces = new FunctionSpaces(model.Mesh);
        TrainingProblem problem = Problem(spaces, []);
        new Reproduction(problem, InitialStressTraining.Train(problem, model), problem.Archive.Add(solves.Centre), page).Report();
    }

    private static void Generalise(FullOrderModel model, PaperSolves solves, PaperPage page)
    {
        double[][] candidates = [.. solves.Training.Select(run => run.Parameters)];
        using var spaces = new FunctionSpaces(model.Mesh);
        TrainingProblem problem = Problem(spaces, candidates);
        Projection? equilibrium = InitialStressTraining.Train(problem, model);
        ArchivedRun centre = problem.Archive.Add(solves.Centre);
        ArchivedRun[] training = [.. solves.Training.Select(problem.Archive.Add)];
        ArchivedRun[] test = [.. solves.Test.Select(problem.Archive.Add)];
        new Parametric(new PaperGreedy(problem, equilibrium, centre, training, test), page).Report();
        new Variants(problem with { Tolerance = VariantsTolerance }, equilibrium, solves, test).Report(page);
    }
}
