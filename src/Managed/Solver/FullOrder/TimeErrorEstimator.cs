using RomPetsc.Assembly;
using RomPetsc.Distributed;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Time;

namespace RomPetsc.FullOrder;

/// <summary>
/// Estimates the global error in time by deferred correction. A second solution takes the same stages, with the defect of
/// each step in a formula of one order more as a source. It stays close to the first, so one Newton update solves a stage.
/// Where that formula lacks earlier rates, two steps of half the length give the local error. All is collective.
/// </summary>
internal sealed class TimeErrorEstimator(DistributedMesh mesh, Stepper stepper)
{
    // In K. Flow warms even an isothermal case by friction, far too little to matter.
    private const double LeastWarming = 1e-4;

    // The stress counts against at least this fraction of what the strains would cause in confined rock.
    private const double LeastStress = 1e-2;

    // The first step of implicit Euler is mostly off by a tenth of its change, so its halves are solved only this closely.
    // They are solved again if they find less than so many times that.
    private const double RoughTolerance = 5e-3, RoughMargin = 6;

    // Beyond this ratio of a step to the one before, the earlier rates say too little about it. The limit is lower for given
    // steps of second order, which may be long beside the time in which the solution changes.
    private readonly double mostGrowth =
        mesh.Case.Time is { Tolerance: null, Scheme.Order: > 1 } ? 1.5 : 1.01 * StepController.MostGrowth;

    private readonly FieldVector pending = mesh.Part.NewState(), correctedStart = mesh.Part.NewState();
    private readonly StageEquations equations = new(mesh);
    private (TimeError Error, double Change) pendingStress;

    // Whether the stress has an error of its own, which u, p and T do not show. It then takes iterations to correct them too.
    private bool isNonlinear;

    // The error that the last step made itself. It is needed only where errors are amplified.
    private FieldVector? local;
    private Matrix[] defects = [];
    private (double Time, Matrix[] Values)[] newRates = [];

    /// <summary>The corrected solution less the solution, at the end of the last accepted step.</summary>
    public FieldVector Error { get; } = mesh.Part.NewState();

    /// <summary>The internal variables of the corrected solution.</summary>
    public MaterialPoints Points => equations.Points;

    /// <summary>For each set of points, the rates of its gains at the ends of the last steps, the newest first.</summary>
    public List<(double Time, Matrix[] Values)> Rates { get; } = [];

    /// <summary>Of the last accepted step, in s.</summary>
    public double LastLength { get; set; }

    /// <summary>This rank's largest error of the stress then, in Pa.</summary>
    public double ErrorOfStress { get; set; }

    /// <summary>The corrected solution at each stage of the last step.</summary>
    public FieldVector[] Stages { get; } = Array.ConvertAll(stepper.Stages, _ => mesh.Part.NewState());

    /// <summary>And at its start.</summary>
    public FieldVector StepStart => correctedStart;

    /// <summary>Those of the corrected solution.</summary>
    public StageEquations Equations => equations;

    public LargestTimeErrors Largest { get; } = new(mesh.Ranks);

    /// <summary>
    /// Whether the rock can amplify the error of earlier steps, as when its last pores fill. No shorter step prevents that.
    /// </summary>
    public bool IsAmplified { get; } = !new CaseInstance(mesh.Case, mesh.Case.OwnValues).HasSmoothFlow;

    /// <summary>False if no estimate is wanted.</summary>
    public bool IsActive { get; private set; }

    /// <summary>The largest fraction of its change that any field is off by. NaN if some step was not estimated.</summary>
    public TimeError Worst => Largest.Worst(Scales(Largest.Changes));

    /// <summary>For u, p, T and the stress, what errors count against while the run goes on.</summary>
    public double[] PresentScales => Scales([.. stepper.Solver.LargestChanges, Math.Max(ExpectedStress, Largest.Changes[^1])]);

    /// <summary>At the end of the step that has just been tried, the largest fraction of those scales.</summary>
    public double PendingError => mesh.Ranks.Max(PresentScales.Select((scale, kind) => kind < Field.Count
        ? Dense.MaxMagnitude(pending[kind]) / scale
        : pendingStress.Error.Size / scale).Max());

