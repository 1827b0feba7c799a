
using RomPetsc.Time;

namespace RomPetsc.Cases.Terms;

/// <summary>Makes the terms of a staged case from those that it would have if everything were there at all times.</summary>
internal static class StagedTerms
{
    /// <summary>The materials' own terms keep their places.</summary>
    public static Term[] Of(Term[] terms, CaseDefinition definition) => !definition.IsStaged ? terms :
    [
        .. terms.SelectMany(term => term.Domain is TermDomain.Facets facets
            ? ByPhase(term, facets, definition.Phases)
            : [term]),
    ];

    /// <summary>Which of a group's facets are there, and which cell has them, can change from one phase to the next.</summary>
    private static IEnumerable<Term> ByPhase(Term term, TermDomain.Facets facets, Phases phases) =>
        phases.During(term.Period).Select(phase => term with
        {
            Key = $"{term.Key}@{phase}",
            Domain = facets with { Phase = phase },
            Period = term.Period.Within(phases[phase]),
        });

}
