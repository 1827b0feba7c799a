using RomPetsc.Cases;
using RomPetsc.Input;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Physics.Unsaturated;
using RomPetsc.Time;
using static System.FormattableString;

namespace RomPetsc.Discretisation;

/// <summary>Tries the formulas that depend on position at the points where a rank will need them.</summary>
internal static class FormulaChecks
{
    public static void Check(Domain domain, Findings findings)
    {
        var (binding, initial) = (domain.Binding, domain.Binding.Case.Initial);
        var everywhere = domain.Space(Field.Displacement).Positions
            .Concat(QuadraturePoints(binding.Cells, binding.CellsOf(null)));
        void Try(string key, Formula? formula, IEnumerable<Point3> points, Interval? valid = null, Period? period = null)
        {
            if (formula is not null && formula.Dependence.HasFlag(Dependence.Position))
                CheckValid(key, formula, valid ?? Interval.Any, points, binding.Samples, period ?? Period.Always, findings);
        }

        Try("initial.pressure", initial.Pressure, everywhere);
        Try("initial.temperature", initial.Temperature, everywhere);
        foreach (var stress in initial.Stress ?? [])
            Try("initial.stress", stress, everywhere);
        foreach (var (index, material) in binding.Case.Materials.Index())
        {
            var within = QuadraturePoints(binding.Cells, binding.CellsOf(index));
            Try($"materials.{material.Group}.heat_source", material.HeatSource, within);
            if (material.OwnSaturation is { } saturation)
                Try($"materials.{material.Group}.initial.saturation", saturation, within, UnsaturatedProperties.Fraction);
            else
                Try($"materials.{material.Group}.initial.pressure", material.OwnPressure, within);
            Try($"materials.{material.Group}.initial.temperature", material.OwnTemperature, within, Interval.Positive);
            foreach (var stress in material.OwnStress ?? [])
                Try($"materials.{material.Group}.initial.stress", stress, within);
        }
        foreach (var condition in binding.Conditions)
        {
            var (sides, space) = (binding.SidesOf(condition), domain.Space(condition.Field));
            IEnumerable<Point3> points = condition.Prescribes
                ? sides.SelectMany(space.NodesOn, (_, on) => space.Positions[on.Node])
                : QuadraturePoints(binding.Cells, sides);
            if (condition.Humidity is { } humidity)
                Try(condition.Key, humidity, points, UnsaturatedProperties.Fraction, condition.Period);
            else
                Try(condition.Key, condition.Value, points, condition.Valid, condition.Period);
        }
        if (initial.Temperature.Dependence.HasFlag(Dependence.Position) && binding.Cells.Count > 0)
            CheckWarmEnough(binding.Case, everywhere, binding.Samples, findings);
    }

    private static IEnumerable<Point3> QuadraturePoints(CellTable cells, IEnumerable<Side> sides)
    {
        var map = cells.NewMap();
        foreach (var side in sides)
        {
            var rule = cells.Rule(side);
            cells.Load(map, side.Cell);
            for (int point = 0; point < rule.Count; point++)
            {
                var position = map.Position(rule, point);
                if (cells.Thickness(position) != 0)
                    yield return position;
            }
        }
    }

    private static void CheckValid(
        string key, Formula formula, Interval valid, IEnumerable<Point3> points, Samples samples, Period period,
        Findings findings)
    {
        var trials = samples.For(formula.Dependence, period);
        foreach (var point in points)
        {
            foreach (var (parameters, time) in trials)
            {
                double value = formula.Evaluate(parameters, point, time);
                double at = formula.Dependence.HasFlag(Dependence.Time) ? time : 0;
                if (valid.Contains(value))
                    continue;
                var diagnostic = Load.Invalid(key, formula.Origin, value, valid, point, at);
                string when = parameters == samples.Nominal ? "" : " This happens at the ends of the parameters' ranges.";
                findings.Error(diagnostic.Origin, diagnostic.Cause + when, diagnostic.Fix);
                return;
            }
        }
    }

    /// <summary>Looks for the coldest point, moves each parameter to whichever end makes it colder, and looks again.</summary>
    private static void CheckWarmEnough(CaseDefinition definition, IEnumerable<Point3> points, Samples samples, Findings findings)
    {
        var (temperature, expansion) = (definition.Initial.Temperature, definition.Water.Expansion);
        double[] values = [.. samples.Nominal];
        double Floor() => definition.Water.IsIapws ? FieldProperties.Temperature.Usual.Low
            : expansion.A.IsZero() ? 0 : Math.Max(0, expansion.Offset.Evaluate(values));
        double Margin(Point3 point) => temperature.Evaluate(values, point) - Floor();

        var coldest = points.MinBy(point => temperature.Evaluate(values, point));
        bool nominal = !(Margin(coldest) > 0);
        if (!nominal && (temperature.Dependence | expansion.Offset.Dependence).HasFlag(Dependence.Parameters))
        {
            foreach (var (index, parameter) in definition.Parameters.Index())
            {
                values[index] = parameter.Low;
                double atLow = Margin(coldest);
                values[index] = parameter.High;
                values[index] = atLow < Margin(coldest) ? parameter.Low : parameter.High;
            }
            coldest = points.MinBy(point => temperature.Evaluate(values, point));
        }
        if (Margin(coldest) <= 0)
        {
            findings.Error(
                temperature.Origin,
                Invariant($"The initial temperature is {temperature.Evaluate(values, coldest):G6} K at {coldest}")
                    + (nominal ? "" : " within the parameters' ranges")
                    + (Floor() > 0 ? Invariant($", not above the {Floor():G6} K where the water's expansion law starts.") : "."),
                "Temperatures are in kelvin; check also the sign of the gradient.");
        }
    }
}