    /// <summary>The change of stress that the run is known to reach, in Pa.</summary>
    public double ExpectedStress { get; set; }

    private Breakpoint[] Breakpoints => Points.Instance.Breakpoints;

    private TimeScheme Scheme => stepper.Scheme;

    /// <summary>
    /// After the stepper's own start. If no estimate is wanted, steps are only passed on, which saves a quarter of a run.
    /// </summary>
    public void Start(bool isWanted)
    {
        (IsActive, ErrorOfStress, ExpectedStress) = (isWanted, 0, 0);
        pendingStress = (TimeError.Of(0) with { Kind = OutputScales.Stress }, 0);
        equations.StartLike(stepper.Equations);
        isNonlinear = IsAmplified
            || mesh.Case.Materials.Where((_, term) => !Points.Instance.Law(term).Declaration.HasConstantStiffness).Any();
        local = IsAmplified ? mesh.Part.NewState() : null;
        defects = Points.NewGains();
        Error.Clear();
        Rates.Clear();
        newRates = [];
        Largest.Reset(isWanted ? 0 : double.NaN);
        Points.Save();
    }

    public bool JumpsAt(double time) => Breakpoint.At(Breakpoints, time) is { IsJump: true };

    /// <summary>The largest in the stepper's last step, which ended at this time, where rock is nonlinear. In Pa.</summary>
    public double ChangeOfStress(double time) => !isNonlinear ? 0 : mesh.Ranks.Max(
        StressError.Of(mesh, time, (stepper.Equations.Points, stepper.State), (stepper.Equations.Points, stepper.State)).Change);

    /// <summary>Has the stepper try a step, and estimates the error at its end. False if the step failed.</summary>
    public bool TryStep(double start, double end)
    {
        if (!IsActive)
            return stepper.TryStep(start, end);
        bool isSmooth = IsSmooth(start, end);
        bool isRough = start == 0 && Scheme.Order == 1 && mesh.Case.Time.Tolerance is null;
        HalfSteps? halves = isSmooth ? null : isRough ? TakeRoughHalfSteps(start, end) : TakeHalfSteps(start, end);
        if (!stepper.TryStep(start, end))
            return false;
        if (isRough && (halves is null || LocalError(halves) < RoughMargin * RoughTolerance))
        {
            stepper.Rewind();
            halves = TakeHalfSteps(start, end);
            if (!stepper.TryStep(start, end))
                return false;
        }
        Array.ForEach(defects, defect => defect.Values.Clear());
        if (isSmooth)
            FindDefects(start, end);
        if (local is not null)
            FindLocalError(local, halves, end - start);
        Correct(start, end);
        if (halves is not null)
            AddLocalError(halves);
        else if (!isSmooth)
            Array.Fill(pending.Values, double.NaN);
        SetCorrected(Stages[^1], stepper.State);
        if (isNonlinear)
            pendingStress = StressError.Of(mesh, end, (stepper.Equations.Points, stepper.State), (Points, Stages[^1]));
        return true;
    }

    /// <summary>
    /// How much the last step added to the error, as a multiple of what it may add: at each node, this share of what the
    /// earlier steps have left of the tolerance.
    /// </summary>
    public double Growth(double tolerance, double share)
    {
        // The error is aimed at this share of the tolerance. A node that has used that up may still add a little.
        const double Aim = 0.85, LeastLeft = 0.05;

        // Beside an error that has been amplified beyond the tolerance, a step's own may be larger by this share of the excess.
        const double OfExcess = 0.5;
        double[] scales = PresentScales;
        scales[^1] = Math.Max(scales[^1], isNonlinear ? mesh.Ranks.Max(pendingStress.Change) : 0);
        double growth = Added(mesh.Ranks.Max(ErrorOfStress), pendingStress.Error.Size, scales[^1]);
        for (int field = 0; field < Field.Count; field++)
        {
            Span<double> before = Error[field], now = pending[field];
            for (int i = 0; i < now.Length; i++)
            {
                double own = local is null ? double.PositiveInfinity : Math.Abs(local[field][i]), earlier = Math.Abs(before[i]);
                growth = Math.Max(growth, Added(earlier, Math.Min(Math.Abs(now[i]), earlier + own), scales[field]));
            }
        }
        return mesh.Ranks.Max(double.IsNaN(growth) ? double.PositiveInfinity : growth);

        double Added(double before, double now, double scale)
        {
            double budget = Aim * tolerance * scale;
            double beyond = IsAmplified ? OfExcess * Math.Max(0, before - tolerance * scale) : 0;
            return (now - before) / (share * Math.Max(budget - before, LeastLeft * budget + beyond));
        }
    }

