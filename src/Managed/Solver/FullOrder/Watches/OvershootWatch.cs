using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Discretisation;
using RomPetsc.Distributed;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using static System.FormattableString;

namespace RomPetsc.FullOrder.Watches;

/// <summary>
/// Finds the peaks of p and T that are the mesh's. Until a sudden change has diffused across a cell, continuous elements
/// overshoot at the nodes beside it. Such a node stands out from the cells around it.
/// </summary>
internal sealed class OvershootWatch(DistributedMesh mesh, Stepper stepper, OutputRecorder recorder, PeakFinder peaks) : IWatch
{
    // A node may stand out by this fraction of its field's largest change.
    // A change of T counts as at least the second number, in K.
    private const double Allowed = 0.02, LeastWarming = 1;

    /// <summary>One for each quantity, about its peak so far.</summary>
    public Breach[] Breaches { get; } = new Breach[mesh.Case.Quantities.Count];

    private CaseInstance Instance => stepper.Equations.Points.Instance;

    /// <summary>Collective, after each step.</summary>
    public void Read(double time)
    {
        foreach (var (index, quantity) in mesh.Case.Quantities.Index())
        {
            if (quantity.Over is not null || FieldOf(quantity) is not { } field)
                continue;
            if (peaks.IsNewPeak(index, out OutputPlace? place))
                Breaches[index] = Measure(index, field, place?.Stencil, time);
            double change = stepper.Solver.Scales(stepper.Solver.LargestChanges)[field];
            if (!(Breaches[index].Excess > Allowed * Math.Max(change, field == Field.Temperature ? LeastWarming : 0)))
                Breaches[index] = default;
        }
    }

    public string InWords(int index, Breach breach, int dimension)
    {
        QuantityOfInterest quantity = mesh.Case.Quantities[index];
        return $"The peak of '{quantity.Name}' may be the mesh's overshoot: at {breach.WhereAndWhen(dimension)} "
            + $"{(quantity.FollowsPressure ? "the pore pressure" : "it")} stands out by "
            + Invariant($"{breach.Excess:G2} {(FieldOf(quantity) == Field.Pressure ? "Pa" : "K")} ")
            + "from the cells around it, which the change has not yet crossed. "
            + "No stated error counts that. "
            + "Make a sudden change gradual, since a finer mesh alone does not lessen its overshoot.";
    }

    private static int? FieldOf(QuantityOfInterest quantity) =>
        quantity.Output == PointOutputs.Pressure || quantity.FollowsPressure ? Field.Pressure
        : quantity.Output == PointOutputs.Temperature ? Field.Temperature
        : null;

    /// <summary>The point is given on one rank. Its cell's most extreme node counts with its weight there.</summary>
    private Breach Measure(int quantity, int field, PointStencil? point, double time)
    {
        QuantityOfInterest wanted = mesh.Case.Quantities[quantity];
        int ofPeak = wanted.Lowest ? -1 : 1, sign = wanted.Output == PointOutputs.Suction ? -ofPeak : ofPeak;
        Suspect[] suspects = point is null || HasDiffused(field, point, time) ? [] : [MostExtreme(field, sign, point)];
        if (mesh.Ranks.AllGather<Suspect>(suspects) is not [{ Weight: > 0 } node])
            return default;
        bool HasField(int material) =>
            Instance.PeriodOf(material).Contains(time) && (field == Field.Temperature || !mesh.Case.Materials[material].IsDry);
        var patch = new CellPatch(mesh, [node.Number], HasField);
        if (field == Field.Pressure && !MayHoldJump(patch.Nodes(), material => material != node.Material && HasField(material)))
            return default;

        // Where no heat is supplied a true extreme of T is level, even on a wall. Loads can leave p with any slope there.
        int local = Array.IndexOf(mesh.Part.Nodes(field).Canonical, node.Number);
        bool isLevel = field == Field.Temperature && !mesh.Ranks.Any(local >= 0 && stepper.Equations.IsLoaded(field, local));
        double excess = sign * node.Value - patch.FitAt(node.Position, SignedValues, isLevel);

        // A node on the flank of a front is no extreme, and what the peak was at t = 0 is no overshoot.
        if (patch.Max(SignedValues) > sign * node.Value + excess)
            return default;
        double growth = SignedPeak(recorder.Steps.Times.Length - 1) - SignedPeak(0);

        // A function of p grows in another unit, and it does not follow p where the pores are full.
        if (wanted.FollowsPressure)
        {
            bool isFull = Math.Min(node.Value, node.Value - sign * excess) >= mesh.Case.Water.At(Instance.Parameters).AirPressure;
            growth = growth > 0 && !isFull ? double.MaxValue : 0;
        }
        return new(Math.Min(growth, node.Weight * excess), node.Value, 0, node.Position, time, time);

        double SignedPeak(int step) =>
            mesh.Ranks.Max(double.MaxNumber(double.MinValue, ofPeak * recorder.Steps.Extreme(step, quantity).Value));

        double[] SignedValues(int batch)
        {
            double[] values = new double[mesh.Cells[batch].Points];
            mesh.Cells[batch].InterpolateOne(Strain.ValueOf(field), stepper.State[field], values);
            stepper.Equations.Points.States[batch].AddStart(field, time, values);
            Dense.Scale(sign, values);
            return values;
        }
    }

