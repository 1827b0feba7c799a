using RomPetsc.Cases.Formulas;
using RomPetsc.Input;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Physics.Rock;
using RomPetsc.Physics.Unsaturated;
using RomPetsc.Time;

namespace RomPetsc.Cases;

/// <summary>
/// Checks a case's values at one choice of the parameters after another, reporting each error only where it first shows.
/// A formula of position means nothing off the mesh: initial values are tried at the probes, and such loads not at all.
/// </summary>
internal sealed class ValueChecker(CaseDefinition definition, int? dimension, Findings findings)
{
    // Swelling is divided by 1 − S₀. Nearer to 1, a little drying would pull with many times the swelling pressure.
    private const double MostSaturationToSwell = 0.99;

    private const int MostProbesTried = 20;

    private readonly List<CaseValue> values = CaseValue.All(definition);
    private readonly bool planar = dimension is null
        ? definition.Mesh.Axisymmetric
            || (definition.AxisLists.Count > 0 && definition.AxisLists.All(list => list.Dimension == 2))
        : dimension == 2;

    private readonly TimeOrder order = new(definition, findings);
    private readonly HashSet<Formula> impossible = [Formula.Unreadable];
    private readonly HashSet<(Formula, string)> reported = [];
    private double[] parameters = [];
    private bool sweeping;
    private Point3? place;

    /// <summary>From now on, errors are put down to the ranges, and what no parameter affects is not checked again.</summary>
    public void BeginSweep()
    {
        sweeping = true;
        values.RemoveAll(
            value => (value.Formula.Dependence & Dependence.Parameters) == 0 && !value.Period.Moves
                && value.Property != FieldProperties.Temperature);
    }

    public void Check(double[] point, double[] times)
    {
        parameters = point;
        if (!order.Holds(point))
            return;
        foreach (CaseValue value in values)
        {
            Formula formula = value.Formula;
            if ((formula.Dependence & (Dependence.Variables | Dependence.MeshData)) != 0)
                continue;
            if ((formula.Dependence & Dependence.Position) == 0)
                Check(value, null, (formula.Dependence & Dependence.Time) == 0 ? [0] : While(value.Period, times));
            else if (value.Key.StartsWith("initial.", StringComparison.Ordinal))
            {
                foreach (Probe probe in definition.Probes.Take(MostProbesTried).Where(probe => double.IsFinite(probe.Position.X)))
                    Check(value, probe, [0]);
            }
        }
        foreach (MaterialDefinition material in definition.Materials)
        {
            // Whatever differs from place to place is NaN without a site, and no comparison holds for that.
            var sampler = new PropertySampler(material, parameters);
            PropertyValues at = sampler.At(null);
            CheckTogether(material, at);
            if (sampler.Outside(property => property.Valid) is { Value: not double.NaN } invalid && !HasFaultyKey(material))
                ReportInvalid(invalid, " in the initial state");
        }
    }

    /// <summary>Checks a material at one site of the mesh.</summary>
    /// <param name="material">One that varies.</param>
    /// <param name="sampler">Its sampler.</param>
    /// <param name="point">The parameters that the sampler was made for.</param>
    /// <param name="site">Where.</param>
    /// <param name="together">Whether to look for contradictions between its properties too, which costs more.</param>
    public void Check(MaterialDefinition material, PropertySampler sampler, double[] point, Site site, bool together)
    {
        (parameters, place) = (point, site.Position);
        PropertyValues at = sampler.At(site);
        if (sampler.Outside(property => property.Valid) is { } invalid)
            ReportInvalid(invalid, invalid.Which.Formula.Dependence.HasFlag(Dependence.Variables) ? " in the initial state" : "");
        else if (together)
        {
            CheckTogether(material, at);
            if (sampler.Outside(property => property.Usual) is var ((key, formula, property), number)
                && reported.Add((formula, "unit")))
            {
                findings.Warn(
                    formula.Origin, $"{key} is {Wording.Of(number, property.Unit)}{When([formula])}, which is unusual.",
                    UnitHint(property.Unit, number));
            }
        }
    }

    /// <summary>Likewise for its formulas of p or of T alone, at a value that a boundary prescribes there.</summary>
    public void CheckPrescribed(PropertySampler sampler, double[] point, Site site, int variable, double value, string key)
    {
        (parameters, place) = (point, site.Position);
        sampler.At(site, variable, value);
        if (sampler.Outside(property => property.Valid) is { } invalid)
            ReportInvalid(invalid, $" once {key} is {Wording.Of(value)}");
    }

