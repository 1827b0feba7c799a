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
using RomPetsc.Training.Outputs;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Jobs;

/// <summary>
/// A reduced and a full run at the same parameters, and the seconds that each took. The reduced run is null if it failed.
/// </summary>
internal sealed record ValidationSample(
    Comparison Comparison, History Full, ReducedRun? Reduced, double FullSeconds, double ReducedSeconds);

/// <summary>
/// Compares a model file with new full solves, field by field on the whole mesh. The solves take the steps that they would take
/// on their own, and share no shortcut with training.
/// </summary>
internal sealed class Validation(ModelFile file, DistributedMesh mesh) : IDisposable
{
    private readonly Matrix[] modes = file.ReadModes(mesh.Part);
    private readonly FunctionSpaces spaces = new(mesh);
    private readonly FullOrderModel unmoved = new(mesh);
    private readonly Predictor predictor = new(file.Model);

    private ProjectedSolve Projected => field ??= new(spaces, modes);

    /// <exception cref="InputException">Names each way in which the case is not the model's own.</exception>
    public static void RequireSameCase(ModelFile file, CaseDefinition definition)
    {
        List<string> changes = CaseFingerprint.Differences(CaseFingerprint.Of(file.Model.Case), CaseFingerprint.Of(definition));
        var origin = new Origin(definition.Source.Path);
        if (changes.Count == 0)
            return;
        throw new InputException(
            [.. changes.Select(change => new Diagnostic(origin, $"{file.Path} was not trained on this case. {change}"))]);
    }

    public static void RequireSameMesh(ModelFile file, Subdomain part)
    {
        if (part.MeshSha256 != file.Record.MeshSha256)
        {
            throw new InputException(new Diagnostic(
                new Origin(part.Case.Mesh.Path), $"{file.Path} was trained on another mesh.", "Use that one, or train again."));
        }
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
        List<double[]> corners =
            [.. samples.Corners(count + solved.Length, random).Where(each => samples.Distance(each, solved) > 0).Take(count / 3)];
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

        ReducedRun? ofFields = predictor.TryRun(parameters, file.Model.StepsOfFields(parameters));
        FieldReplay? replay = mesh.Ranks.Any(ofFields is null) ? null : new(mesh.Part, modes, ofFields!.Trajectory);
        clock.Restart();
        using var moved = new MovedModel(unmoved, parameters);
        FullOrderModel full = moved.Model;
        ErrorNorms norms = Solve(full, parameters, Attempt.First, replay, clock, progress);
        while (full.Policy.NextAttempt() is { } attempt)
            norms = Solve(full, parameters, attempt, replay, clock, progress);

        double[] errors = replay is null ? [double.NaN, double.NaN, double.NaN] : norms.Relative(full.Resolutions(norms.Largest));
        var outputs = new OutputScales(full.CollectHistory(), FullOutputs.Floors(full, full.LargestChanges));
        // Right after a jump, a step's error is large beside what has happened so far, and depends on its length.
        IEnumerable<double>? times = mesh.Case.Time.Tolerance is null ? null : outputs.Run.Times;
        var comparison = new Comparison(parameters, errors, reduced?.EstimatedError ?? double.NaN, InBasis: false)
        {
            OutputErrors = outputs.ErrorsOf(reduced?.History, times),
            OfSteps = mesh.Case.Time.Tolerance is null || reduced is null ? null : (
                Capped(full.TimeError.Size) + Capped(file.Record.TimeError ?? double.NaN),
                [.. outputs.Values.Select((scale, output) => Capped(outputs.Run.Errors.Of(output).Time / scale)
                    + Capped(reduced.History.Errors.Of(output).Time / scale))]),
        };
        double fullSeconds = clock.Elapsed.TotalSeconds;
        if (mesh.Case.Time.Tolerance is not null)
            comparison = comparison with { OnSameSteps = OnSameSteps(parameters, outputs, full.Resolutions(norms.Largest)) };
        return new(comparison, outputs.Run, reduced, fullSeconds, reducedSeconds);

        // Each run may be off by its own estimate, but by no more than the tolerance on time.
        double Capped(double error) => double.MinNumber(error, mesh.Case.Time.Tolerance!.Value);
    }

