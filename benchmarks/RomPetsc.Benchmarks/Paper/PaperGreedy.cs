using RomPetsc.Cases;
using RomPetsc.Cases.Sections;
using RomPetsc.Numerics;
using RomPetsc.Reduced;
using RomPetsc.Training;
using RomPetsc.Training.Bases;
using RomPetsc.Training.Paper;
using RomPetsc.Training.Quadrature;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Benchmarks.Paper;

/// <summary>One iteration: its model, and at each training parameter the hyper-reduced indicator and the true error.</summary>
internal sealed record PaperIteration(TrainedModel Trained, SharedRun[] Reduced, double[] Errors, double[] TestErrors)
{
    public int Modes => Trained.Basis.Layout.Unknowns;

    public double[] Indicators => [.. Reduced.Select(run => Dense.Norm(run.Indicators))];
}

/// <summary>
/// The paper's POD-Greedy: fixed tolerances, four iterations, and the largest indicator chooses the next solve.
/// </summary>
internal sealed class PaperGreedy(
    TrainingProblem problem, Projection? equilibrium, ArchivedRun first, ArchivedRun[] training, ArchivedRun[] test)
{
    public const int Iterations = 4;

    // The paper's 1e-7 is below the noise of our full solves, and its rule has another kind of tolerance.
    // See docs/method/paper.md.
    private const double PodTolerance = 1e-6, RuleTolerance = 1e-6;
    private const int Snapshots = 20;

    public TrainingProblem Problem(Compression compression)
    {
        int[] chosen = TrainingSection.Geometric(Snapshots, problem.Case.Times.Length - 1);
        return problem.With(PaperMethod.Settings with { Compression = compression, SnapshotSteps = chosen });
    }

    /// <summary>The strong greedy chooses by the true error instead.</summary>
    public List<PaperIteration> Run(Compression compression, bool strong)
    {
        TrainingProblem variant = Problem(compression);
        List<ArchivedRun> inBasis = [first];
        var iterations = new List<PaperIteration>();
        while (iterations.Count < Iterations)
        {
            ReducedBasis basis = BasisBuilder.Build(variant, inBasis, [PodTolerance, PodTolerance, PodTolerance]);
            TrainedModel trained = GalerkinBuilder.Build(variant, equilibrium, basis, inBasis, RuleTolerance);
            if (!strong)
                trained = IndicatorBuilder.AddTo(trained, variant, [.. inBasis.Select(run => run.Parameters)]);
            var iteration = Measure(trained);
            iterations.Add(iteration);
            double[] scores = strong ? iteration.Errors : iteration.Indicators;
            inBasis.Add(training.Zip(scores).Where(each => !inBasis.Contains(each.First)).MaxBy(each => each.Second).First);
        }
        return iterations;
    }

    private PaperIteration Measure(TrainedModel trained)
    {
        ArchivedRun[] all = [.. training, .. test];
        SharedRun[] reduced = SharedRun.At(trained.Model, [.. all.Select(run => run.Parameters)], problem.Ranks);
        double[] errors = [.. reduced.Zip(all, (run, full) => PaperMethod.Error(trained, run, full))];
        return new(trained, reduced[..training.Length], errors[..training.Length], errors[training.Length..]);
    }
}