    /// <summary>The last step, which was between these times. The flag says whether the error at its end counts.</summary>
    public void Accept(double start, double end, bool counts)
    {
        (LastLength, ErrorOfStress) = (end - start, pendingStress.Error.Size);
        if (!IsActive)
            return;
        TimeError[] errors = [.. Enumerable.Range(0, Field.Count).Select(field => LargestOf(field, end)), pendingStress.Error];
        var changes = Enumerable.Range(0, Field.Count).Select(field => Dense.MaxMagnitude(stepper.State[field]));
        Largest.Add(Array.FindAll(errors, error => counts || !double.IsFinite(error.Size)), [.. changes, pendingStress.Change]);
        Error.CopyFrom(pending.Values);
        Rates.InsertRange(0, newRates);
        Rates.RemoveRange(Math.Min(Scheme.Order, Rates.Count), Math.Max(0, Rates.Count - Scheme.Order));
        Points.Save();
    }

    /// <summary>Takes back the last step, and the stepper's.</summary>
    public void Rewind()
    {
        Points.Restore();
        stepper.Rewind();
    }

    /// <summary>What the errors of u, p, T and the stress count against, given their largest changes.</summary>
    private double[] Scales(double[] changes)
    {
        double[] scales = stepper.Solver.Scales(changes.AsSpan(0, Field.Count));
        scales[Field.Temperature] = Math.Max(scales[Field.Temperature], LeastWarming);
        // Where rock expands freely, its stress is only the rounding of the least modulus times the mean strain.
        double ofStrain = LeastStress * Points.Instance.LeastBulkModulus * scales[Field.Displacement] / mesh.Part.Size;

        // A suction can be far larger than any stress that it causes.
        return [.. scales, Math.Max(changes[^1], Math.Max(IsAmplified ? 0 : scales[Field.Pressure], ofStrain))];
    }

    private TimeError LargestOf(int field, double time)
    {
        ReadOnlySpan<double> errors = pending[field];
        double size = Dense.MaxMagnitude(errors);
        int entry = errors.IndexOfAny(size, -size);
        Point3 place = entry < 0 ? Peak.Nowhere : mesh.Part.Nodes(field).Positions[entry / mesh.Part.Components(field)];
        return new(size, field, place, time);
    }

    /// <summary>To a state of the solution, plus the error in hand.</summary>
    private void SetCorrected(FieldVector corrected, FieldVector solution)
    {
        corrected.CopyFrom(solution.Values);
        Dense.AddScaled(1, pending.Values, corrected.Values);
    }

    /// <summary>Whether the rates so far go on smoothly into this step. A kink spoils only the formula of third order.</summary>
    private bool IsSmooth(double start, double end) => Rates.Count == Scheme.Order && end - start <= mostGrowth * LastLength
        && !(Scheme.Order > 1 ? DenseOutput.EndsPiece(Breakpoints, start) : JumpsAt(start));

    /// <summary>Null if either fails.</summary>
    private HalfSteps? TakeHalfSteps(double start, double end)
    {
        double middle = (start + end) / 2;
        newRates = [];
        if (!stepper.TryStep(start, middle))
            return null;
        Matrix[] atMiddle = stepper.Equations.Points.Rates();
        if (!stepper.TryStep(middle, end))
            return null;
        newRates = [(end, stepper.Equations.Points.Rates()), (middle, atMiddle)];
        var halves = new HalfSteps(
            [.. stepper.State.Values], [.. stepper.Equations.Points.States.Select(each => each.Old.Copy())]);
        stepper.Rewind();
        return halves;
    }

    private HalfSteps? TakeRoughHalfSteps(double start, double end)
    {
        double usual = stepper.Solver.Tolerance;
        stepper.Solver.Tolerance = RoughTolerance;
        HalfSteps? halves = TakeHalfSteps(start, end);
        stepper.Solver.Tolerance = usual;
        return halves;
    }

