using System.Runtime.CompilerServices;
using RomPetsc.Assembly;
using RomPetsc.Distributed;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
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
/// The sum of the magnitudes of all that may cancel in those: what enters and what leaves, and what each point gains and loses
/// by strain, pressure and temperature. It gives a scale to a sealed rock and to a steady flow.
/// </param>
internal readonly record struct Balance(double Stored, double Supplied, double Exchanged, double Moved)
{
    /// <summary>A converged solve leaves far less than this unaccounted for.</summary>
    public const double Tolerance = 1e-3;

    /// <summary>What is unaccounted for, relative to the largest term.</summary>
    public double Error => new[] { Stored, Supplied, Exchanged, Moved }.Max(Math.Abs) is not 0 and var scale
        ? Math.Abs(Stored - Supplied - Exchanged) / scale
        : 0;

    public bool IsSound => Error <= Tolerance;
}

/// <summary>
/// Adds up the water and energy balances, stage by stage. What is stored comes from the points' states and what is supplied
/// from the loads, so a fault in assembly, in the time scheme or in a solve shows as their difference.
/// </summary>
internal sealed class Balances(DistributedMesh mesh)
{
    private const int Stored = 0, Supplied = 1, Exchanged = 2, Moved = 3, Terms = 4;

    // A rock at rest is judged against the water of this strain and the heat of this warming, in K.
    private const double LeastStrain = 1e-12, LeastWarming = 1e-9;

    private readonly double[] saved = new double[2 * Terms];
    private Water water;

    /// <summary>This rank's share: the four terms of water, then those of energy.</summary>
    public double[] Shares { get; } = new double[2 * Terms];

    private Span<double> OfWater => Shares.AsSpan(0, Terms);

    private Span<double> OfEnergy => Shares.AsSpan(Terms);

    public void Start(CaseInstance instance)
    {
        water = instance.Case.Water.At(instance.Parameters);
        double mass = water.Density * mesh.Cells.Sum(batch => Dense.Sum(batch.Weights));
        Array.Clear(Shares);
        (OfWater[Moved], OfEnergy[Moved]) = (LeastStrain * mass, LeastWarming * water.HeatCapacity * mass);
    }

    /// <summary>For a converged stage, before it is committed, with its <see cref="Time.TimeScheme.ShareOfStep"/>.</summary>
    /// <param name="equations">The stage's.</param>
    /// <param name="share">That of the stage.</param>
    /// <param name="tolerance">What Newton's method may have left in it, as a fraction of each field's change.</param>
    public void Add(StageEquations equations, double share, double tolerance)
    {
        for (int batch = 0; batch < mesh.Cells.Length; batch++)
        {
            if (equations.Points.Instance.PeriodOf(mesh.Cells[batch].Term).Contains(equations.Stage.Time))
                AddStorage(equations.Points.States[batch], mesh.Cells[batch].Weights, share * equations.Stage.Weight, tolerance);
        }
        AddInflow(equations, Field.Pressure, share, OfWater);
        AddInflow(equations, Field.Temperature, share, OfEnergy);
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

    [MethodImpl(Lanes.Kernel)]
    private void AddStorage(PointStates states, double[] weights, double duration, double tolerance)
    {
        ReadOnlySpan<double> mass = states.New[Variable.WaterMass], oldMass = states.Old[Variable.WaterMass];
        ReadOnlySpan<double> dilation = states.New[Variable.Dilation], oldDilation = states.Old[Variable.Dilation];
        ReadOnlySpan<double> warming = states.New[Variable.Temperature], oldWarming = states.Old[Variable.Temperature];
        ReadOnlySpan<double> pressure = states.Gauges[Gauge.Pressure], squaredStrain = states.Gauges[Gauge.SquaredStrain];
        double gained = 0, moved = 0, flowWork = 0, warmed = 0;

        // Rock that is sheared at constant volume moves no water, but the solver resolves its dilation only as well as its
        // strain.
        double unresolved = tolerance / Balance.Tolerance * Math.Sqrt(Dense.Dot(weights, squaredStrain) * Dense.Sum(weights));
        for (int point = 0; point < weights.Length; point++)
        {
            double gain = mass[point] - oldMass[point];
            double volume = Math.Abs(gain) / water.Density + Math.Abs(dilation[point] - oldDilation[point]);
            gained += weights[point] * gain;
            moved += weights[point] * volume;
            flowWork += weights[point] * volume * Math.Abs(pressure[point]);
            warmed += weights[point] * Math.Abs(warming[point] - oldWarming[point]);
        }
        OfWater[Stored] += gained;
        OfWater[Moved] += water.Density * (moved + unresolved);
        OfEnergy[Stored] +=
            Dense.Dot(weights, states.Gains[Gain.Energy]) + duration * Dense.Dot(weights, states.Gauges[Gauge.EnergySink]);
        OfEnergy[Moved] += water.Density * water.HeatCapacity * warmed + flowWork;
    }

    private void AddInflow(StageEquations equations, int field, double share, Span<double> terms)
    {
        var (supplied, exchanged, gross) = equations.Inflow(field);
        foreach (int node in equations.Constraints(field).Nodes)
        {
            double reaction = node < mesh.Part.Nodes(field).Owned ? equations.Residual[field][node] : 0;
            (exchanged, gross) = (exchanged + reaction, gross + Math.Abs(reaction));
        }
        terms[Supplied] += share * supplied;
        terms[Exchanged] += share * exchanged;

        // What flows through is counted as it enters and again as it leaves.
        terms[Moved] += share * gross / 2;
    }
}
