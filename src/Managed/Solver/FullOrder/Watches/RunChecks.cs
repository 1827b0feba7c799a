using System.Runtime.InteropServices;
using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Distributed;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;
using RomPetsc.Physics.Laws;

namespace RomPetsc.FullOrder.Watches;

/// <summary>
/// Keeps every <see cref="IWatch"/> on full solves. The laws' limits are watched at their points, and at the nodes, where p and T
/// peak.
/// </summary>
internal sealed class RunChecks(DistributedMesh mesh, Stepper stepper, OutputRecorder recorder)
{
    private const int NodesInSet = 256;

    private readonly MpiCommunicator ranks = new(mesh.Ranks);
    private readonly RangeWatch range = new();
    private readonly NodeSet[] nodeSets =
    [
        .. from material in mesh.Part.Blocks.GroupBy(block => block.Term)
           from nodes in material.SelectMany(block => block.Nodes(Field.Pressure)).Distinct().Chunk(NodesInSet)
           select new NodeSet(material.Key, nodes, mesh.Part.Nodes(Field.Pressure).Positions),
    ];

    // By place among the breaches of all watches, over all runs that have ended.
    private readonly SortedDictionary<int, (double Excess, string Warning, double[] Parameters)> worst = [];
    private StartWatch start = null!;
    private LockingWatch locking = null!;
    private FrontWatch fronts = null!;
    private OvershootWatch overshoot = null!;

    /// <summary>
    /// Files keep their breaches in this order. Only the number of the last one's follows the case's quantities.
    /// </summary>
    private IWatch[] All => [range, start, locking, fronts, overshoot];

    /// <summary>After the stepper's own start.</summary>
    public void Start(CaseInstance instance)
    {
        range.Start(instance);
        Array.ForEach(nodeSets, nodes => nodes.Start(instance));
        var peaks = new PeakFinder(mesh, recorder);
        (start, locking, overshoot) = (new(instance), new(mesh, stepper, recorder, peaks), new(mesh, stepper, recorder, peaks));
        fronts = new(mesh, stepper);
        foreach (var (index, batch) in mesh.Cells.Index())
            start.Read(batch.Term, stepper.Equations.Points.States[index], batch.Positions);
    }

    /// <summary>Collective. After each step, once it has been recorded.</summary>
    public void Read(double time)
    {
        range.Read(stepper.Equations.Points, time);
        range.Read(recorder.Points, time);
        foreach (NodeSet nodes in nodeSets)
            range.Read(nodes.Term, nodes.GaugesAt(stepper.State), nodes.Positions, time);
        locking.Read(time);
        fronts.Read(time);
        overshoot.Read(time);
    }

    /// <summary>Collective. Lets a run that has reached its end count in <see cref="WarningsOfAllRuns"/>.</summary>
    public void EndRun(double[] parameters)
    {
        var all = All.SelectMany(watch => OnAllRanks(watch).Select((breach, index) => (watch, index, breach)));
        foreach (var (place, (watch, index, breach)) in all.Index())
        {
            if (breach.Excess > worst.GetValueOrDefault(place).Excess)
                worst[place] = (breach.Excess, watch.InWords(index, breach, mesh.Part.Dimension), parameters);
        }
    }

    /// <summary>Counts the runs that have ended on another geometry among its own.</summary>
    public void Include(RunChecks other)
    {
        foreach (var (place, run) in other.worst)
        {
            if (run.Excess > worst.GetValueOrDefault(place).Excess)
                worst[place] = run;
        }
    }

    /// <summary>Collective. Those of the present run that are known before its first step.</summary>
    public string[] WarningsOfStart() => start.Warnings(OnAllRanks(start), mesh.Part.Dimension);

    /// <summary>Collective. Its others.</summary>
    public string[] Warnings() =>
        [.. All.Where(watch => watch != start).SelectMany(watch => watch.Warnings(OnAllRanks(watch), mesh.Part.Dimension))];

    /// <summary>The worst run for each reason, with its parameters.</summary>
    public IEnumerable<string> WarningsOfAllRuns() =>
        worst.Values.Select(run => $"In the full solve at {mesh.Case.InWords(run.Parameters)}: {run.Warning}");

    /// <summary>Collective. The breaches so far, as a checkpoint keeps them.</summary>
    public double[] ToNumbers() => MemoryMarshal.Cast<Breach, double>([.. All.SelectMany(OnAllRanks)]).ToArray();

    /// <summary>An older file lacks the later watches, and a solve that is reused may have had other quantities.</summary>
    public void Restore(double[] numbers)
    {
        Span<Breach> rest = MemoryMarshal.Cast<double, Breach>(numbers.AsSpan());
        foreach (IWatch watch in All)
        {
            int count =
                watch == overshoot && rest.Length != watch.Breaches.Length ? 0 : Math.Min(rest.Length, watch.Breaches.Length);
            rest[..count].CopyTo(watch.Breaches);
            rest = rest[count..];
        }
    }

    private Breach[] OnAllRanks(IWatch watch) => watch.OnAllRanks(ranks);

    /// <summary>Some nodes of one material, filled out to whole tiles with repeats.</summary>
    private sealed class NodeSet
    {
        private readonly int[] nodes;
        private readonly Matrix initial, gauges;

        public NodeSet(int term, int[] some, Point3[] positions)
        {
            nodes = [.. Enumerable.Range(0, Lanes.RoundUp(some.Length)).Select(index => some[index % some.Length])];
            (Term, Positions) = (term, Array.ConvertAll(nodes, node => positions[node]));
            (initial, gauges) = (new(Gauge.Pressure + 1, nodes.Length), new(Gauge.Pressure + 1, nodes.Length));
        }

        public int Term { get; }

        public Point3[] Positions { get; }

        public void Start(CaseInstance instance)
        {
            InitialState start = instance.Case.Initial;
            for (int index = 0; index < nodes.Length; index++)
            {
                initial[Gauge.Temperature, index] = start.Temperature.Evaluate(instance.Parameters, Positions[index]);
                initial[Gauge.Pressure, index] = start.Pressure.Evaluate(instance.Parameters, Positions[index]);
            }
        }

        public Matrix GaugesAt(FieldVector state)
        {
            initial.Values.CopyTo(gauges.Values);
            Span<double> kelvin = gauges[Gauge.Temperature], pressure = gauges[Gauge.Pressure];
            ReadOnlySpan<double> warming = state[Field.Temperature], rise = state[Field.Pressure];
            for (int index = 0; index < nodes.Length; index++)
                (kelvin[index], pressure[index]) = (kelvin[index] + warming[nodes[index]], pressure[index] + rise[nodes[index]]);
            return gauges;
        }
    }
}
