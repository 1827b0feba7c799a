using System.Numerics;
using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Reduced.Online;

/// <summary>
/// The modes at a batch of a rule's points, cut down to what their law reads and what is tested. Threads may share one.
/// </summary>
internal sealed class RuleTables<TValue>
    where TValue : unmanaged, INumber<TValue>
{
    /// <param name="batch">With the global modes.</param>
    /// <param name="definition">The case.</param>
    /// <param name="bases">
    /// For each window up to the batch's own, the <see cref="WindowBasis.Directions"/>. With none, the global modes are used.
    /// </param>
    public RuleTables(ModalBatch batch, CaseDefinition definition, IReadOnlyList<RowMajor<TValue>[]> bases)
    {
        StrainRange ofU = batch.Strains[Field.Displacement], tensor = batch.Strains.Tensor;
        StrainRange[] evolving = [batch.Strains[Field.Pressure], batch.Strains[Field.Temperature]];
        ModeTable<TValue> strain = Cut(batch.Trial, tensor);
        ModeTable<TValue> ofState =
            batch.HasExactStress ? new(new(Strain.Exx, 1), batch.Dilation(), batch.GeometryCount) : strain;

        // Rock whose stress is exact needs only the volumetric strain, unless a formula of it reads the stress.
        bool readsDilation = batch.HasExactStress && !definition.ReadsStress(batch.Term);
        Trial = [Local(readsDilation ? ofState : strain), .. evolving.Select(strains => Local(Cut(batch.Trial, strains)))];
        WholeStrain = readsDilation ? Local(strain) : null;

        StrainRange[] displacements = [new(ofU.First, tensor.First - ofU.First), new(tensor.End, ofU.End - tensor.End)];
        Tests =
        [
            .. from strains in displacements.Concat(batch.HasExactStress ? [] : [tensor]).Concat(evolving)
               where strains.Count > 0 && batch.Test[Strain.FieldOf(strains.First)].Rows > 0
               let same = batch.Test == batch.Trial ? Array.Find(Trial, table => table.Strains == strains) : null
               select same ?? Local(Cut(batch.Test, strains)),
        ];
        ModeTable<TValue>[] values = [ofState, .. evolving.Select(strains => Cut(batch.Trial, strains with { Count = 1 }))];
        Earlier = [.. bases.SkipLast(1).Select(basis => Array.ConvertAll(values, table => table.In(basis[table.Field])))];
        Places = batch.WithoutModes(keepsInitialDisplacement: !readsDilation);

        ModeTable<TValue> Local(ModeTable<TValue> global) => bases is [.., var own] ? global.In(own[global.Field]) : global;

        ModeTable<TValue> Cut(Matrix[] byField, StrainRange strains) => new(
            strains,
            byField[Strain.FieldOf(strains.First)].CopyOfColumns(batch.ColumnOf(strains.First), strains.Count * batch.Points),
            batch.GeometryCount);
    }

    /// <summary>Where the points lie, and what their state at t = 0 follows from.</summary>
    public ModalBatch Places { get; }

    /// <summary>What the law reads of each field.</summary>
    public ModeTable<TValue>[] Trial { get; }

    /// <summary>Where it reads u by the volumetric strain alone, the whole tensor. Otherwise null.</summary>
    public ModeTable<TValue>? WholeStrain { get; }

    /// <summary>Those on which the fluxes do work. Most are trial tables too.</summary>
    public ModeTable<TValue>[] Tests { get; }

    /// <summary>For each earlier window and field: what the internal variables follow from, in that window's modes.</summary>
    public ModeTable<TValue>[][] Earlier { get; }
}
