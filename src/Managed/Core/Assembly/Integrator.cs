using RomPetsc.Physics;

namespace RomPetsc.Assembly;

/// <summary>The volume terms of a step's residual, by a full or an empirical quadrature rule.</summary>
internal sealed class Integrator<TSet>(IReadOnlyList<TSet> sets)
    where TSet : QuadratureSet
{
    public IReadOnlyList<TSet> Sets => sets;

    public MaterialPoints Points { get; } = new(sets);

    public void AddResidual(FieldVector state, double dt, FieldVector residual)
    {
        for (int index = 0; index < sets.Count; index++)
        {
            QuadratureSet set = sets[index];
            Span<double> fluxes = Points.Fluxes(index, state, dt);
            for (int field = 0; field < Field.Count; field++)
                set.AddTested(field, set.RowsOf(field, fluxes), residual[field]);
        }
    }
}