    /// <summary>The formulas of a retention law would repeat the error of one of its keys.</summary>
    private bool HasFaultyKey(MaterialDefinition material) =>
        material.UnsaturatedKeys.Any(key => impossible.Contains(material.Properties[key.Key][0]));

    private void ReportInvalid((CaseValue Which, double Value) invalid, string state)
    {
        var ((key, formula, property), number) = invalid;
        if (!impossible.Add(formula))
            return;
        findings.Error(
            formula.Origin,
            $"{key} is {Wording.Of(number, property.Unit)}{When([formula])}{state}, "
                + $"but must be {Wording.Of(property.Valid, property.Unit)}.",
            Fix(formula is MeshDataFormula ? "Check the mesh's data and their scale." : "Check its formula."));
    }

    private void CheckTogether(MaterialDefinition material, PropertyValues at)
    {
        string table = $"materials.{material.Group}";
        CheckPores(material, at, table);
        CheckLaw(material, at, table);
        if (material.Retention is { } curve)
            CheckRetention(material, curve, at, table);
        if (findings.Errors.Count == 0)
            CheckStorage(material, at, table);
    }

    /// <summary>Those of the times at which something acts, and the end of its period if that comes within the run.</summary>
    private double[] While(Period period, double[] times)
    {
        Period now = period.At(parameters);
        return period == Period.Always ? times : [.. times.Append(Math.Min(now.Until, times[^1])).Where(now.Contains)];
    }

    private Point3 Place(Probe probe) => definition.Mesh.Moved(parameters, probe.Position);

    private void Check(CaseValue value, Probe? probe, ReadOnlySpan<double> times)
    {
        var (key, formula, property) = value;
        if (impossible.Contains(formula) || times.IsEmpty)
            return;
        (double Value, double Time) least = (double.PositiveInfinity, 0), most = (double.NegativeInfinity, 0);
        foreach (double time in times)
        {
            double number = formula.Evaluate(parameters, probe is null ? default : Place(probe), time);
            if (!property.Valid.Contains(number))
            {
                string fix = double.IsFinite(number)
                    ? $"Check the value: {Wording.Help(property)}."
                    : "Look for a division by zero, an overflow, or the logarithm or root of a negative number.";
                findings.Error(
                    formula.Origin, $"{State(number, time)}, but must be {Wording.Of(property.Valid, property.Unit)}.", Fix(fix));
                impossible.Add(formula);
                return;
            }
            least = number < least.Value ? (number, time) : least;
            most = number > most.Value ? (number, time) : most;
        }

        if (property == FieldProperties.Temperature && WaterError(least.Value) is var (cause, causes))
        {
            string fix = Fix("Temperatures are absolute: add 273.15 to °C.");
            findings.Error(formula.Origin, $"{State(least.Value, least.Time, causes)}, {cause}.", fix);
            impossible.Add(formula);
        }
        else if (property is { Unit: "Pa", Valid.Low: double.NegativeInfinity })
        {
            // A signed load may pass through zero, in time, in space or along a range.
            var peak = Math.Abs(least.Value) > Math.Abs(most.Value) ? least : most;
            if (peak.Value != 0 && !sweeping && !IsUsualSomewhere(value, Math.Abs(peak.Value)))
                WarnOfUnit(peak.Value, peak.Time);
        }
        else if (!property.Usual.Contains(least.Value))
            WarnOfUnit(least.Value, least.Time);
        else if (!property.Usual.Contains(most.Value))
            WarnOfUnit(most.Value, most.Time);

        void WarnOfUnit(double number, double time)
        {
            if (reported.Add((formula, "unit")))
                findings.Warn(formula.Origin, $"{State(number, time)}, which is unusual.", UnitHint(property.Unit, number));
        }

        string State(double number, double time, params Formula[] others) =>
            $"{key} is {Wording.Of(number, property.Unit)}"
            + (probe is null ? "" : $" at the probe {probe.Name}")
            + ((formula.Dependence & Dependence.Time) == 0 ? "" : $" at t = {Wording.Of(time, "s")}")
            + When([formula, .. others]);
    }

    private bool IsUsualSomewhere(CaseValue value, double size) =>
        value.Property.Usual.Contains(size) || ((value.Formula.Dependence & Dependence.Position) != 0 && definition.Probes.Any(
            probe => value.Property.Usual.Contains(Math.Abs(value.Formula.Evaluate(parameters, Place(probe))))));

