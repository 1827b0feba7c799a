using System.Diagnostics;
using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Discretisation;
using RomPetsc.Distributed;
using RomPetsc.FullOrder;
using RomPetsc.Input;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Progress;
using RomPetsc.Reduced;

namespace RomPetsc.Training;

/// <summary>A reduced and a full run at the same parameters, and the seconds that each took. The reduced run is null if it failed.</summary>
internal sealed record ValidationSample(Comparison Comparison, History Full, ReducedRun? Reduced, double FullSeconds, double ReducedSeconds);

/// <summary>Holds a model file against new full solves, field by field on the whole mesh. It shares no shortcut with training.</summary>
internal sealed class Validation(ModelFile file, DistributedMesh mesh) : IDisposable
{
    private readonly Matrix[] modes = file.ReadModes(mesh.Part);
    private readonly H1Product product = new(mesh);
    private readonly FullOrderModel full = new(mesh);
    private readonly Predictor predictor = new(file.Model);

    /// <exception cref="InputException">Names each way in which the case is not the model's own.</exception>
    public static void RequireSameCase(ModelFile file, CaseDefinition definition)
    {
        List<string> changes = CaseFingerprint.Differences(CaseFingerprint.Of(file.Model.Case), CaseFingerprint.Of(definition));
        if (changes.Count > 0)
            throw new InputException([.. changes.Select(change => new Fault(new Origin(definition.Source.Path), $"{file.Path} was not trained on this case. {change}"))]);
    }

    public static void RequireSameMesh(ModelFile file, Subdomain part)
    {
        if (part.MeshSha256 != file.Record.MeshSha256)
            throw new InputException(new Fault(new Origin(part.Case.Mesh.Path), $"{file.Path} was trained on another mesh.", "Use that one, or train again."));
    }

    /// <summary>Parameters that training did not solve: corners of the ranges for up to a third, and the rest inside.</summary>
    public static List<double[]> FreshParameters(ModelFile file, int count, int seed)
    {
        CaseDefinition definition = file.Model.Case;
        var samples = new ParameterSamples(definition.Parameters);
        if (!samples.Vary || definition.Training.Reproduction)
            return [file.Record.Comparisons[0].Parameters];

        // The mask keeps the draws apart from those of a training with the same seed.
        var random = new Random(seed ^ 0x5BD1E995);
        double[][] solved = [.. file.Record.Comparisons.Select(comparison => comparison.Parameters)];
        List<double[]> corners = [.. samples.Corners(count + solved.Length, random).Where(corner => samples.Distance(corner, solved) > 0).Take(count / 3)];
        return [.. samples.Inside(count - corners.Count, random), .. corners];
    }

    /// <summary>Collective.</summary>
    public ValidationSample At(double[] parameters, IProgressTask progress)
    {
        // The first run warms the code; the second is timed.
        predictor.TryRun(parameters);
        var clock = Stopwatch.StartNew();
        ReducedRun? reduced = predictor.TryRun(parameters);
        double reducedSeconds = clock.Elapsed.TotalSeconds;

        double[] times = mesh.Case.Times, missed = new double[Field.Count], whole = new double[Field.Count], largest = new double[Field.Count];
        double[] scratch = new double[mesh.Part.LocalSize(Field.Displacement)];
        FieldReplay? replay = mesh.Ranks.Any(reduced is null) ? null : new FieldReplay(mesh.Part, modes, reduced!.Trajectory);
        clock.Restart();
        for (full.Start(parameters); !full.IsFinished; clock.Start())
        {
            full.Step();
            clock.Stop();
            double share = (times[full.StepsDone] - times[full.StepsDone - 1]) / times[^1];
            FieldVector? difference = replay?.StateAt(full.StepsDone);
            for (int field = 0; field < Field.Count && difference is not null; field++)
            {
                int owned = mesh.Part.OwnedSize(field);
                Dense.AddScaled(-1, full.State[field], difference[field]);
                double squared = product.SquaredNorm(field, full.State[field][..owned], scratch);
                (whole[field], largest[field]) = (whole[field] + share * squared, Math.Max(largest[field], Math.Sqrt(squared)));
                missed[field] += share * product.SquaredNorm(field, difference[field][..owned], scratch);
            }
            progress.Advance(full.StepsDone);
        }
        double[] resolutions = full.Resolutions(largest);
        double[] errors = [.. missed.Select((squared, field) =>
            replay is null ? double.NaN : squared == 0 ? 0 : Math.Sqrt(squared) / Math.Max(Math.Sqrt(whole[field]), resolutions[field]))];
        return new(new Comparison(parameters, errors, reduced?.EstimatedError ?? double.NaN, InBasis: false), full.CollectHistory(), reduced, clock.Elapsed.TotalSeconds, reducedSeconds);
    }

    public void Dispose()
    {
        full.Dispose();
        product.Dispose();
    }
}