    /// <summary>
    /// Heating and loading can give p a sharp peak of its own anywhere. It can jump only in its initial state, where it is
    /// prescribed or loaded, or on a border with another material.
    /// </summary>
    private bool MayHoldJump(long[] nodes, Func<int, bool> isOtherMaterial)
    {
        const int field = Field.Pressure;
        StageEquations equations = stepper.Equations;
        var locals = nodes.Distinct().Select(node => Array.IndexOf(mesh.Part.Nodes(field).Canonical, node)).Where(at => at >= 0);
        return mesh.Case.Source.InitialInterpolation.Fields.Contains(field)
            || mesh.Ranks.Any(
                locals.Any(node => equations.IsLoaded(field, node) || equations.Constraints(field).Nodes.Contains(node)))
            || !new CellPatch(mesh, nodes, isOtherMaterial).IsEmpty();
    }

    /// <summary>A prescribed value is exact, and has no weight.</summary>
    private Suspect MostExtreme(int field, int sign, PointStencil point)
    {
        NodeSpace space = mesh.Part.Nodes(field);
        return point.Nodes[field].Zip(point.Values[field], (node, weight) => new Suspect(
                space.Canonical[node], point.Material, space.Positions[node],
                mesh.Case.Initial[field].Evaluate(Instance.Parameters, space.Positions[node]) + stepper.State[field][node],
                stepper.Equations.Constraints(field).Nodes.Contains(node) ? 0 : weight))
            .Where(node => node.Weight > Allowed).DefaultIfEmpty().MaxBy(node => sign * node.Value);
    }

    /// <summary>
    /// Whether the length √(D t) since the last jump or kink of the loads exceeds the size of the point's cell.
    /// </summary>
    private bool HasDiffused(int field, PointStencil point, double time)
    {
        var tangent = new InitialTangent(Instance, point.Material, point.Position, mesh.Strains);
        int value = Strain.ValueOf(field);
        double storage = tangent[value, value].Instant + tangent.StorageOfSkeleton(value);
        double conductance = Enumerable.Range(value + 1, mesh.Part.Dimension).Min(gradient => tangent[gradient, gradient].Rate);
        double since = Instance.Breakpoints.Select(each => each.Time).Where(each => each < time).DefaultIfEmpty().Max();
        Point3[] positions = mesh.Part.Nodes(field).Positions;
        double size = point.Nodes[field].Aggregate(Box.Empty, (box, node) => box.With(positions[node])).Size;
        return conductance * (time - since) > storage * size * size;
    }

    private readonly record struct Suspect(long Number, int Material, Point3 Position, double Value, double Weight);
}
