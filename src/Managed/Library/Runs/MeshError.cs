using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Output;
using RomPetsc.Progress;
using RomPetsc.Reduced;
using RomPetsc.Training.Sampling;
using RomPetsc.Training.Outputs;

namespace RomPetsc.Runs;

/// <summary>How the outputs of a solve change when its mesh is refined once more.</summary>
/// <param name="Solved">On the case's own mesh.</param>
/// <param name="Refined">At the same times, with what its changes count against.</param>
/// <param name="Unknowns">Of the refined mesh.</param>
internal sealed record MeshError(History Solved, OutputScales Refined, long Unknowns)
{
    // The error over the change that refining makes. It is exact where results converge with first order, as a stress at a
    // corner may, and leaves a margin of a half at second order.
    private const double ErrorPerChange = 2;

    /// <summary>The largest change of any output, as a share of its scale.</summary>
    public double Largest => Refined.ErrorsOf(Solved, Solved.Times).Max();

    /// <summary>The <see cref="OutputErrors.Mesh"/> of the solve on the case's own mesh.</summary>
    public double[] Errors =>
        Array.ConvertAll(OutputScales.Differences(Refined.Run, Solved, Solved.Times), change => ErrorPerChange * change);

    /// <summary>Collective. The <see cref="ReducedModel.MeshErrors"/>; null, with a warning, if a solve fails.</summary>
    public static double[]? OfTraining(CaseDefinition definition, ILogger log, IProgressSink progress)
    {
        double[] centre = new ParameterSpace(definition).First;
        try
        {
            var (solved, _) = Solve(CaseRun.ToSolve(definition, centre), centre, NullLogger.Instance, progress);
            return solved.Relative(Measure(solved.Run, centre, NullLogger.Instance, progress).Errors);
        }
        catch (Exception error) when (error is ConvergenceException or InputException)
        {
            log.LogWarning("The mesh's error is unknown, since a solve for it failed. {Cause}", error.Message);
            return null;
        }
    }

    /// <summary>Collective. Solves the case again, without fields or checkpoints.</summary>
    /// <exception cref="ConvergenceException">The refined solve failed, or its rock collapsed.</exception>
    public static MeshError Measure(History solved, double[] parameters, ILogger log, IProgressSink progress)
    {
        CaseDefinition own = solved.Case, finer = own with
        {
            Mesh = own.Mesh with { Refine = own.Mesh.Refine + 1 },
            Times = [.. solved.Times],
            Time = own.Time with { ReportsEveryStep = false },
        };
        var (refined, unknowns) = Solve(finer, parameters, log, progress);
        return new(solved, refined, unknowns);
    }

    /// <summary>The largest at any time at which material is there, in the column's own unit.</summary>
    public double ChangeOf(ProbeColumn column) => Solved.Series(column.Probe, column.Output)
        .Zip(Refined.Run.Series(column.Probe, column.Output), (own, finer) => Math.Abs(finer - own))
        .Aggregate(0.0, double.MaxNumber);

    /// <summary>The refined peak less the solve's own.</summary>
    public double ChangeOf(int quantity) => Refined.Run.Peaks[quantity].Value - Solved.Peaks[quantity].Value;

    private static (OutputScales Outputs, long Unknowns) Solve(
        CaseDefinition definition, double[] parameters, ILogger log, IProgressSink progress)
    {
        using var run = new CaseRun(LoadedCase.Bind(definition, CaseRun.World, new()).Domain.Part(), log, progress);
        var (model, job, history) = run.Solve(parameters, new SolveOptions());
        return job.Collapse is { } collapse
            ? throw new ConvergenceException(collapse.Message)
            : (new(history, FullOutputs.Floors(model, model.LargestChanges)), run.Mesh.Part.TotalUnknowns);
    }
}
