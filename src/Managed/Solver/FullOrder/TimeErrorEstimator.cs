using RomPetsc.Assembly;
using RomPetsc.Distributed;
using RomPetsc.Numerics;
using RomPetsc.Physics;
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

    // The first step of implicit Euler is mostly off by a tenth of its change, so its halves are solved only this closely.
    // They are solved again if they find less than so many times that.
    private const double RoughTolerance = 5e-3, RoughMargin = 6;

    // Beyond this ratio of a step to the one before, the earlier rates say too little about it. The limit is lower for given
    // steps of second order, which may be long beside the time in which the solution changes.
    private readonly double mostGrowth =
        mesh.Case.Time is { Tolerance: null, Scheme.Order: > 1 } ? 1.5 : 1.01 * StepController.MostGrowth;

    private readonly FieldVector corrected = mesh.Part.NewState(), pending = mesh.Part.NewState();
    private readonly StageEquations equations = new(mesh);
    private readonly Breakpoint[] breakpoints = mesh.Case.Breakpoints();
    private bool isActive;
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

    /// <summary>Of each field, over the accepted steps: its largest error at any node, and then its largest change.</summary>
    public double[] Largest { get; } = new double[2 * Field.Count];

    /// <summary>The largest share of its change that any field is off by. NaN if some step was not estimated.</summary>
    public double RelativeError => Largest
        .Zip(Scales(Largest.AsSpan(Field.Count)), (error, change) => error / change).Aggregate(Math.Max);

    private TimeScheme Scheme => stepper.Scheme;

    /// <summary>
    /// After the stepper's own start. If no estimate is wanted, steps are only passed on, which saves a quarter of a run.
    /// </summary>
    public void Start(bool isWanted)
    {
        isActive = isWanted;
        equations.StartLike(stepper.Equations);
        defects = Points.NewGains();
        Error.Clear();
        Rates.Clear();
        newRates = [];
        Array.Fill(Largest, isWanted ? 0 : double.NaN);
        Points.Save();
    }

    public bool JumpsAt(double time) => BreakpointsAt(time).Any(each => each.IsJump);

    /// <summary>Has the stepper try a step, and estimates the error at its end. False if the step failed.</summary>
    public bool TryStep(double start, double end)
    {
        if (!isActive)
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
        Correct(start, end);
        if (halves is not null)
            AddLocalError(halves);
        else if (!isSmooth)
            Array.Fill(pending.Values, double.NaN);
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
        double[] scales = Scales(stepper.Solver.LargestChanges);
        double growth = 0;
        for (int field = 0; field < Field.Count; field++)
        {
            double budget = Aim * tolerance * scales[field];
            Span<double> before = Error[field], now = pending[field];
            for (int i = 0; i < now.Length; i++)
            {
                double left = Math.Max(budget - Math.Abs(before[i]), LeastLeft * budget);
                growth = Math.Max(growth, (Math.Abs(now[i]) - Math.Abs(before[i])) / (share * left));
            }
        }
        return mesh.Ranks.Max(growth);
    }

    /// <summary>The last step, which was between these times. The flag says whether the error at its end counts.</summary>
    public void Accept(double start, double end, bool counts)
    {
        LastLength = end - start;
        for (int field = 0; field < Field.Count; field++)
        {
            if (Dense.MaxMagnitude(pending[field]) is var error && (counts || !double.IsFinite(error)))
                Largest[field] = Math.Max(Largest[field], error);
            Largest[Field.Count + field] = Math.Max(Largest[Field.Count + field], Dense.MaxMagnitude(stepper.State[field]));
        }
        mesh.Ranks.Max(Largest);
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

    /// <summary>What each field's error counts against, given its largest change.</summary>
    private double[] Scales(ReadOnlySpan<double> changes)
    {
        double[] scales = stepper.Solver.Scales(changes);
        scales[Field.Temperature] = Math.Max(scales[Field.Temperature], LeastWarming);
        return scales;
    }

    /// <summary>Whether the rates so far go on smoothly into this step. A kink spoils only the formula of third order.</summary>
    private bool IsSmooth(double start, double end) => Rates.Count == Scheme.Order && end - start <= mostGrowth * LastLength
        && !BreakpointsAt(start).Any(each => each.IsJump || Scheme.Order > 1);

    private IEnumerable<Breakpoint> BreakpointsAt(double time)
    {
        double rounding = 2e-12 * time;
        int first = Array.BinarySearch(breakpoints, new Breakpoint(time - rounding, false), Breakpoint.ByTime);
        return breakpoints.Skip(first < 0 ? ~first : first).TakeWhile(each => each.Time <= time + rounding);
    }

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
            Scales(stepper.Solver.LargestChanges).Select((scale, field) => Dense.MaxMagnitude(pending[field]) / scale).Max());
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

    private void Correct(double start, double end)
    {
        pending.CopyFrom(Error.Values);
        for (int stage = 0; stage < Scheme.StageCount && double.IsFinite(Largest.Sum()); stage++)
        {
            // Midpoint coefficients take the first-order error of the laws' own updates into the estimate.
            equations.BeginStage(Scheme.StageOf(stage, start, end) with { Lag = TimeScheme.Midpoint });
            Points.AddRates(defects);
            corrected.CopyFrom(stepper.Stages[stage].Values);
            Dense.AddScaled(1, pending.Values, corrected.Values);
            stepper.Solver.Update(equations, corrected);
            Points.CommitAt(corrected);
            pending.CopyFrom(corrected.Values);
            Dense.AddScaled(-1, stepper.Stages[stage].Values, pending.Values);
        }
    }

    private void AddLocalError(HalfSteps halves)
    {
        double factor = Scheme.RichardsonFactor;
        Dense.AddScaled(factor, halves.State, pending.Values);
        Dense.AddScaled(-factor, stepper.State.Values, pending.Values);
        foreach (var (set, points) in Points.States.Index())
        {
            Dense.AddScaled(factor, halves.InternalVariables[set].Values, points.Old.Values);
            Dense.AddScaled(-factor, stepper.Equations.Points.States[set].Old.Values, points.Old.Values);
        }
    }

    /// <summary>Where two steps of half the length ended.</summary>
    private sealed record HalfSteps(double[] State, Matrix[] InternalVariables);
}
