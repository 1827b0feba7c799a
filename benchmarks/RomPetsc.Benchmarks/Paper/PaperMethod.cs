using RomPetsc.Cases;
using RomPetsc.Cli.Reports;
using RomPetsc.Numerics;
using RomPetsc.Training;
using RomPetsc.Training.Bases;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Benchmarks.Paper;

/// <summary>The paper's settings and its measure of error.</summary>
internal static class PaperMethod
{
    public static TrainingSettings Settings { get; } = new()
    {
        Basis = BasisKind.Coupled,
        Quadrature = QuadratureKind.Elements,
        LinearTerms = LinearTerms.Sampled,
        QuadratureSamples = 12,
    };

    public static Axis ModesAxis { get; } = new("Modes, N") { Whole = true };

    public static Axis ErrorAxis { get; } = new("Relative error, E") { Log = true };

    public static TrainingProblem With(this TrainingProblem problem, TrainingSettings settings) =>
        problem with { Case = problem.Case with { Training = settings } };

    /// <summary>The paper's E: one relative error for u, p and T together, in the product that the coupled basis uses.</summary>
    public static double Error(double[] byField, ArchivedRun run, ReducedBasis basis)
    {
        double[] sizes = [.. run.Norms.Zip(basis.Amplitudes, (norm, amplitude) => norm / amplitude)];
        return Dense.Norm([.. byField.Zip(sizes, (error, size) => error * size)]) / Dense.Norm(sizes);
    }

    public static double Error(TrainedModel trained, SharedRun reduced, ArchivedRun full) =>
        Error(trained.ErrorsOf(reduced.Trajectory, full), full, trained.Basis);
}
