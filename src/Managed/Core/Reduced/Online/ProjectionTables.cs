using System.Numerics;
using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;

namespace RomPetsc.Reduced.Online;

/// <summary>A <see cref="Projection"/> laid out for its residuals, in doubles or in singles. Threads may share one.</summary>
internal sealed class ProjectionTables<TValue>
    where TValue : unmanaged, INumber<TValue>
{
    // A batch's tables stay in the second cache between interpolating and testing.
    private const int MostTilesInBatch = 30;

    /// <param name="projection">Its tables of points hold the global modes.</param>
    /// <param name="trialModes">How many each field has in its exact terms.</param>
    /// <param name="definition">The case.</param>
    /// <param name="bases">Those of all windows up to the projection's own; none if it is on the global modes.</param>
    public ProjectionTables(Projection projection, int[] trialModes, CaseDefinition definition, IReadOnlyList<WindowBasis> bases)
    {
        (TrialModes, Layout) = (trialModes, new(projection.TestModes));
        ModalBatch[] batches = projection.ToBatches(Lanes<TValue>.Tile, MostTilesInBatch);
        Rotation = bases is [.., { Layout.Coupling: null } own] ? new(projection, batches, own) : new(trialModes);
        RowMajor<TValue>[][] directions =
        [
            .. bases.Select((basis, window) => basis.Directions.Select((rows, field) =>
                RowMajor.Of<TValue>(window == bases.Count - 1 ? Rotation.OfRows(field, rows) : rows)).ToArray()),
        ];
        Batches = Array.ConvertAll(batches, batch => new RuleTables<TValue>(batch, definition, directions));
        Corrections = new(projection, trialModes, Rotation, definition);
        Loads = [.. projection.Loads.Select(load => load with { Patterns = Rotation.OfColumns(load.Load.Field, load.Patterns) })];
        LargestStrains = new double[Batches.Select(batch => batch.WholeStrain?.Geometries ?? 0).DefaultIfEmpty().Max()][];
        for (int geometry = 0; geometry < LargestStrains.Length; geometry++)
            LargestStrains[geometry] = LargestStrainsOn(geometry);
    }

    /// <summary>From the projection's modes to those of these tables.</summary>
    public ModeRotation Rotation { get; }

    public ProjectedLoad[] Loads { get; }

    public int[] TrialModes { get; }

    public ResidualLayout<TValue> Layout { get; }

    public RuleTables<TValue>[] Batches { get; }

    public AffineOperator<TValue> Corrections { get; }

    /// <summary>For each geometry and mode of u, the largest entry of any <see cref="RuleTables{T}.WholeStrain"/>.</summary>
    public double[][] LargestStrains { get; }

    private double[] LargestStrainsOn(int geometry)
    {
        double[] largest = new double[TrialModes[Field.Displacement]];
        foreach (ModeTable<TValue> table in Batches.Select(batch => batch.WholeStrain).OfType<ModeTable<TValue>>())
        {
            RowMajor<TValue> modes = table.OnGeometry(geometry % table.Geometries);
            for (int mode = 0; mode < largest.Length; mode++)
                largest[mode] = Math.Max(largest[mode], double.CreateTruncating(Dense.MaxMagnitude<TValue>(modes[mode])));
        }
        return largest;
    }
}
