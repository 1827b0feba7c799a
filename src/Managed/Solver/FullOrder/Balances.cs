using RomPetsc.Assembly;
using RomPetsc.Distributed;
using RomPetsc.Physics;
using RomPetsc.Physics.Laws;
using RomPetsc.Physics.Rock;

namespace RomPetsc.FullOrder;

/// <summary>Water in kg or energy in J over a run; for each metre of thickness in plane strain.</summary>
/// <param name="Stored">The gain of the rock. For energy, less the work of gravity on the flowing water.</param>
/// <param name="Supplied">By fluxes and sources.</param>
/// <param name="Exchanged">
/// What came in where the value is prescribed, through a boundary's law, or as the enthalpy of water.
/// </param>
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

/// <summary>Adds up the water and energy balances, stage by stage.</summary>
internal sealed class Balances(DistributedMesh mesh)
{
    private readonly double[] saved = new double[8];

    /// <summary>This rank's share: the four terms of water, then those of energy.</summary>
    public double[] Shares { get; } = new double[8];

    /// <summary>For a converged stage, before it is committed, with its <see cref="Time.TimeScheme.ShareOfStep"/>.</summary>
    public void Add(StageEquations equations, CaseInstance instance, double share)
    {
        Water water = instance.Case.Water.At(instance.Parameters);
        for (int batch = 0; batch < mesh.Cells.Length; batch++)
        {
            PointStates states = equations.Points.States[batch];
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
        Shares[4] += share * equations.Totals[Field.Temperature].Stored;
        AddInflow(equations, Field.Pressure, share, Shares.AsSpan(1));
        AddInflow(equations, Field.Temperature, share, Shares.AsSpan(5));
    }

    public void Save() => Shares.CopyTo(saved, 0);

    public void Restore() => saved.CopyTo(Shares, 0);

    /// <summary>Collective.</summary>
    public (Balance Water, Balance Energy) Totals()
    {
        double[] sums = [.. Shares];
        mesh.Ranks.Sum(sums);
        return (new(sums[0], sums[1], sums[2], sums[3]), new(sums[4], sums[5], sums[6], sums[7]));
    }

    private void AddInflow(StageEquations equations, int field, double share, Span<double> suppliedThenExchanged)
    {
        suppliedThenExchanged[0] += share * equations.Totals[field].Supplied;
        suppliedThenExchanged[1] += share * equations.Totals[field].Exchanged;
        foreach (int node in mesh.Part.Constraints(field).Nodes)
            suppliedThenExchanged[1] += node < mesh.Part.Nodes(field).Owned ? share * equations.Residual[field][node] : 0;
    }
}
