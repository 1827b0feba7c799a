using RomPetsc.Cases;
using RomPetsc.Cases.Formulas;
using RomPetsc.Collectives;
using RomPetsc.Elements;
using RomPetsc.Input;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Physics.Rock;
using static System.FormattableString;

namespace RomPetsc.Discretisation;

/// <summary>
/// How far the initial state is from rest, by the balances' strong forms at the centres of cells and facets. A wall that is
/// out of balance is how a case asks for a sudden excavation or load, so it is measured, and only the likely slips are warned of.
/// </summary>
internal sealed class InitialBalance
{
    private const int MostCells = 4000;
    private const double EarthGravity = 9.81, Atmosphere = WaterDefinition.Atmosphere;

    // Forces may be out of balance by this share of their size, as where one formula serves layers of several densities.
    private const double AllowedShare = 0.15;

    // Stresses that are out of balance by less than this share of the largest are of no account.
    private const double NotableShare = 0.02;

    private readonly Binding binding;
    private readonly CaseDefinition definition;
    private readonly CellTable cells;
    private readonly double[] parameters;
    private readonly Sample[] samples;
    private readonly Wall[] walls;

    /// <summary>Collective, as is <see cref="Warn"/>.</summary>
    public InitialBalance(Binding binding, Side[] outerFacets)
    {
        (this.binding, definition, cells, parameters) = (binding, binding.Case, binding.Cells, binding.Samples.Nominal);
        samples = cells.Spread<Sample>(binding.CellsOf(null).Where(IsThere), MostCells, side => [SampleOf(side.Cell)]);
        walls = definition.Initial.Stress is null ? [] : WallsOf(Array.FindAll(outerFacets, IsThere));
    }

    /// <summary>The largest |div σ₀ + ρ g|, in N/m³.</summary>
    public double BodyForce => samples.Max(sample => (sample.Divergence + sample.Weight).Length);

    /// <summary>The largest difference of σ₀ n from the traction at t = 0, where the boundary is free to move, in Pa.</summary>
    public double Traction => walls.Select(wall => (wall.Inner - wall.Applied).Length).DefaultIfEmpty().Max();

    /// <summary>The largest |∇p₀ − ρ g| in the pores, in Pa/m.</summary>
    public double DrivingGradient =>
        Wet.Select(sample => (sample.PressureGradient - DensityAt(sample) * definition.Gravity).Length).DefaultIfEmpty().Max();

    private IEnumerable<Sample> Wet => samples.Where(sample => sample.IsWet);

    private double WaterDensity => definition.Water.Density.Evaluate(parameters);

    private Point3 WaterWeight => WaterDensity * definition.Gravity;

    /// <summary>Against gravity, or else along the last axis.</summary>
    private Point3 Up => definition.Gravity == default ? Point3.Axis(cells.Dimension - 1) : -1 * definition.Gravity.Normalised();

    private double Height => Enumerable.Range(0, 3).Sum(axis => Math.Abs(Up[axis]) * cells.Bounds.Extent[axis]);

    private string GravityLine => $"gravity = [0, {(cells.Dimension == 3 ? "0, " : "")}-9.81]";

    public void Warn(Findings findings)
    {
        if (definition.Initial.Stress is not null && SlipOfStress() is var (cause, fix))
            findings.Warn(definition.Materials.First(each => each.Period.Contains(0)).Start.Stress![0].Origin, cause, fix);
        if (SlipOfPressure() is var (waterCause, waterFix))
            findings.Warn(definition.Initial.Pressure.Origin, waterCause, waterFix);
    }

    private double DensityAt(Sample sample) =>
        definition.Water.IsIapws ? Water.ByIapws(sample.Kelvin, sample.Pressure).Density : WaterDensity;

