using System.Numerics.Tensors;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Reduced;

/// <summary>
/// Over the domain of one term, the integral of each strain component of each test mode times each of each trial mode.
/// With it any constant tangent is projected exactly, whatever the parameters. Rows and columns run over fields,
/// then strain components, then modes.
/// </summary>
/// <param name="Term">An index into the case's terms.</param>
/// <param name="Place">Where in its domain the law is linearised.</param>
/// <param name="Integrals">Test by trial; on a moving mesh, for one geometry below the other.</param>
internal sealed record ProjectedOperator(int Term, Point3 Place, Matrix Integrals)
{
    public static int Size(StrainSet strains, IReadOnlyList<int> modes) => SizeBefore(Field.Count, strains, modes);

    /// <summary>Where the integrals of one pair of strain components begin, on one geometry.</summary>
    public static (int Row, int Column) Corner(
        int flux, int strain, StrainSet strains, int[] testModes, int[] trialModes, int geometry) =>
        (geometry * Size(strains, testModes) + Offset(flux, strains, testModes), Offset(strain, strains, trialModes));

    /// <summary>Adds a multiple of what the batch's own rule gives.</summary>
    public void Add(double factor, ModalBatch batch)
    {
        ModalBatch[] geometries = [.. batch.ByGeometry()];
        foreach (var (index, each) in geometries.Index())
            Add(factor, each, Integrals.Slice(index * Integrals.Rows / geometries.Length, Integrals.Rows / geometries.Length));
    }

    private static void Add(double factor, ModalBatch batch, Matrix integrals)
    {
        Matrix test = ByStrain(batch, batch.Test), trial = ByStrain(batch, batch.Trial);
        for (int row = 0; row < test.Rows; row++)
            TensorPrimitives.Multiply(test[row], batch.Weights, test[row]);
        int[] modes = [.. batch.Test.Select(table => table.Rows)];
        int stresses = batch.HasExactStress ? batch.Strains.Tensor.Count * modes[Field.Displacement] : 0;
        test.Slice(Offset(Strain.Exx, batch.Strains, modes), stresses).Values.Clear();
        Dense.AddProduct(factor, test, trial.Transposed(), integrals);
    }

    private static int Offset(int strain, StrainSet strains, int[] modes)
    {
        int field = Strain.FieldOf(strain);
        return SizeBefore(field, strains, modes) + (strain - strains[field].First) * modes[field];
    }

    private static int SizeBefore(int field, StrainSet strains, IReadOnlyList<int> modes) =>
        field == 0 ? 0 : SizeBefore(field - 1, strains, modes) + strains[field - 1].Count * modes[field - 1];

    private static Matrix ByStrain(ModalBatch batch, Matrix[] tables)
    {
        var rows = new Matrix(Size(batch.Strains, [.. tables.Select(table => table.Rows)]), batch.Points);
        for (int field = 0, row = 0; field < Field.Count; field++)
        {
            for (int strain = 0; strain < batch.Strains[field].Count; strain++)
            {
                for (int mode = 0; mode < tables[field].Rows; mode++)
                    tables[field][mode].Slice(strain * batch.Points, batch.Points).CopyTo(rows[row++]);
            }
        }
        return rows;
    }
}
