using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Reduced;

/// <summary>The elastic stiffness at t = 0 in some modes of displacement, from points. It serves where the rock varies.</summary>
/// <param name="batches">Their tables hold those modes, and none of p or T.</param>
internal sealed class SampledStiffness(IReadOnlyList<ModalBatch> batches)
{
    private readonly ModalBatch[] batches = [.. batches.Select(batch => batch.Movable())];

    private MaterialPoints Points => field ??= new(batches);

    /// <summary>On the geometry of the last instance.</summary>
    public IReadOnlyList<ModalBatch> Batches => batches;

    /// <summary>Adds it to a square matrix with a row for each mode.</summary>
    public void AddTo(Matrix stiffness, CaseInstance instance)
    {
        Array.ForEach(batches, batch => batch.MoveTo(instance.Geometry));
        Points.Start(instance.Weightless, []);
        var rest = new FieldVector(stiffness.Rows, 0, 0);
        foreach (var (index, batch) in batches.Index())
        {
            PointTangent tangent = Points.Tangent(index, rest);
            Matrix modes = batch.Trial[Field.Displacement], stresses = new(modes.Rows, modes.Columns);
            StrainRange tensor = batch.Strains.Tensor;
            for (int flux = tensor.First; flux < tensor.End && modes.Rows > 0; flux++)
            {
                foreach (int strain in Enumerable.Range(tensor.First, tensor.Count).Where(each => tangent.Couples(flux, each)))
                {
                    tangent.AddResponses(
                        flux, strain, modes.Values[batch.ColumnOf(strain)..], modes.Columns,
                        stresses.Values[batch.ColumnOf(flux)..], modes.Columns, modes.Rows);
                }
            }
            Dense.AddScaled<double>(1, batch.Test[Field.Displacement].Dots(stresses).Values, stiffness.Values);
        }
    }

    /// <summary>After that, the weighted stresses of one batch under a displacement, in the layout of its tables.</summary>
    public Span<double> Stresses(int batch, FieldVector state) =>
        batches[batch].RowsOf(Field.Displacement, Points.Fluxes(batch, state));
}
