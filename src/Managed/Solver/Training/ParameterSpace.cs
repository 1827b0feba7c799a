using RomPetsc.Cases;

namespace RomPetsc.Training;

/// <summary>The parameters at which a training may solve.</summary>
internal sealed record ParameterSpace
{
    // Exploration uses up the corners that lie farthest apart, and enough must be left for the checks.
    private const int LeastCandidates = 100, CandidatesPerParameter = 25;

    // How many of the first candidates are corners.
    private readonly int corners;

    public ParameterSpace(CaseDefinition definition)
    {
        TrainingSettings settings = definition.Training;
        Samples = new ParameterSamples(definition.Parameters);
        Varies = Samples.Vary && !settings.Reproduction;
        First = Varies ? Samples.Centre : [.. definition.Parameters.Select(parameter => parameter.Value)];
        if (!Varies)
            return;

        int ranged = definition.Parameters.Count(parameter => parameter.Varies);
        int count = settings.Candidates ?? Math.Max(LeastCandidates, CandidatesPerParameter * ranged);

        // Errors are largest at the corners, which random candidates never reach.
        var random = new Random(settings.Seed);
        List<double[]> first = Samples.Corners((count + 1) / 2, random);
        (corners, Candidates) = (first.Count, [.. first, .. Samples.Inside(count - first.Count, random)]);
    }

    public ParameterSamples Samples { get; }

    /// <summary>False for the solution reproduction problem.</summary>
    public bool Varies { get; }

    /// <summary>The parameters of the first full solve.</summary>
    public double[] First { get; }

    public IReadOnlyList<double[]> Candidates { get; init; } = [];

    /// <summary>The candidates that are no corners.</summary>
    public IReadOnlyList<double[]> Inner => [.. Candidates.Skip(corners)];

    /// <summary>Candidates far from each other and from those that are taken; by default, from the first parameters.</summary>
    public List<double[]> Spread(int count, IEnumerable<double[]>? taken = null) =>
        Samples.SpreadOut(Candidates, taken ?? [First], count);

    /// <summary>
    /// The candidate to solve next while there is no model, or null if all are solved. The farthest is nearly always a
    /// corner, and corners show only two values of each parameter, so every third lies inside.
    /// </summary>
    public double[]? Unexplored(IReadOnlyList<double[]> solved) =>
        (solved.Count % 3 == 0 ? Samples.SpreadOut(Inner, solved, 1) : [])
        .Concat(Spread(1, solved)).FirstOrDefault();
}