    public void Dispose()
    {
        unmoved.Dispose();
        spaces.Dispose();
    }

    /// <summary>The model on the steps that the last solve chose, so that only the reduction causes the errors.</summary>
    private Comparison OnSameSteps(double[] parameters, OutputScales outputs, double[] floors)
    {
        ReducedRun? run = predictor.TryRun(parameters, file.Model.StepsAt(parameters).On(Projected.Grid));
        double[] errors = mesh.Ranks.Any(run is null) ? [double.NaN, double.NaN, double.NaN] :
        [
            .. Projected.Norms(file.Model.Layout.ByField(run!.Trajectory.States))
                .Zip(floors, (norms, floor) => norms.Missed == 0 ? 0 : norms.Missed / Math.Max(norms.Whole, floor)),
        ];
        return new(parameters, errors, double.NaN, InBasis: false)
        {
            OutputErrors = outputs.ErrorsOf(run?.History, outputs.Run.Times),
        };
    }

    /// <summary>The clock is stopped while the runs are compared.</summary>
    private ErrorNorms Solve(
        FullOrderModel full, double[] parameters, Attempt attempt, FieldReplay? replay, Stopwatch clock, IProgressTask progress)
    {
        var norms = new ErrorNorms(mesh.Part);
        bool isChosen = mesh.Case.Time.Tolerance is not null;
        Projected.Clear();
        if (isChosen)
            full.Start(parameters, attempt);
        else
            full.StartOnSteps(parameters, mesh.Case.Timeline.GivenSteps(parameters));
        for (double last = 0; !full.IsFinished; clock.Start())
        {
            double start = full.Time;
            full.Step();
            clock.Stop();
            if (isChosen)
                Projected.Add(full);

            // Two runs on the same steps share their inner stages too.
            for (int index = isChosen ? full.Stages.Count - 1 : 0; index < full.Stages.Count && replay is not null; index++)
            {
                double time = full.Stepper.Scheme.StageOf(index, start, full.Time).Time;
                if (!isChosen || !replay.FollowsJump(time))
                {
                    int stage = (full.StepsDone - 1) * full.Stages.Count + 1 + index;
                    norms.Add(
                        spaces.Product(full.Instance.Phases.At(full.Time)), (time - last) / mesh.Case.Times[^1],
                        full.Stages[index], isChosen ? replay.StateAtTime(time) : replay.StateAt(stage));
                }
                last = time;
            }
            progress.Advance(100 * full.Progress.Done / full.Progress.Total);
        }
        return norms;
    }

    /// <summary>Each field's L²(time; H¹) norm, and that of its error, summed step by step.</summary>
    private sealed class ErrorNorms(Subdomain part)
    {
        private readonly double[] missed = new double[Field.Count], whole = new double[Field.Count];
        private readonly double[] scratch = new double[part.LocalSize(Field.Displacement)];

        /// <summary>Each field's largest H¹ norm in any step.</summary>
        public double[] Largest { get; } = new double[Field.Count];

        /// <summary>Collective. The reduced state is overwritten.</summary>
        public void Add(H1Product product, double shareOfTime, FieldVector full, FieldVector reduced)
        {
            for (int field = 0; field < Field.Count; field++)
            {
                int owned = part.OwnedSize(field);
                double squared = product.SquaredNorm(field, full[field][..owned], scratch);
                whole[field] += shareOfTime * squared;
                Largest[field] = Math.Max(Largest[field], Math.Sqrt(squared));
                Dense.AddScaled(-1, full[field], reduced[field]);
                missed[field] += shareOfTime * product.SquaredNorm(field, reduced[field][..owned], scratch);
            }
        }

        /// <summary>A field that changes less than its floor is measured against that.</summary>
        public double[] Relative(double[] floors) => [.. missed.Select((squared, field) =>
            squared == 0 ? 0 : Math.Sqrt(squared) / Math.Max(Math.Sqrt(whole[field]), floors[field]))];
    }
}
