using RomPetsc.Cases;
using RomPetsc.Discretisation;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Assembly;

/// <summary>The sum of a subdomain's loads of one role, as nodal values.</summary>
internal sealed class LoadVector(Subdomain part, LoadRole role)
{
    private readonly DiscreteLoad[] placed =
        [.. part.Loads.Where(load => load.Load.Role == role && load.Points.Length > 0)];
    private readonly FieldVector steady = part.NewState(), total = part.NewState();
    private readonly Dictionary<DiscreteLoad, double[]> unitPatterns = [];
    private double[] parameters = [], values = [];

    public void Start(double[] parameters)
    {
        this.parameters = parameters;
        steady.Clear();
        foreach (DiscreteLoad load in placed.Where(load => !load.Load.Dependence.HasFlag(Dependence.Time)))
            AddPointByPoint(load, 0, steady);
    }

    /// <summary>Lasts until the next call.</summary>
    public FieldVector At(double time)
    {
        total.CopyFrom(steady.Values);
        foreach (DiscreteLoad load in placed)
        {
            Dependence dependence = load.Load.Dependence;
            if (dependence.HasFlag(Dependence.Time | Dependence.Position))
                AddPointByPoint(load, time, total);
            else if (dependence.HasFlag(Dependence.Time)
                && load.Load.Evaluate(parameters, load.Points[0], time) is not 0 and var size)
            {
                Dense.AddScaled(size, UnitPattern(load), total[load.Load.Field]);
            }
        }
        return total;
    }

    private double[] UnitPattern(DiscreteLoad load)
    {
        if (!unitPatterns.TryGetValue(load, out double[]? pattern))
        {
            unitPatterns[load] = pattern = new double[total[load.Load.Field].Length];
            load.AddTo([.. load.Points.Select(_ => 1.0)], pattern);
        }
        return pattern;
    }

    private void AddPointByPoint(DiscreteLoad load, double time, FieldVector sum)
    {
        if (values.Length < load.Points.Length)
            values = new double[load.Points.Length];
        for (int point = 0; point < load.Points.Length; point++)
            values[point] = load.Load.Evaluate(parameters, load.Points[point], time);
        load.AddTo(values.AsSpan(0, load.Points.Length), sum[load.Load.Field]);
    }
}

internal static class SubdomainVectors
{
    /// <summary>The length of a field's nodal vector, ghosts included.</summary>
    public static int LocalSize(this Subdomain part, int field) =>
        part.Nodes(Field.SpaceOf(field)).Count * part.Components(Field.SpaceOf(field));

    /// <summary>The length of its first part, which this rank owns.</summary>
    public static int OwnedSize(this Subdomain part, int field) =>
        part.Nodes(Field.SpaceOf(field)).Owned * part.Components(Field.SpaceOf(field));

    public static FieldVector NewState(this Subdomain part) =>
        new(part.LocalSize(Field.Displacement), part.LocalSize(Field.Pressure), part.LocalSize(Field.Temperature));
}
