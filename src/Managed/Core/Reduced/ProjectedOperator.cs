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
    private readonly Matrix?[] blocks = new Matrix?[Strain.Count * Strain.Count];

    /// <summary>A copy may get other integrals, so it starts with no blocks.</summary>
    private ProjectedOperator(ProjectedOperator original) =>
        (Term, Place, Integrals, blocks) =
            (original.Term, original.Place, original.Integrals, new Matrix?[original.blocks.Length]);

    public static int Size(StrainSet strains, IReadOnlyList<int> modes) =>
        Enumerable.Range(0, Field.Count).Sum(field => strains[field].Count * modes[field]);

    /// <summary>
    /// The integrals of one pair of strain components. A prediction reads only a few pairs, and far faster if each lies in
    /// one piece, so it is copied, and may be kept. The integrals must be final by then. Geometries lie below each other.
    /// </summary>
    public Matrix Block(int flux, int strain, StrainSet strains, int[] testModes, int[] trialModes, bool keep)
    {
        if (blocks[flux * Strain.Count + strain] is { } known)
            return known;
        int size = Size(strains, testModes), columns = trialModes[Strain.FieldOf(strain)];
        // A window in which nothing moves has no modes at all.
        var block = Matrix.Stack(columns,
        [
            .. Enumerable.Range(0, size == 0 ? 1 : Integrals.Rows / size).Select(geometry => Integrals
                .Slice(geometry * size + Offset(flux, strains, testModes), testModes[Strain.FieldOf(flux)])
                .CopyOfColumns(Offset(strain, strains, trialModes), columns)),
        ]);
        return keep ? blocks[flux * Strain.Count + strain] = block : block;
    }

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
        return Enumerable.Range(0, field).Sum(before => strains[before].Count * modes[before])
            + (strain - strains[field].First) * modes[field];
    }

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