    /// <summary>Why the water's laws fail at this temperature, with the formulas that cause it; or null.</summary>
    private (string Cause, Formula[] Formulas)? WaterError(double temperature)
    {
        WaterDefinition formulas = definition.Water;
        if (formulas.IsIapws && temperature < FieldProperties.Temperature.Usual.Low)
            return ("far below the range of IAPWS", []);
        var (_, _, _, viscosity, expansion) = formulas.At(parameters);
        if (expansion.A != 0 && temperature <= expansion.Offset)
        {
            return (
                $"but water.thermal_expansion holds only above its offset, {Wording.Of(expansion.Offset, "K")}",
                [formulas.Expansion.Offset]);
        }
        return double.IsFinite(viscosity.B) && Math.Exp(viscosity.B / temperature) is 0 or double.PositiveInfinity
            ? ("at which exp(b/T) in water.viscosity cannot be computed", [formulas.Viscosity.B])
            : null;
    }

    private void CheckPores(MaterialDefinition material, PropertyValues at, string table)
    {
        Formula biot = One(RockProperties.BiotCoefficient), porosity = One(RockProperties.Porosity);
        Formula density = One(RockProperties.Density);
        double pores = at[RockProperties.Porosity], water = pores * definition.Water.Density.Evaluate(parameters);
        double coefficient = at[RockProperties.BiotCoefficient], saturated = at[RockProperties.Density];
        if (!at.Has(RockProperties.GrainBulkModulus) && coefficient < pores)
        {
            Report(
                [biot, porosity],
                $"{table}.biot_coefficient is {Wording.Of(coefficient)}, below the porosity of {Wording.Of(pores)}",
                "No rock is so stiff beside its grains: raise it, or give grain_bulk_modulus.");
        }
        if (saturated <= water)
        {
            Report(
                [density, porosity, definition.Water.Density],
                $"{table}.density is {Wording.Of(saturated, "kg/m³")}, no more than its pore water's {Wording.Of(water)}",
                "Give the density of the saturated rock, in kg/m³.");
        }

        Formula One(Property property) => material.Properties[property.Key][0];
    }

    private void CheckRetention(MaterialDefinition material, RetentionCurve curve, PropertyValues at, string table)
    {
        Formula retention = material.Properties[UnsaturatedProperties.Retention.Key][0];
        if (HasFaultyKey(material) || (place is null && MaterialDefinition.IsOfPlace(retention)))
            return;

        // A curve that is the same everywhere has been checked without the mesh.
        if ((place is null || MaterialDefinition.IsOfPlace(retention)) && curve.Fault(parameters, place ?? default) is { } fault)
        {
            Report([retention], $"{table}.retention {fault}", "The saturation must fall as the suction, in Pa, rises.");
            impossible.Add(retention);
        }
        else if (material.OwnSaturation is { } own && (place is not null || !MaterialDefinition.IsOfPlace(own))
            && double.IsNaN(at[FieldProperties.Pressure]))
        {
            Report(
                [own, retention],
                $"{table}.initial.saturation is {Wording.Of(own.Evaluate(parameters, place ?? default))}, "
                    + "which its retention curve gives at no suction",
                "It must lie above the residual saturation.");
        }
        else if (at.Has(UnsaturatedProperties.SwellingPressure) && at[UnsaturatedProperties.Retention] > MostSaturationToSwell)
        {
            Report(
                [.. material.Properties[UnsaturatedProperties.SwellingPressure.Key], material.Start.Pressure],
                $"{table}.swelling_pressure is gained on the way to full saturation, but the material starts saturated "
                    + $"to {Wording.Of(100 * at[UnsaturatedProperties.Retention])} %",
                $"Give it initial = {{ saturation = ... }} of at most {Wording.Of(MostSaturationToSwell)}, or remove the key.");
        }
    }