    private (string Cause, string Fix)? SlipOfStress()
    {
        Sample highest = samples.MaxBy(sample => sample.MostTensile);
        double largest = samples.Max(sample => sample.LargestStress);
        if (highest.MostTensile > Atmosphere && highest.MostTensile >= largest && highest.IsWet)
        {
            return (
                Invariant($"The initial stress is a tension of up to {highest.MostTensile / 1e6:G3} MPa, at {highest.Place}."),
                "Tension is positive: the weight of the overburden is a negative stress.");
        }

        double force = samples.Average(sample => (sample.Divergence + sample.Weight).Length);
        double size = samples.Average(sample => Math.Max(sample.SizeOfTerms, sample.Weight.Length));
        if (force > AllowedShare * size && force * Height > NotableShare * largest)
        {
            return (
                Invariant($"The initial stress is out of balance by {force:G3} N/m³ on average, so the rock will move at once."),
                definition.Gravity == default
                    ? $"It changes from place to place, but the case has no gravity. Add {GravityLine}, or check its formulas."
                    : "It must grow with depth by the rock's weight. Check its formulas, or set stress = \"equilibrium\".");
        }

        double notable = Math.Max(2 * Atmosphere, AllowedShare * largest);
        foreach (Wall wall in walls.Where(wall => wall.Inner.Length > notable))
        {
            string needs = Invariant($"The initial stress needs a traction of {wall.Inner.Length / 1e6:G3} MPa at {wall.Place}");
            if ((wall.Inner + wall.Applied).Length < AllowedShare * wall.Inner.Length)
                return ($"{needs}, but the one given points the other way.", "A normal_traction that presses is negative.");
            if (wall.IsBareTop)
            {
                return (
                    $"{needs}, but nothing holds the top of the mesh, so it will be unloaded at once.",
                    "Give it the overburden as a normal_traction, or normal_traction = 0 if that is meant.");
            }
        }
        return null;
    }

    private (string Cause, string Fix)? SlipOfPressure()
    {
        if (!Wet.Any())
            return null;
        double fall = -Wet.Average(sample => sample.PressureGradient.Dot(Up)), hydrostatic = WaterWeight.Length;
        string grows = Invariant($"The initial pressure grows with depth by {fall + 0.0:G4} Pa/m");
        if (definition.Gravity == default)
        {
            return Math.Abs(Math.Abs(fall) / (WaterDensity * EarthGravity) - 1) < AllowedShare
                ? ($"{grows}, as if hydrostatic, but the case has no gravity, so the water will flow.",
                    $"Add {GravityLine} at the top of the file.")
                : null;
        }
        bool reversed = Math.Abs(fall + hydrostatic) < AllowedShare * hydrostatic;
        double excess = Math.Abs(fall - hydrostatic), largest = Wet.Max(sample => Math.Abs(sample.Pressure));
        return reversed || (excess > hydrostatic / 2 && excess * Height > NotableShare * largest && !DrainsAtTopAndBottom())
            ? (Invariant($"{grows}, but water at rest needs {hydrostatic:G4} Pa/m, so it will flow."),
                reversed ? "Check the signs of the formula and of gravity." : "Make the pressure hydrostatic, in Pa.")
            : null;
    }

    /// <summary>Then a steady vertical flow may be meant.</summary>
    private bool DrainsAtTopAndBottom()
    {
        double[] levels =
        [
            .. from condition in binding.Conditions
               where condition.Field == Field.Pressure
               from side in binding.SidesOf(condition)
               from vertex in cells.Entity(side).Vertices
               select cells.Position(cells.Nodes(side.Cell)[vertex]).Dot(Up),
        ];
        levels = cells.Ranks.AllGather<double>(levels.Length > 0 ? [levels.Min(), levels.Max()] : []);
        return levels.Length > 0 && levels.Max() - levels.Min() > 0.99 * Height;
    }

    private bool IsThere(Side side) => binding.Occupancy.Has(side.Cell, phase: 0, pores: false);

