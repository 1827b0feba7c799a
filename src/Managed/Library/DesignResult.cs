using RomPetsc.Studies.Design;

namespace RomPetsc;

/// <summary>What <see cref="RomModel.Design"/> has found. Probabilities are from draws that the search did not use.</summary>
public sealed class DesignResult
{
    internal DesignResult(DesignStudy study, IEnumerable<string> ofModel)
    {
        DesignCheck check = study.Check;
        Parameters = study.Design.ToDictionary(each => each.Name, each => each.Value).AsReadOnly();
        (RequirementsMet, Probability) = (check.Passes, check.Probability.Value);
        Probabilities = [.. check.Requirements.Select(each => each.Chance)];
        Binding = study.Binding is { } binding ? Array.IndexOf(study.Problem.Requirements, binding) : null;
        NearestToFailing = check.NearestToFailing is { } nearest
            ? study.Problem.Parameters.Select(each => each.Name).Zip(nearest.Parameters).ToDictionary().AsReadOnly()
            : null;
        Warnings = [.. DesignWarnings.Of(study), .. check.Tally.Warnings(listed: false), .. ofModel];
    }

    /// <summary>The design, by name. If no design will do, the one that comes nearest.</summary>
    public IReadOnlyDictionary<string, double> Parameters { get; }

    /// <summary>Whether the <see cref="Probability"/> reaches the confidence that was asked for.</summary>
    public bool RequirementsMet { get; }

    /// <summary>That all requirements hold, with the model's error counted against them.</summary>
    public double Probability { get; }

    /// <summary>Likewise of each requirement, in their order.</summary>
    public IReadOnlyList<double> Probabilities { get; }

    /// <summary>The index of the requirement that stands in the way of a better design. Null if none does.</summary>
    public int? Binding { get; }

    /// <summary>
    /// All parameters of the draw that is nearest to failing, for a full solve. Null if every prediction failed.
    /// </summary>
    public IReadOnlyDictionary<string, double>? NearestToFailing { get; }

    /// <summary>The reasons not to take the design at its word, such as a value at the end of its range.</summary>
    public IReadOnlyList<string> Warnings { get; }
}
