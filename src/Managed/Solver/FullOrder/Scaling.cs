using RomPetsc.Assembly;
using RomPetsc.Discretisation;
using RomPetsc.Distributed;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;

namespace RomPetsc.FullOrder;

/// <summary>
/// The units in which PETSc sees the problem. Each unknown is measured against its field's change so far, and each
/// equation is divided by a typical diagonal entry, so that one norm can judge metres, pascals and kelvin.
/// </summary>
internal sealed class Scaling
{
    // A field that hardly changes is judged against this share of the largest, compared by energy.
    private const double LeastShare = 1e-5;
    private const double NoiseShare = 1e-8;

    // Rounding moves a rock at rest by far less than this share of its size, and no load of interest does.
    private const double RestingStrain = 1e-14;

    // What a rock with stiff constituents is taken to store at least, as a share of what its skeleton stores.
    private const double ShareOfSkeleton = 0.01;

    // In kg K/(J Pa): about a hard rock's storage of water over its heat capacity.
    private const double LeastStorage = 1e-14;

    private readonly double[] instant = new double[Field.Count], rate = new double[Field.Count];
    private readonly double[] diagonals = new double[Field.Count];
    private readonly double[] toEnergy = new double[Field.Count];
    private readonly double restingDisplacement;

    /// <summary>Collective.</summary>
    public Scaling(DistributedMesh mesh, CaseInstance instance)
    {
        restingDisplacement = RestingStrain * mesh.Part.Size;
        double[] sums = new double[2 * Field.Count + 2];
        foreach (IGrouping<int, CellBatch> region in mesh.Cells.GroupBy(batch => batch.Term))
        {
            var tangent = new InitialTangent(instance, region.Key, region.First().Positions[0], mesh.Strains);
            foreach (CellBatch batch in region)
                AddFirstCell(mesh.Part, batch, tangent, instance, sums);
        }
        mesh.Ranks.Sum(sums);
        for (int field = 0; field < Field.Count; field++)
            (instant[field], rate[field]) = (sums[field] / sums[^1], sums[Field.Count + field] / sums[^1]);

        // Where nothing stores water, as when all is dry, the pressure has no scale of its own.
        if (instant[Field.Pressure] == 0)
            instant[Field.Pressure] = LeastStorage * instant[Field.Temperature];
        EnergyWeights(instance, sums[^2] / sums[^1]).CopyTo(toEnergy, 0);
    }

    /// <summary>An unknown in SI is its scaled value times this.</summary>
    public double[] Unknown { get; } = new double[Field.Count];

    /// <summary>A scaled residual is the SI residual times this.</summary>
    public double[] Equation { get; } = new double[Field.Count];

    /// <summary>What each equation is multiplied by so that, tested with its own field, it gives an energy.</summary>
    public static double[] EnergyWeights(CaseInstance instance, double kelvin) =>
        [1, 1 / instance.Case.Water.Density.Evaluate(instance.Parameters), 1 / kelvin];

    /// <summary>For steps of this length, and fields of these sizes. The scaled stiffness does not depend on either.</summary>
    public void Update(double dt, ReadOnlySpan<double> sizes)
    {
        for (int field = 0; field < Field.Count; field++)
            diagonals[field] = instant[field] + dt * rate[field];
        sizes.CopyTo(Unknown);
        RaiseToFloor(Unknown);
        for (int field = 0; field < Field.Count; field++)
            Equation[field] = 1 / (diagonals[field] * Unknown[field]);
    }

    /// <summary>Makes the fields' sizes fit to divide by. If all are zero, they get sizes of equal energy.</summary>
    public void RaiseToFloor(Span<double> sizes)
    {
        double largest = LargestRootEnergy(sizes);
        double least = largest > 0 ? Math.Max(LeastShare * largest, restingDisplacement * RootEnergy(Field.Displacement)) : 1;
        for (int field = 0; field < Field.Count; field++)
            sizes[field] = Math.Max(sizes[field], least / RootEnergy(field));
    }

    /// <summary>Whether fields of these sizes are no more than rounding makes of a rock at rest.</summary>
    public bool IsAtRest(ReadOnlySpan<double> sizes) =>
        LargestRootEnergy(sizes) <= restingDisplacement * RootEnergy(Field.Displacement);

    /// <summary>Beside fields of these sizes, the size of each that cannot be told from noise.</summary>
    public double[] Resolutions(double[] sizes) =>
        [.. Enumerable.Range(0, Field.Count).Select(field => NoiseShare * LargestRootEnergy(sizes) / RootEnergy(field))];

    /// <summary>A diagonal entry is about the cell's volume times (storage + conductance/h²).</summary>
    private static void AddFirstCell(
        Subdomain part, CellBatch batch, InitialTangent tangent, CaseInstance instance, double[] sums)
    {
        double volume = 0;
        for (int point = 0; point < batch.Points; point += Lanes.Tile)
            volume += batch.Weights[point];
        double measure = part.Geometry == Geometry.Axisymmetric ? volume / (2 * Math.PI * batch.Positions[0].X) : volume;
        double overSquaredLength = Math.Pow(measure, -2.0 / part.Dimension);
        foreach (InitialTangent.Entry entry in tangent.Entries)
        {
            if (entry.Flux != entry.Strain)
                continue;
            double factor = entry.Strain is Strain.P or Strain.T
                ? volume / batch.NodesPerCell(Field.Pressure)
                : volume * overSquaredLength / part.Dimension;
            sums[Strain.FieldOf(entry.Strain)] += factor * Math.Abs(entry.Instant);
            sums[Field.Count + Strain.FieldOf(entry.Strain)] += factor * Math.Abs(entry.Rate);
        }

        // Incompressible water and grains store nothing at a constant strain, but the skeleton still does.
        double lacking = ShareOfSkeleton * tangent.StorageOfSkeleton(Strain.P) - Math.Abs(tangent[Strain.P, Strain.P].Instant);
        sums[Field.Pressure] += volume / batch.NodesPerCell(Field.Pressure) * Math.Max(0, lacking);
        sums[^2] += instance.Case.Initial.Temperature.Evaluate(instance.Parameters, batch.Positions[0]);
        sums[^1]++;
    }

    private double LargestRootEnergy(ReadOnlySpan<double> sizes) =>
        Math.Max(sizes[0] * RootEnergy(0), Math.Max(sizes[1] * RootEnergy(1), sizes[2] * RootEnergy(2)));

    private double RootEnergy(int field) => Math.Sqrt(toEnergy[field] * diagonals[field]);
}
