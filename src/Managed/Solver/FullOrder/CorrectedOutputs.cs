using RomPetsc.Assembly;
using RomPetsc.Distributed;
using RomPetsc.Reduced;
using RomPetsc.Time;

namespace RomPetsc.FullOrder;

/// <summary>
/// Reads the probes and quantities of the <see cref="TimeErrorEstimator"/>'s corrected solution. Their distance from the run's
/// own is their error in time. All is collective.
/// </summary>
internal sealed class CorrectedOutputs(DistributedMesh mesh, TimeErrorEstimator estimator)
{
    // The corrected solution has an error of its own, which on long steps is up to about half of the one that it shows.
    private const double Margin = 1.5;

    public OutputRecorder Recorder { get; } = new(mesh.OutputPoints);

    /// <summary>Follows the step that the estimator has just accepted.</summary>
    public void Advance(TimeScheme scheme, double start, double end)
    {
        for (int stage = 0; stage < scheme.StageCount; stage++)
        {
            Recorder.Points.CorrectYielding(
                stage > 0 ? estimator.Stages[stage - 1] : estimator.StepStart, estimator.Stages[stage],
                scheme.StageOf(stage, start, end).Time);
            Recorder.Advance(scheme, stage, start, end, estimator.Stages[stage]);
        }
        foreach (var (quantity, rate) in Outflows.At(mesh, estimator.Equations, estimator.Stages[^1]))
            Recorder.Steps.Offer(end, quantity, rate);
    }

    /// <summary>The <see cref="OutputErrors.Time"/> of the run; null if some step was not estimated.</summary>
    public double[]? ErrorsOf(History run)
    {
        if (!estimator.Largest.AreKnown || !Recorder.Steps.Times.SequenceEqual(run.Steps.Times))
            return null;
        var corrected = new History(Recorder.Steps.Combined(mesh.Ranks), isLinear: false);
        double[] errors = OutputScales.Differences(corrected, run, run.Times);
        foreach (var (quantity, peak) in run.Peaks.Index())
        {
            // The error may pass through zero just at the peak, where the estimate's own error is all that is left.
            int step = TimeGrid.StepTo(run.Steps.Times, peak.Time);
            for (int near = Math.Max(0, step - 1); near <= step && peak.InterpolationError > 0; near++)
            {
                errors[OutputScales.Kinds + quantity] = double.MaxNumber(errors[OutputScales.Kinds + quantity],
                    Math.Abs(corrected.Steps.Extreme(near, quantity).Value - run.Steps.Extreme(near, quantity).Value));
            }
            errors[OutputScales.Kinds + quantity] +=
                double.IsNaN(peak.Value) ? double.NaN : corrected.Peaks[quantity].InterpolationError;
        }
        CoverCreep(errors, run);
        return Array.ConvertAll(errors, error => Margin * error);
    }

    /// <summary>
    /// The output points follow the corrected strains, but their own creep is not corrected. Where rock creeps, an output other
    /// than u, p and T is therefore taken to be at least as far off as the stress of any cell.
    /// </summary>
    private void CoverCreep(double[] errors, History run)
    {
        var laws = mesh.Case.Materials.Select((_, term) => run.Steps.Instance.Law(term).Declaration);
        if (!laws.Any(law => law is { HasConstantStiffness: false, Yields: false }))
            return;
        double ofStress = estimator.Largest.Errors[OutputScales.Stress].Size;
        errors[OutputScales.Stress] = Math.Max(errors[OutputScales.Stress], ofStress);
        foreach (var (index, quantity) in mesh.Case.Quantities.Index().Where(each => each.Item.Outflow is null))
        {
            double first = double.IsNaN(run.InitialPeaks[index]) ? 0 : run.InitialPeaks[index];
            double least = OutputScales.KindOf(quantity.Output) switch
            {
                OutputScales.Stress => ofStress * run.Steps.Extent(index),
                null => Math.Abs(run.Peaks[index].Value - first) * ofStress / estimator.PresentScales[OutputScales.Stress],
                _ => 0,
            };
            errors[OutputScales.Kinds + index] = Math.Max(errors[OutputScales.Kinds + index], least);
        }
    }
}
