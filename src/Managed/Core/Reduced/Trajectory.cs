using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Time;

namespace RomPetsc.Reduced;

/// <summary>A run in the coefficients of some modes: a row for each stage of its time grid, from t = 0.</summary>
internal sealed record Trajectory(double[] Parameters, TimeGrid Grid, Matrix States, double[] InitialDisplacement)
{
    /// <summary>Each field's discrete L² norm in time, as a root mean square.</summary>
    public double[] Norms(IReadOnlyList<int> modes)
    {
        double[] times = Grid.Times, norms = new double[Field.Count];
        for (int field = 0, first = 0; field < Field.Count; first += modes[field++])
        {
            for (int step = 1; step < times.Length; step++)
            {
                ReadOnlySpan<double> state = States[step].Slice(first, modes[field]);
                norms[field] += (times[step] - times[step - 1]) * Dense.Dot(state, state);
            }
            norms[field] = Math.Sqrt(norms[field] / times[^1]);
        }
        return norms;
    }
}
