namespace RomPetsc;

/// <summary>What <see cref="RomModel.Design"/> is asked to do. Give <see cref="Minimize"/> or <see cref="Maximize"/>.</summary>
public sealed class DesignOptions : StudyOptions
{
    /// <summary>The names of the parameters to choose. All others that have a range are uncertain.</summary>
    public required IReadOnlyList<string> Over { get; init; }

    /// <summary>A formula of those parameters.</summary>
    public string? Minimize { get; init; }

    /// <inheritdoc cref="Minimize"/>
    public string? Maximize { get; init; }

    /// <summary>Each is a quantity or a probe column, then &lt; or &gt;, and a number in SI units.</summary>
    public required IReadOnlyList<string> Requirements { get; init; }

    /// <summary>The probability with which all requirements must hold, between 0 and 1.</summary>
    public double Confidence { get; init; } = Studies.Design.DesignProblem.DefaultConfidence;

    /// <summary>How many draws the search uses, and again its check. Null suits it to the confidence.</summary>
    public int? Count { get; init; }
}
