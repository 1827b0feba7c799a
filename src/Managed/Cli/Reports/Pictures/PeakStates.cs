using System.Diagnostics;
using RomPetsc.Assembly;
using RomPetsc.Distributed;
using RomPetsc.FullOrder;
using RomPetsc.Time;

namespace RomPetsc.Cli.Reports.Pictures;

/// <summary>
/// Keeps a full solve's state and internal variables at the end of the step at which each quantity is at its peak. A copy costs
/// far less than running the laws at each new peak. All is collective.
/// </summary>
internal sealed class PeakStates
{
    private readonly Stopwatch clock = new();
    private readonly double[] best = new double[QuantityGallery.MostQuantities];
    private readonly Snapshot?[] kept = new Snapshot?[QuantityGallery.MostQuantities];
    private StepOutputs? watched;
    private int seen;

    /// <summary>What watching has cost.</summary>
    public double Seconds => clock.Elapsed.TotalSeconds;

    /// <summary>At the start of a run, or where it is resumed, and after each step.</summary>
    public void Watch(FullOrderModel model)
    {
        if (model.Mesh.Case.Quantities.Count == 0)
            return;
        clock.Start();
        bool isFirst = watched != model.Recorder.Steps;
        if (isFirst)
        {
            (watched, seen) = (model.Recorder.Steps, 0);
            Array.Fill(best, double.NaN);
        }
        StepOutputs steps = watched!.Combined(model.Mesh.Ranks, firstStep: seen);
        seen = watched!.Times.Length;
        List<int> peaking = [];
        for (int quantity = 0; quantity < Math.Min(kept.Length, model.Mesh.Case.Quantities.Count); quantity++)
        {
            // The states before a checkpoint are gone.
            int? step = LastPeakIn(steps, quantity);
            if (isFirst && !(step == steps.Times.Length - 1))
                kept[quantity] = null;
            else if (step is not null)
                peaking.Add(quantity);
        }
        if (peaking.Count > 0)
        {
            var inUse = kept.Where((_, quantity) => !peaking.Contains(quantity));
            Snapshot snapshot = kept.Except(inUse).OfType<Snapshot>().FirstOrDefault() ?? new(model);
            snapshot.Take();
            peaking.ForEach(quantity => kept[quantity] = snapshot);
        }
        clock.Stop();
    }

    /// <summary>Once the run has ended. Null for a quantity whose peak it was not shown.</summary>
    public OutputField? FieldOf(int quantity, Scene scene, FullOrderModel model)
    {
        if (kept[quantity] is not { } snapshot)
            return null;
        MaterialPoints points = model.Equations.Points;
        points.Save();
        foreach (var (set, variables) in snapshot.Variables.Index())
            variables.CopyTo(points.States[set].Old.Values);
        OutputField field = QuantityGallery.FieldOf(
            quantity, scene, model.Equations.Terms, snapshot.State, snapshot.Time, model.Placements);
        points.Restore();
        return field;
    }

    /// <summary>A period that holds no end of a step gets the first end after it.</summary>
    private int? LastPeakIn(StepOutputs steps, int quantity)
    {
        var wanted = steps.Instance.Case.Quantities[quantity];
        var (from, until) = wanted.PeriodAt(steps.Instance.Parameters);
        int? found = null;
        for (int step = 0; step < steps.Times.Length; step++)
        {
            double time = steps.Times[step], value = (wanted.Lowest ? -1 : 1) * steps.Extreme(step, quantity).Value;
            if (time >= from * (1 - Breakpoint.Rounding) && !double.IsNaN(value)
                && (double.IsNaN(best[quantity]) || (time <= until * (1 + Breakpoint.Rounding) && value > best[quantity])))
            {
                (best[quantity], found) = (value, step);
            }
        }
        return found;
    }

    private sealed class Snapshot(FullOrderModel model)
    {
        public double Time { get; private set; }

        public FieldVector State { get; } = model.Mesh.Part.NewState();

        /// <summary>For each batch of cells.</summary>
        public double[][] Variables { get; } =
            [.. model.Mesh.Cells.Select((_, set) => new double[model.Equations.Points.States[set].Old.Values.Length])];

        public void Take()
        {
            Time = model.Time;
            State.CopyFrom(model.State.Values);
            for (int set = 0; set < Variables.Length; set++)
                model.Equations.Points.States[set].Old.Values.CopyTo(Variables[set]);
        }
    }
}
