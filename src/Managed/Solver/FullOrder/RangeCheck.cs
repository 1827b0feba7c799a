using System.Runtime.InteropServices;
using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Distributed;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;
using RomPetsc.Physics.Laws;

namespace RomPetsc.FullOrder;

/// <summary>Watches the laws' limits through full solves: at their points, and at the nodes, where p and T peak.</summary>
internal sealed class RangeCheck(DistributedMesh mesh)
{
    private const int NodesInSet = 256;

    private readonly RangeWatch watch = new();
    private readonly NodeSet[] nodeSets =
    [
        .. from material in mesh.Part.Blocks.GroupBy(block => block.Term)
           from nodes in material.SelectMany(block => block.Nodes(Field.Pressure)).Distinct().Chunk(NodesInSet)
           select new NodeSet(material.Key, nodes, mesh.Part.Nodes(Field.Pressure).Positions),
    ];

    // By limit, over all runs that have ended.
    private readonly SortedDictionary<int, (Limit Limit, Breach Breach, double[] Parameters)> worst = [];

    public void Start(CaseInstance instance)
    {
        watch.Start(instance);
        Array.ForEach(nodeSets, nodes => nodes.Start(instance));
    }

    /// <summary>The points must last have been evaluated at this state.</summary>
    public void Read(double time, FieldVector state, params ReadOnlySpan<MaterialPoints> allPoints)
    {
        foreach (MaterialPoints points in allPoints)
            watch.Read(points, time);
        foreach (NodeSet nodes in nodeSets)
            watch.Read(nodes.Term, nodes.GaugesAt(state), nodes.Positions, time);
    }

    /// <summary>Collective. Lets a run that has reached its end count in <see cref="WarningsOfAllRuns"/>.</summary>
    public void EndRun(double[] parameters)
    {
        foreach (var (limit, breach) in OfAllRanks().Index())
        {
            if (breach.Excess > worst.GetValueOrDefault(limit).Breach.Excess)
                worst[limit] = (watch.Limits[limit], breach, parameters);
        }
    }

    /// <summary>Counts the runs that have ended on another geometry among its own.</summary>
    public void Include(RangeCheck other)
    {
        foreach (var (limit, run) in other.worst)
        {
            if (run.Breach.Excess > worst.GetValueOrDefault(limit).Breach.Excess)
                worst[limit] = run;
        }
    }

    /// <summary>Collective. Those of the present run.</summary>
    public string[] Warnings() => watch.Warnings(OfAllRanks(), mesh.Part.Dimension);

    /// <summary>The worst run for each limit, with its parameters.</summary>
    public IEnumerable<string> WarningsOfAllRuns() => worst.Select(each =>
    {
        var values = mesh.Case.Parameters.Zip(each.Value.Parameters).Where(pair => pair.First.Varies)
            .Select(pair => $"{pair.First.Name} = {Wording.Of(pair.Second)}").DefaultIfEmpty("the case's values");
        return $"In the full solve at {string.Join(", ", values)}: "
            + each.Value.Breach.InWords(each.Value.Limit, mesh.Part.Dimension);
    });

    /// <summary>Collective. The breaches so far, as a checkpoint keeps them.</summary>
    public double[] ToNumbers() => MemoryMarshal.Cast<Breach, double>(OfAllRanks()).ToArray();

    public void Restore(double[] numbers) => MemoryMarshal.Cast<double, Breach>(numbers).CopyTo(watch.Breaches);

    private Breach[] OfAllRanks()
    {
        var combined = new Breach[watch.Limits.Length];
        foreach (var (index, breach) in mesh.Ranks.AllGather<Breach>(watch.Breaches).Index())
            combined[index % combined.Length] = combined[index % combined.Length].With(breach);
        return combined;
    }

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