    private Sample SampleOf(int cell)
    {
        Point3 place = cells.Centre(cell);
        MaterialDefinition material = MaterialOf(cell);
        Formula pressure = material.Start.Pressure;
        double value = pressure.Evaluate(parameters, place);

        // Water that suction holds in the pores is seldom meant to be at rest.
        bool isWet = !material.IsDry && !(material.CanDesaturate && value < definition.Water.At(parameters).AirPressure);
        var sample = new Sample(
            place, isWet, material.Start.Temperature.Evaluate(parameters, place), value, pressure.Gradient(parameters, place));
        if (material.Start.Stress is not { } formulas)
            return sample;
        Point3[] slopes = [.. formulas.Select(formula => formula.Gradient(parameters, place))];
        Frame stress = StressAt(material, place);
        Point3[] terms =
        [
            new(slopes[0].X, slopes[3].X, slopes[5].X),
            new(slopes[3].Y, slopes[1].Y, slopes[4].Y),
            cells.Geometry == Geometry.Solid ? new(slopes[5].Z, slopes[4].Z, slopes[2].Z)
                : cells.Geometry == Geometry.PlaneStrain ? default
                : 1 / place.X * new Point3(stress.First.X - stress.Third.Z, stress.First.Y, 0),
        ];
        var (density, data) = MeshDataFormula.Split(material.Properties[RockProperties.Density.Key][0]);
        var (porosity, ofPorosity) = MeshDataFormula.Split(material.Properties[RockProperties.Porosity.Key][0]);
        double Mass(Formula? formula, int? column) =>
            (formula?.Evaluate(parameters, place) ?? 0) * (column is null ? 1 : cells.Data(cell)[column.Value]);
        double[] normal = [stress.First.X, stress.Second.Y, stress.Third.Z];
        return sample with
        {
            Divergence = terms[0] + terms[1] + terms[2],
            SizeOfTerms = terms.Max(term => term.Length),
            Weight = (Mass(density, data) + Mass(material.Retention?.DensityDeficit(material.Start, porosity), ofPorosity))
                * definition.Gravity,
            MostTensile = normal.Max(),
            LargestStress = normal.Max(Math.Abs),
        };
    }

    private MaterialDefinition MaterialOf(int cell) => definition.Materials[binding.Occupancy.In(0)[cell]];

    private Frame StressAt(MaterialDefinition material, Point3 place)
    {
        double[] s = [.. material.Start.Stress!.Select(formula => formula.Evaluate(parameters, place))];
        return new(new(s[0], s[3], s[5]), new(s[3], s[1], s[4]), new(s[5], s[4], s[2]));
    }

    private Wall[] WallsOf(Side[] outerFacets)
    {
        ILookup<SideKey, Condition> conditions = binding.Conditions
            .Where(each => each.Field == Field.Displacement && (!each.Prescribes || each.Period.Contains(0)))
            .SelectMany(each => binding.SidesOf(each, phase: 0), (condition, side) => (condition, side))
            .Where(each => each.side.Dimension == cells.Dimension - 1)
            .ToLookup(each => cells.Key(each.side), each => each.condition);

        // A traction of 0 is no condition, but it shows that the side is meant to be free.
        HashSet<SideKey> spokenFor =
        [
            .. binding.Boundaries.Zip(definition.Boundaries)
                .Where(each => each.Second.NormalTraction is not null || each.Second.Traction is not null)
                .SelectMany(each => each.First!.Sides).Where(side => side.Dimension == cells.Dimension - 1).Select(cells.Key),
        ];
        double top = Enumerable.Range(0, 3).Sum(axis => Up[axis] * (Up[axis] > 0 ? cells.Bounds.High : cells.Bounds.Low)[axis]);
        return cells.Spread(outerFacets, MostCells, WallAt);

        IEnumerable<Wall> WallAt(Side facet)
        {
            Point3 place = cells.Centre(facet), normal = cells.Normal(facet);
            if (cells.Geometry == Geometry.Axisymmetric && place.X <= cells.Tolerance)
                yield break;
            Point3 inner = StressAt(MaterialOf(facet.Cell), place).Combine(normal), applied = default;
            SideKey key = cells.Key(facet);
            foreach (Condition condition in conditions[key].Where(each => !each.BelongsToTerm).OrderBy(each => each.Prescribes))
            {
                Point3 along = condition.Direction(normal);
                if (condition.Prescribes)
                    (inner, applied) = (inner - inner.Dot(along) * along, applied - applied.Dot(along) * along);
                else
                    applied += condition.Value.Evaluate(parameters, place) * along;
            }
            bool isBareTop = place.Dot(Up) > top - cells.Tolerance && !conditions.Contains(key) && !spokenFor.Contains(key);
            if (double.IsFinite((inner - applied).Length))
                yield return new(place, inner, applied, isBareTop);
        }
    }

    /// <summary>The initial state at one place. The stress stays zero here where it is found by equilibrium.</summary>
    private readonly record struct Sample(
        Point3 Place, bool IsWet, double Kelvin, double Pressure, Point3 PressureGradient, Point3 Divergence = default,
        double SizeOfTerms = 0, Point3 Weight = default, double MostTensile = 0, double LargestStress = 0);

    /// <summary>An outer facet, with σ₀ n and the traction in the directions that are free.</summary>
    private readonly record struct Wall(Point3 Place, Point3 Inner, Point3 Applied, bool IsBareTop);
}
