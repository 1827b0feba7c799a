using Microsoft.Extensions.Logging;
using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Output;
using RomPetsc.Progress;
using RomPetsc.Reduced;
using RomPetsc.Training.Outputs;

namespace RomPetsc.Runs;

/// <summary>How the outputs of a solve change when its mesh is refined once more.</summary>
/// <param name="Solved">On the case's own mesh.</param>
/// <param name="Refined">At the same times, with what its changes count against.</param>
/// <param name="Unknowns">Of the refined mesh.</param>
internal sealed record MeshError(History Solved, OutputScales Refined, long Unknowns)
{
    /// <summary>The largest change of any output, as a share of its scale.</summary>
    public double Largest => Refined.ErrorsOf(Solved).Max();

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
        using var run = new CaseRun(LoadedCase.Bind(finer, CaseRun.World, new()).Domain.Part(), log, progress);
        var (model, job, refined) = run.Solve(parameters, new SolveOptions());
        return job.Collapse is { } collapse
            ? throw new ConvergenceException(collapse.Message)
            : new(solved, new(refined, FullOutputs.Floors(model, model.LargestChanges)), run.Mesh.Part.TotalUnknowns);
    }

    /// <summary>The largest at any time at which material is there, in the column's own unit.</summary>
    public double ChangeOf(ProbeColumn column) => Solved.Series(column.Probe, column.Output)
        .Zip(Refined.Run.Series(column.Probe, column.Output), (own, finer) => Math.Abs(finer - own))
        .Aggregate(0.0, double.MaxNumber);

    /// <summary>The refined peak less the solve's own.</summary>
    public double ChangeOf(int quantity) => Refined.Run.Peaks[quantity].Value - Solved.Peaks[quantity].Value;
}
