using RomPetsc.Physics.Laws;
using RomPetsc.Time;

namespace RomPetsc.Cases.Terms;

/// <summary>Makes the terms of a staged case from those that it would have if everything were there at all times.</summary>
internal static class StagedTerms
{
    /// <summary>The materials' own terms keep their places.</summary>
    public static Term[] Of(Term[] terms, CaseDefinition definition) => !definition.IsStaged ? terms :
    [
        .. terms.SelectMany((term, index) => term.Domain is TermDomain.Facets facets
            ? ByPhase(term, facets, definition.Phases)
            : [InMaterial(term, definition, isItsOwn: index < definition.Materials.Count)]),
    ];

    /// <summary>Which of a group's facets are there, and which cell has them, can change from one phase to the next.</summary>
    private static IEnumerable<Term> ByPhase(Term term, TermDomain.Facets facets, Phases phases) =>
        phases.During(term.Period).Select(phase => term with
        {
            Key = $"{term.Key}@{phase}",
            Domain = facets with { Phase = phase },
            Period = term.Period.Within(phases[phase]),
        });

    private static Term InMaterial(Term term, CaseDefinition definition, bool isItsOwn)
    {
        MaterialDefinition material = definition.Materials[term.Material!.Value];
        if (material.Period == Period.Always)
            return term;
        bool isSupported = isItsOwn && material.Support is not null;
        // A given initial stress is a load, and is released as one.
        bool releasesStress = isItsOwn && material.Period.Contains(0) && definition.Initial.Stress is null;
        int? support = isSupported ? term.Loads.Count : null;
        return term with
        {
            Period = material.Period,
            LeavesForces = isSupported || releasesStress,
            Loads = isSupported
                ? [.. term.Loads, new($"{term.Key}.{CaseProperties.Support.Key}", material.Support!, CaseProperties.Support)]
                : term.Loads,
            CreateLaw = (parameters, surroundings) =>
                new StagedLaw(term.CreateLaw(parameters, surroundings), material.Period.At(parameters), support, releasesStress),
        };
    }
}
