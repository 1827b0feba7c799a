using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Reduced;

/// <summary>
/// The modes at a batch of a rule's points, cut down to what their law reads and what is tested. Threads may share one.
/// </summary>
/// <param name="Whole">The batch with all strain components.</param>
/// <param name="Tables">First one for each trial field, and then any test tables that are not those.</param>
/// <param name="Tests">Which of them are tested.</param>
/// <param name="LargestStrains">
/// Where u is read by its volumetric strain alone: for each row of its table, the largest strain component. Otherwise null.
/// </param>
internal sealed record RuleTables(ModalBatch Whole, ModeTable[] Tables, int[] Tests, double[]? LargestStrains)
{
    /// <summary>All of a batch. Its tables are not copied.</summary>
    public static RuleTables Of(ModalBatch batch) => Of(batch, readsDilation: false, isSingle: false);

    /// <summary>Rock whose stress is exact needs only the volumetric strain, unless a formula of it reads the stress.</summary>
    public static RuleTables Of(ModalBatch batch, CaseDefinition definition, bool isSingle) => Of(
        batch,
        batch.HasExactStress && definition.Materials[definition.Terms[batch.Term].Material!.Value].StateFormulas.Values
            .All(formula => formula.Program.LastVariable <= StateVariable.VolumetricStrain),
        isSingle);

    private static RuleTables Of(ModalBatch batch, bool readsDilation, bool isSingle)
    {
        StrainRange ofU = batch.Strains[Field.Displacement], tensor = batch.Strains.Tensor;
        StrainRange[] evolving = [batch.Strains[Field.Pressure], batch.Strains[Field.Temperature]];
        List<ModeTable> tables =
        [
            readsDilation
                ? ModeTable.Of(new(Strain.Exx, 1), batch.Dilation(), isSingle)
                : ModeTables.Cut(batch, batch.Trial, ofU, isSingle),
            .. evolving.Select(strains => ModeTables.Cut(batch, batch.Trial, strains, isSingle)),
        ];
        StrainRange[] forces = batch.HasExactStress
            ? [new(ofU.First, tensor.First - ofU.First), new(tensor.End, ofU.End - tensor.End)]
            : [ofU];
        List<int> tests = [];
        foreach (StrainRange strains in forces.Concat(evolving).Where(strains => strains.Count > 0))
        {
            int same = batch.Test == batch.Trial ? tables.FindIndex(table => table.Strains == strains) : -1;
            tests.Add(same >= 0 ? same : tables.Count);
            if (same < 0)
                tables.Add(ModeTables.Cut(batch, batch.Test, strains, isSingle));
        }
        Matrix modes = batch.Trial[Field.Displacement];
        return new(batch, [.. tables], [.. tests], !readsDilation ? null : [.. Enumerable.Range(0, modes.Rows).Select(
            mode => Dense.MaxMagnitude(modes[mode].Slice(batch.ColumnOf(tensor.First), tensor.Count * batch.Points)))]);
    }
}
