using RomPetsc.Assembly;
using RomPetsc.Distributed;
using RomPetsc.Physics;

namespace RomPetsc.FullOrder;

/// <summary>Water in kg or energy in J over a run; for each metre of thickness in plane strain.</summary>
/// <param name="Stored">The gain of the rock. For energy, less the work of gravity on the flowing water.</param>
/// <param name="Supplied">By fluxes and sources.</param>
/// <param name="Exchanged">What came in where the value is prescribed, or as the enthalpy of water across a boundary.</param>
/// <param name="Moved">
/// The sum of the local gains' magnitudes, which gives a sealed rock a scale. For energy, at the heat capacity of water.
/// </param>
internal readonly record struct Balance(double Stored, double Supplied, double Exchanged, double Moved)
{
    /// <summary>What is unaccounted for, relative to the largest term.</summary>
    public double Error => new[] { Stored, Supplied, Exchanged, Moved }.Max(Math.Abs) is > 0 and var scale
        ? Math.Abs(Stored - Supplied - Exchanged) / scale
        : 0;
}

/// <summary>Adds up the water and energy balances, step by step.</summary>
internal sealed class Balances(DistributedMesh mesh)
{
    /// <summary>This rank's share: the four terms of water, then those of energy.</summary>
    public double[] Shares { get; } = new double[8];

    /// <summary>For a converged step, before it is committed.</summary>
    public void Add(StepEquations equations, CaseInstance instance)
    {
        Water water = instance.Case.Water.At(instance.Parameters);
        for (int batch = 0; batch < mesh.Cells.Length; batch++)
        {
            PointStates states = equations.Cells.Points.StatesOf(batch);
            double[] weights = mesh.Cells[batch].Weights;
            for (int point = 0; point < weights.Length; point++)
            {
                double mass = weights[point] * (states.New[Variable.WaterMass, point] - states.Old[Variable.WaterMass, point]);
                double warming =
                    weights[point] * (states.New[Variable.Temperature, point] - states.Old[Variable.Temperature, point]);
                Shares[0] += mass;
                Shares[3] += Math.Abs(mass);
                Shares[7] += water.Density * water.HeatCapacity * Math.Abs(warming);
            }
        }
        Shares[4] += equations.Totals[Field.Temperature].Stored;
        AddInflow(equations, Field.Pressure, Shares.AsSpan(1));
        AddInflow(equations, Field.Temperature, Shares.AsSpan(5));
    }

    /// <summary>Collective.</summary>
    public (Balance Water, Balance Energy) Totals()
    {
        double[] sums = [.. Shares];
        mesh.Ranks.Sum(sums);
        return (new(sums[0], sums[1], sums[2], sums[3]), new(sums[4], sums[5], sums[6], sums[7]));
    }

    private void AddInflow(StepEquations equations, int field, Span<double> suppliedThenExchanged)
    {
        suppliedThenExchanged[0] += equations.Totals[field].Supplied;
        suppliedThenExchanged[1] += equations.Totals[field].Carried;
        foreach (int node in mesh.Part.Constraints(field).Nodes)
            suppliedThenExchanged[1] += node < mesh.Part.Nodes(field).Owned ? equations.Residual[field][node] : 0;
    }
}
