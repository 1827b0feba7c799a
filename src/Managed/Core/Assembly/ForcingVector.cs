using RomPetsc.Cases;
using RomPetsc.Discretisation;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Assembly;

/// <summary>The sum of a subdomain's forcings of one role, as nodal values.</summary>
internal sealed class ForcingVector(Subdomain part, ForcingRole role)
{
    private readonly PlacedForcing[] placed =
        [.. part.Forcings.Where(forcing => forcing.Forcing.Role == role && forcing.Points.Length > 0)];
    private readonly FieldVector steady = part.NewState(), total = part.NewState();
    private readonly Dictionary<PlacedForcing, double[]> unitPatterns = [];
    private double[] parameters = [], values = [];

    public void Start(double[] parameters)
    {
        this.parameters = parameters;
        steady.Clear();
        foreach (PlacedForcing forcing in placed.Where(forcing => !forcing.Forcing.Dependence.HasFlag(Dependence.Time)))
            AddPointByPoint(forcing, 0, steady);
    }

    /// <summary>Lasts until the next call.</summary>
    public FieldVector At(double time)
    {
        total.CopyFrom(steady.Values);
        foreach (PlacedForcing forcing in placed)
        {
            Dependence dependence = forcing.Forcing.Dependence;
            if (dependence.HasFlag(Dependence.Time | Dependence.Position))
                AddPointByPoint(forcing, time, total);
            else if (dependence.HasFlag(Dependence.Time))
                Dense.AddScaled(
                    forcing.Forcing.Evaluate(parameters, forcing.Points[0], time), UnitPattern(forcing),
                    total[forcing.Forcing.Field]);
        }
        return total;
    }

    private double[] UnitPattern(PlacedForcing forcing)
    {
        if (!unitPatterns.TryGetValue(forcing, out double[]? pattern))
        {
            unitPatterns[forcing] = pattern = new double[total[forcing.Forcing.Field].Length];
            forcing.AddTo([.. forcing.Points.Select(_ => 1.0)], pattern);
        }
        return pattern;
    }

    private void AddPointByPoint(PlacedForcing forcing, double time, FieldVector sum)
    {
        if (values.Length < forcing.Points.Length)
            values = new double[forcing.Points.Length];
        for (int point = 0; point < forcing.Points.Length; point++)
            values[point] = forcing.Forcing.Evaluate(parameters, forcing.Points[point], time);
        forcing.AddTo(values.AsSpan(0, forcing.Points.Length), sum[forcing.Forcing.Field]);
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
