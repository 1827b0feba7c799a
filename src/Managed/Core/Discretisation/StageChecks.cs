using RomPetsc.Cases;
using RomPetsc.Collectives;
using RomPetsc.Input;
using RomPetsc.Physics;
using RomPetsc.Time;

namespace RomPetsc.Discretisation;

/// <summary>Finds what a staged case asks of places at times when no material is there.</summary>
internal static class StageChecks
{
    private const int TimesInPhase = 8;

    public static void Check(Domain domain, Findings findings)
    {
        CaseDefinition definition = domain.Binding.Case;
        foreach (MaterialDefinition material in definition.Materials.Where(each => !definition.Phases.During(each.Period).Any()))
            findings.Warn(material.Origin, $"The run ends before the material '{material.Group}' is placed.", "Check its from.");
        bool IsEmpty(int phase) =>
            !domain.Binding.Ranks.Any(domain.Binding.Occupancy.In(phase).ContainsAnyExcept(Occupancy.None));
        foreach (int phase in definition.Phases.All.Where(IsEmpty))
            findings.Error(new(definition.Source.Path), $"No material is there{definition.When(phase)}.", "Check their times.");
        foreach (var conditions in domain.Binding.Conditions.GroupBy(condition => condition.Boundary))
            CheckBoundary(domain.Binding, conditions.Key, [.. conditions], findings);
        foreach (var (source, location) in definition.PointSources.Zip(domain.Sources))
        {
            CheckSource(domain.Binding, source, source.Heat, location, needsPores: false, findings);
            CheckSource(domain.Binding, source, source.Water, location, needsPores: true, findings);
        }
    }

    /// <summary>A roller or a fixed side may come and go with its cells: nothing is lost while it has nothing to hold.</summary>
    private static void CheckBoundary(Binding binding, int index, Condition[] conditions, Findings findings)
    {
        var (boundary, phases) = (binding.Case.Boundaries[index], binding.Case.Phases);
        int[] acting = [.. phases.During(boundary.Period)];
        int[] missing =
            Array.FindAll(acting, phase => !binding.Ranks.Any(binding.SidesOf(index, needsPores: false, phase).Length > 0));
        bool onlyHolds = conditions.All(each => each is { Prescribes: true, Field: Field.Displacement } && each.Value.IsZero());
        int[] wrong = missing.Length == acting.Length ? missing
            : onlyHolds ? [] : Array.FindAll(missing, phase => phases[phase].Until > 0);
        if (wrong.Length > 0)
        {
            findings.Error(
                boundary.Origin,
                $"The boundary '{boundary.Group}' is not there{binding.Case.When(wrong[0])}: no material touches its group then.",
                "Give it the from and until of a material beside it.");
        }
    }

    private static void CheckSource(
        Binding binding, PointSource source, Formula? rate, Location at, bool needsPores, Findings findings)
    {
        foreach (int phase in binding.Case.Phases.All.Where(each => !binding.Occupancy.Has(at, each, needsPores)))
        {
            Period period = binding.Case.Phases[phase];
            if (rate is null || period.Until == 0 || Enumerable.Range(0, TimesInPhase).All(sample => rate.Evaluate(
                binding.Samples.Nominal, binding.Place(source.Position),
                double.Lerp(Math.Max(0, period.From), period.Until, (sample + 0.5) / TimesInPhase)) == 0))
            {
                continue;
            }
            findings.Warn(
                rate.Origin,
                $"The source '{source.Name}' has no effect{binding.Case.When(phase)}: "
                    + $"no material {(needsPores ? "with pores " : "")}is there.",
                "Make it zero at those times, or move it.");
            return;
        }
    }
}