    /// <summary>A rock that gives off water as its pressure rises, or cools as it takes up heat, is not stable.</summary>
    private void CheckStorage(MaterialDefinition material, PropertyValues at, string table)
    {
        Water water = definition.Water.At(parameters);
        var storage = PoreConstants.Of(at, water.Density, material.Law.BulkModulus(at));
        double kelvin = definition.Probes.Take(MostProbesTried)
            .Select(probe => definition.Initial.Temperature.Evaluate(parameters, Place(probe)))
            .DefaultIfEmpty(definition.Initial.Temperature.Dependence.HasFlag(Dependence.Position)
                ? WaterDefinition.RoomTemperature
                : definition.Initial.Temperature.Evaluate(parameters))
            .Max();
        Property stiffness = material.Law.Properties[0];
        if (storage.CapacityOfExpansion(kelvin) >= storage.CapacityOfConstituents(water))
        {
            Report(
                [One(RockProperties.ThermalExpansion), One(stiffness)],
                $"{table}.thermal_expansion of {Wording.Of(storage.Expansion, "1/K")} and {stiffness.Key} of "
                    + $"{Wording.Of(at[stiffness], stiffness.Unit)} make the heat capacity negative: 9 T K α² is "
                    + $"{Wording.Of(storage.CapacityOfExpansion(kelvin), "J/(m³ K)")}, "
                    + $"above the {Wording.Of(storage.CapacityOfConstituents(water))} of grains and water",
                "The expansion is linear, and about 1e-5 for rock. Check also solid_heat_capacity, in J/(kg K).");
        }
        if (storage.StorageAtConstantStress(water) < 0 && at.Has(RockProperties.GrainBulkModulus))
        {
            Report(
                [One(RockProperties.GrainBulkModulus), One(RockProperties.Porosity)],
                $"{table}.grain_bulk_modulus makes the storage φ/K_w + (b − φ)/K_s + b²/K negative",
                "Raise it, or raise biot_coefficient to the porosity.");
        }

        Formula One(Property property) => material.Properties[property.Key][0];
    }

    private void CheckLaw(MaterialDefinition material, PropertyValues at, string table)
    {
        // Keys are absent only if the law's name could not be read.
        if (!material.Law.Properties.All(property => property.Optional || at.Has(property)))
            return;
        Property[] given = [.. material.Law.Properties.Append(RockProperties.BeddingNormal).Where(at.Has)];
        Formula[] skeleton = [.. given.SelectMany(property => material.Properties[property.Key])];
        string? tilted = null;
        foreach (Property direction in given.Where(property => property.Shape == PropertyShape.Direction))
        {
            if (new Point3(at[direction, 0], at[direction, 1], at[direction, 2]).Length is 0 or double.PositiveInfinity)
            {
                Report(
                    material.Properties[direction.Key],
                    $"{table}.{direction.Key} points nowhere",
                    "Give a direction, such as [0, 1].");
                return;
            }
            if (planar && at.Vector(direction) is { Length: > 0, Z: not 0 } and not { X: 0, Y: 0 })
                tilted = $"On a 2D mesh {direction.Key} must lie in the plane or along z.";
        }
        if (!skeleton.Any(impossible.Contains) && (tilted ?? material.Law.Contradiction(at)) is { } reason
            && reported.Add((skeleton[0], "law")))
        {
            findings.Error(
                material.Origin, $"In [{table}]{When(skeleton)}: {reason.TrimEnd('.')}.", sweeping ? "Narrow the ranges." : null);
        }
    }

    /// <summary>Reports values that contradict each other, at the first one, unless one of them is invalid by itself.</summary>
    private void Report(Formula[] formulas, string cause, string fix)
    {
        if (!formulas.Any(impossible.Contains) && reported.Add((formulas[0], fix)))
            findings.Error(formulas[0].Origin, $"{cause}{When(formulas)}.", Fix(fix));
    }

    private string When(Formula[] formulas)
    {
        string[] choices = [.. formulas.SelectMany(formula => formula.ParametersUsed).Distinct().Order()
            .Select(index => $"{definition.Parameters[index].Name} = {Wording.Of(parameters[index])}")];
        return (place is null ? "" : $" at {place}") + (choices.Length == 0 ? "" : $" when {string.Join(", ", choices)}");
    }

    private string Fix(string general) => sweeping ? "Narrow the range, or change the formula." : general;

    private static string UnitHint(string unit, double number) => unit switch
    {
        "K" when number is > 0 and < 230 => $"If you meant {Wording.Of(number)} °C, write {Wording.Of(number + 273.15)}.",
        "Pa" => "Values are SI: 1 MPa is 1e6 and 1 GPa is 1e9.",
        "m²" => "This is not a hydraulic conductivity: 1 m/s is about 1e-7 m² for water, and 1 darcy is about 1e-12 m².",
        "" => "Check the value.",
        _ => $"Check that it is in {unit}.",
    };
}