    /// <summary>Of the last step: the largest share of a field's change.</summary>
    private double LocalError(HalfSteps halves)
    {
        pending.CopyFrom(halves.State);
        Dense.AddScaled(-1, stepper.State.Values, pending.Values);
        return Scheme.RichardsonFactor * mesh.Ranks.Max(
            PresentScales[..Field.Count].Select((scale, field) => Dense.MaxMagnitude(pending[field]) / scale).Max());
    }

    /// <summary>The mean rate by the Adams–Moulton formula, less the one that the step took.</summary>
    private void FindDefects(double start, double end)
    {
        newRates = [(end, stepper.Equations.Points.Rates())];
        double[] weights = Scheme.MeanRateWeights(end, [.. Rates.Select(rates => rates.Time)]);
        for (int set = 0; set < defects.Length; set++)
        {
            Dense.AddScaled(-1 / (end - start), stepper.StepGains[set].Values, defects[set].Values);
            for (int age = 0; age < weights.Length; age++)
                Dense.AddScaled(weights[age], (age == 0 ? newRates[0] : Rates[age - 1]).Values[set].Values, defects[set].Values);
        }
    }

    /// <summary>From two half steps, or else as the stage's linear answer to the defects.</summary>
    private void FindLocalError(FieldVector error, HalfSteps? halves, double length)
    {
        error.Clear();
        if (halves is not null)
        {
            AddRichardson(halves, error);
            return;
        }
        stepper.Equations.Terms.AddGains(length, defects, error);
        for (int field = 0; field < Field.Count; field++)
            mesh.Halo(field).Accumulate(error[field]);
        stepper.Solver.SolveLinear(stepper.Equations, error, error);
    }

    private void Correct(double start, double end)
    {
        pending.CopyFrom(Error.Values);
        SetCorrected(correctedStart, stepper.StepStart);
        for (int stage = 0; stage < Scheme.StageCount && Largest.AreKnown; stage++)
        {
            // Midpoint coefficients take the first-order error of the laws' own updates into the estimate.
            Stage next = Scheme.StageOf(stage, start, end) with { Lag = TimeScheme.Midpoint };
            FieldVector corrected = Stages[stage];
            SetCorrected(corrected, stepper.Stages[stage]);
            Points.CorrectYielding(stage > 0 ? Stages[stage - 1] : correctedStart, corrected, next.Time);
            equations.BeginStage(next);
            Points.AddRates(defects);
            if (!isNonlinear)
                stepper.Solver.Update(equations, corrected);
            else if (!stepper.Solver.TrySolveNear(equations, corrected, Accuracy()))
                Array.Fill(corrected.Values, double.NaN);
            if (stage == Scheme.StageCount - 1 && mesh.Part.Outlets.Count > 0)
                equations.Evaluate(corrected);
            Points.CommitAt(corrected);
            pending.CopyFrom(corrected.Values);
            Dense.AddScaled(-1, stepper.Stages[stage].Values, pending.Values);
        }
    }

    /// <summary>
    /// How closely the corrected solution is solved for where one update will not do: to one digit of the error.
    /// </summary>
    private double Accuracy() => Math.Max(stepper.Solver.Tolerance, mesh.Case.Time.Tolerance is null ? 0.03 * Worst.Size : 0);

    private void AddRichardson(HalfSteps halves, FieldVector error)
    {
        Dense.AddScaled(Scheme.RichardsonFactor, halves.State, error.Values);
        Dense.AddScaled(-Scheme.RichardsonFactor, stepper.State.Values, error.Values);
    }

    private void AddLocalError(HalfSteps halves)
    {
        double factor = Scheme.RichardsonFactor;
        AddRichardson(halves, pending);
        foreach (var (set, points) in Points.States.Index())
        {
            Dense.AddScaled(factor, halves.InternalVariables[set].Values, points.Old.Values);
            Dense.AddScaled(-factor, stepper.Equations.Points.States[set].Old.Values, points.Old.Values);
        }
    }

    /// <summary>Where two steps of half the length ended.</summary>
    private sealed record HalfSteps(double[] State, Matrix[] InternalVariables);
}
