using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Physics.Laws;

namespace RomPetsc.Assembly;

/// <summary>The terms of a stage's residual, by the mesh's own quadrature rule.</summary>
internal sealed class Integrator(IReadOnlyList<CellBatch> sets)
{
    public IReadOnlyList<CellBatch> Sets => sets;

    public MaterialPoints Points { get; } = new(sets);

    public void AddResidual(FieldVector state, FieldVector residual) => AddResidual(state, residual, ..);

    /// <summary>That of some of the sets.</summary>
    public void AddResidual(FieldVector state, FieldVector residual, Range some)
    {
        var (first, count) = some.GetOffsetAndLength(sets.Count);
        for (int index = first; index < first + count; index++)
        {
            if (Points.IsIdle(index))
                continue;
            CellBatch set = sets[index];
            if (index + 1 < sets.Count)
                Fetch(index + 1);
            Span<double> fluxes = Points.Fluxes(index, state);
            for (int field = 0; field < Field.Count; field++)
                set.AddTested(field, set.RowsOf(field, fluxes), residual[field]);
        }
    }

    /// <summary>Adds to the balances a multiple of some gains of water and energy, given for each set.</summary>
    public void AddGains(double factor, IReadOnlyList<Matrix> gains, FieldVector residual)
    {
        foreach (var (set, ofSet) in sets.Zip(gains))
        {
            var fluxes = new Matrix(Strain.Count, set.Points);
            foreach (int field in (ReadOnlySpan<int>)[Field.Pressure, Field.Temperature])
            {
                int gain = field == Field.Pressure ? Gain.Water : Gain.Energy;
                for (int point = 0; point < set.Points; point++)
                    fluxes[Strain.ValueOf(field), point] = factor * set.Weights[point] * ofSet[gain, point];
                set.AddTested(field, set.RowsOf(field, fluxes.Values), residual[field]);
            }
        }
    }

    /// <summary>A set's data lies in many short arrays, which the processor does not fetch ahead by itself.</summary>
    private void Fetch(int index)
    {
        PointStates states = Points.States[index];
        sets[index].Fetch();
        foreach (Matrix rows in (ReadOnlySpan<Matrix>)
            [states.Initial, states.Carried, states.Gains, states.Old, states.New, states.Gauges])
        {
            Cache.Fetch<double>(rows.Values);
        }
    }
}
