using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Discretisation;
using RomPetsc.Distributed;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Time;
using static System.FormattableString;

namespace RomPetsc.FullOrder.Watches;

/// <summary>
/// Finds the peaks of p and T, and of what follows them, that are the mesh's. Until a sudden change has diffused across a cell,
/// continuous elements overshoot at the nodes beside it. Such a node stands out from the cells around it.
/// </summary>
internal sealed class OvershootWatch(DistributedMesh mesh, Stepper stepper, OutputRecorder recorder, PeakFinder peaks) : IWatch
{
    // A node may stand out by this fraction of its field's largest change.
    // A change of T counts as at least the second number, in K.
    private const double Allowed = 0.02, LeastWarming = 1;

    private readonly FieldInfluence?[] influences = [.. mesh.Case.Quantities.Select(FieldInfluence.On)];

    /// <summary>One for each quantity, about its peak so far.</summary>
    public Breach[] Breaches { get; } = new Breach[mesh.Case.Quantities.Count];

    private CaseInstance Instance => stepper.Equations.Points.Instance;

    /// <summary>Collective, after each step.</summary>
    public void Read(double time)
    {
        foreach (var (index, influence) in influences.Index())
        {
            if (influence?.Field is not { } field)
                continue;
            if (peaks.IsNewPeak(index, out OutputPlace? place))
                Breaches[index] = Measure(index, field, place, time);
            double change = stepper.Solver.Scales(stepper.Solver.LargestChanges)[field];
            if (!(Breaches[index].Excess > Allowed * Math.Max(change, field == Field.Temperature ? LeastWarming : 0)))
                Breaches[index] = default;
        }
    }

    public string InWords(int index, Breach breach, int dimension)
    {
        QuantityOfInterest quantity = mesh.Case.Quantities[index];
        var (name, unit) = influences[index]?.Field == Field.Pressure ? ("the pore pressure", "Pa") : ("the temperature", "K");
        return $"The peak of '{quantity.Name}' may be the mesh's overshoot: at {breach.WhereAndWhen(dimension)} "
            + $"{(IsField(quantity) ? "it" : name)} stands out by "
            + Invariant($"{breach.Excess:G2} {unit} ")
            + "from the cells around it, which the change has not yet crossed. "
            + $"No stated error counts that, and a finer mesh alone does not lessen it. {Advice(quantity, breach.Time)}";
    }

    private static bool IsField(QuantityOfInterest quantity) =>
        quantity.Output is PointOutputs.Pressure or PointOutputs.Temperature;

    /// <summary>A material is placed at once, so that change cannot be made gradual.</summary>
    private string Advice(QuantityOfInterest quantity, double time)
    {
        double since = LastBreakpoint(time);
        MaterialDefinition? placed = mesh.Case.Materials.Where((_, material) => Instance.PeriodOf(material) is var period
            && !period.Contains(0) && period.From < time && period.From >= since * (1 - Breakpoint.Rounding)).FirstOrDefault();
        return placed is null
            ? $"Make a sudden change gradual, or seek the peak later with quantities.{quantity.Name}.from."
            : Invariant($"Set quantities.{quantity.Name}.from to a time well after materials.{placed.Group} is placed ")
                + Invariant($"at t = {since:G4} s.");
    }

    /// <summary>The last jump or kink of the loads before a time, or else zero.</summary>
    private double LastBreakpoint(double time) =>
        Instance.Breakpoints.Select(each => each.Time).Where(each => each < time).DefaultIfEmpty().Max();

    /// <summary>The derivative of a quantity by its field. That of p or T itself needs no law.</summary>
    private double Slope(int quantity, OutputPlace place, double time) =>
        IsField(mesh.Case.Quantities[quantity]) ? 1 : influences[quantity]!.Slope(
            recorder.Points.OutputsAfter(place.Batch, stepper.State, time)[place.Column..],
            recorder.Points.Sets[place.Batch].Points, Instance.Parameters, place.Stencil.Position, time);

    /// <summary>The place is given on one rank. Its cell's most extreme node counts with its weight there.</summary>
    private Breach Measure(int quantity, int field, OutputPlace? place, double time)
    {
        Suspect[] suspects = [];
        if (place is { } at && HasField(at.Stencil.Material) && !HasDiffused(field, at.Stencil, time))
        {
            // The slope is positive where a higher value of the field makes the peak more extreme.
            double slope = (mesh.Case.Quantities[quantity].Lowest ? -1 : 1) * Slope(quantity, at, time);
            suspects = slope is < 0 or > 0 ? [MostExtreme(field, Math.Sign(slope), at.Stencil) with { Slope = slope }] : [];
        }
        if (mesh.Ranks.AllGather<Suspect>(suspects) is not [{ Weight: > 0 } node])
            return default;
        int sign = Math.Sign(node.Slope);
        bool HasField(int material) =>
            Instance.PeriodOf(material).Contains(time) && (field == Field.Temperature || !mesh.Case.Materials[material].IsDry);
        var patch = new CellPatch(mesh, [node.Number], HasField);
        if (field == Field.Pressure && !MayHoldJump(patch.Nodes(), material => material != node.Material && HasField(material)))
            return default;

        // Where no heat is supplied a true extreme of T is level, even on a wall. Loads can leave p with any slope there.
        int local = Array.IndexOf(mesh.Part.Nodes(field).Canonical, node.Number);
        bool isLevel = field == Field.Temperature && !mesh.Ranks.Any(local >= 0 && stepper.Equations.IsLoaded(field, local));
        Dictionary<int, double[]> byBatch = [];
        double excess = sign * node.Value - patch.FitAt(node.Position, SignedValues, isLevel);

        // A node on the flank of a front is no extreme, and what the peak was at t = 0 is no overshoot.
        if (patch.Max(SignedValues) > sign * node.Value + excess)
            return default;
        double growth = peaks.Growth(quantity) / Math.Abs(node.Slope);

        // A function of p grows in another unit, and it does not follow p where the pores are full.
        if (influences[quantity]!.IsThroughRetention)
        {
            bool isFull = Math.Min(node.Value, node.Value - sign * excess) >= mesh.Case.Water.At(Instance.Parameters).AirPressure;
            growth = growth > 0 && !isFull ? double.MaxValue : 0;
        }
        return new(Math.Min(growth, node.Weight * excess), node.Value, 0, node.Position, time, time);

        double[] SignedValues(int batch)
        {
            if (byBatch.TryGetValue(batch, out double[]? values))
                return values;
            values = byBatch[batch] = new double[mesh.Cells[batch].Points];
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
        Point3[] positions = mesh.Part.Nodes(field).Positions;
        double size = point.Nodes[field].Aggregate(Box.Empty, (box, node) => box.With(positions[node])).Size;
        return conductance * (time - LastBreakpoint(time)) > storage * size * size;
    }

    private readonly record struct Suspect(
        long Number, int Material, Point3 Position, double Value, double Weight, double Slope = 0);
}
