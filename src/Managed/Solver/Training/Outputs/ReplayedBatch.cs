using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Reduced;

namespace RomPetsc.Training.Outputs;

/// <summary>
/// The points of a <see cref="ModalBatch"/> along a known run, whose states stand in for the modes: a field's one coefficient is
/// the number of a stage. The strains of many stages are then a product of matrices, which reads the large tables far less often.
/// </summary>
internal sealed class ReplayedBatch : PointSet
{
    private const int StagesAtOnce = 24;

    private readonly ModalBatch batch;
    private readonly Matrix?[] strains = new Matrix?[Field.Count];
    private readonly int[] firstStages = new int[Field.Count];
    private Matrix[] states = [];

    public ReplayedBatch(ModalBatch batch)
        : base(batch.Term, batch.Strains, batch.Positions, batch.Weights) => (this.batch, Extents) = (batch, batch.Extents);

    /// <param name="geometry">Of the run.</param>
    /// <param name="byField">Its coefficients, a row for each stage.</param>
    public void Start(double[] geometry, Matrix[] byField)
    {
        batch.MoveTo(geometry);
        states = byField;
        Array.Fill(firstStages, -1);
    }

    public override void Interpolate(int field, ReadOnlySpan<double> coefficients, Span<double> rows)
    {
        if (field == Field.InitialDisplacement)
            batch.Interpolate(field, coefficients, rows);
        else
            StrainsAt(field, (int)coefficients[0]).CopyTo(rows);
    }

    public override void InterpolateOne(int strain, ReadOnlySpan<double> coefficients, Span<double> row) =>
        batch.InterpolateOne(strain, states[Strain.FieldOf(strain)][(int)coefficients[0]], row);

    private Span<double> StrainsAt(int field, int stage)
    {
        int first = stage - stage % StagesAtOnce, count = Math.Min(StagesAtOnce, states[field].Rows - first);
        Matrix known = strains[field] ??= new(StagesAtOnce, batch.Trial[field].Columns);
        if (first != firstStages[field])
        {
            known.Values.Clear();
            Dense.AddProduct(1, states[field].Slice(first, count), batch.Trial[field], known.Slice(0, count));
            firstStages[field] = first;
        }
        return known[stage - first];
    }
}
