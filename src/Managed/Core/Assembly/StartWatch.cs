using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Physics.Laws;
using RomPetsc.Time;
using static System.FormattableString;

namespace RomPetsc.Assembly;

/// <summary>Finds where a material starts outside its yield surface, and where it starts in effective tension.</summary>
internal sealed class StartWatch(CaseInstance instance) : IWatch
{
    private const int Outside = 0, Tension = 1, PerMaterial = 2;

    // In Pa. A case may count its pressures from a vacuum or from the air, so less than this says nothing.
    private const double Atmosphere = WaterDefinition.Atmosphere;

    // A stress that was meant to lie on the surface is seldom given to more than three digits.
    private const double Rounding = 1e-3;

    private readonly bool isLoaded = instance.Case.Gravity != default
        || instance.Case.Boundaries.Any(boundary => boundary.Traction is not null || boundary.NormalTraction is not null);

    public Breach[] Breaches { get; } = new Breach[PerMaterial * instance.Case.Materials.Count];

    /// <summary>Reads some points of a material, in the state in which they start.</summary>
    public void Read(int material, PointStates states, Point3[] positions)
    {
        var (law, period) = (instance.Law(material), instance.PeriodOf(material));
        bool isWet = !instance.Case.Materials[material].IsDry;
        if (!(isWet || law.Declaration.Yields) || !period.Overlaps(new(0, instance.Case.Times[^1])))
            return;
        double time = instance.TimeWithin(material), since = Math.Max(0, period.From);
        Matrix changes = new(Strain.Count, states.Points), given = new(PointOutputs.Count, states.Points), returned = given;
        for (int field = Field.Pressure; field < Field.Count && time > 0; field++)
            states.Offsets?[field].CopyTo(changes[Strain.ValueOf(field)]);
        law.Report(changes.Values, states.Unchanging(), new Stage(time, 0), given.Values);
        if (law.Declaration.Yields)
            law.Report(changes.Values, states.Unchanging(), Stage.Instant(time), (returned = given.Copy()).Values);
        for (int point = 0; point < states.Points; point++)
        {
            double size = 0, drop = 0;
            for (int row = PointOutputs.EffectiveStress; row < PointOutputs.TotalStressMax; row++)
            {
                size = Math.Max(size, Math.Abs(given[row, point]));
                drop = double.MaxNumber(drop, Math.Abs(given[row, point] - returned[row, point]));
            }
            if (drop > Rounding * size)
                Note(Outside, drop);

            // A case that leaves its rock unconfined at t = 0 is asking only for the changes of the stress.
            double tension = PointOutputs.Read(given.Values[point..], states.Points, PointOutputs.EffectiveStressMax);
            bool isConfined = PointOutputs.Read(given.Values[point..], states.Points, PointOutputs.TotalStressMax) < -Atmosphere;

            // An elastic equilibrium concentrates its stress at each opening. There only tension in the mean is a slip, and only
            // if the case has loads that were meant to press on the rock.
            bool isExcused = instance.Case.Materials[material].Start.Stress is null
                && (!isLoaded || Enumerable.Range(PointOutputs.EffectiveStress, 3).Sum(row => given[row, point]) < 0);
            if (isWet && tension > Atmosphere * (1 + Rounding) && (isConfined || time > 0) && !isExcused)
                Note(Tension, tension);

            void Note(int kind, double value)
            {
                ref Breach worst = ref Breaches[PerMaterial * material + kind];
                worst = worst.With(new(value, value, given[PointOutputs.Pressure, point], positions[point], since, since));
            }
        }
    }

    public string InWords(int index, Breach breach, int dimension)
    {
        MaterialDefinition material = instance.Case.Materials[index / PerMaterial];
        bool isPlaced = !material.Period.Contains(0);
        string starts =
            $"materials.{material.Group} " + (isPlaced ? Invariant($"is placed at t = {breach.Time:G4} s") : "starts");
        string amount = Invariant($"{breach.Value:G3} Pa at {breach.Where(dimension)}");
        return index % PerMaterial == Outside
            ? $"{starts} outside its yield surface, by up to {amount}. It yields in its first step, and that counts in every "
                + "displacement. " + (material.Start.Stress is null
                    ? "The initial equilibrium is elastic: give a stress that the rock can bear."
                    : "Check its initial stress, its initial pressure and its strength.")
            : $"{starts} in effective tension, of up to {amount}"
                + Invariant($", where its pore pressure is {breach.Pressure:G3} Pa. ")
                + (isPlaced && material.OwnPressure is null
                    ? "It takes that from [initial], and will shrink as it drains. "
                        + "Give it its own, as in initial = { pressure = 0 }."
                    : "Check its initial stress, which is the total one, and its initial pressure.");
    }
}
