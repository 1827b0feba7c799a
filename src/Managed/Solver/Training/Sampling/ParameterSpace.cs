using RomPetsc.Cases;

namespace RomPetsc.Training.Sampling;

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

        Dimension = definition.Parameters.Count(parameter => parameter.Varies);
        int count = settings.Candidates ?? Math.Max(LeastCandidates, CandidatesPerParameter * Dimension);

        // Errors are largest at the corners, which random candidates never reach.
        var random = new Random(settings.Seed);
        List<double[]> first = Samples.Corners((count + 1) / 2, random);
        (corners, Candidates) = (first.Count, [.. first, .. Samples.Inside(count - first.Count, random)]);
    }

    public ParameterSamples Samples { get; }

    /// <summary>False for the solution reproduction problem.</summary>
    public bool Varies { get; }

    /// <summary>How many parameters vary.</summary>
    public int Dimension { get; }

    /// <summary>The parameters of the first full solve.</summary>
    public double[] First { get; }

    public IReadOnlyList<double[]> Candidates { get; init; } = [];

    /// <summary>Candidates far from each other and from those that are taken; by default, from the first parameters.</summary>
    public List<double[]> Spread(int count, IEnumerable<double[]>? taken = null) =>
        Samples.SpreadOut(Candidates, taken ?? [First], count);

    public List<double[]> Unsolved(IReadOnlyList<double[]> solved) =>
        [.. Candidates.Where(candidate => Samples.Distance(candidate, solved) > 0)];

    /// <summary>
    /// The next candidates to solve. Each has the largest weight times distance from all before it, so that they differ. That is
    /// nearly always a corner, and corners show only two values of each parameter, so every third solve lies inside the ranges.
    /// </summary>
    /// <param name="count">How many are wanted. There are fewer if the candidates run out.</param>
    /// <param name="solved">The parameters of all solves so far.</param>
    /// <param name="weightOf">Given a candidate's index.</param>
    public List<double[]> Next(int count, IReadOnlyList<double[]> solved, Func<int, double> weightOf)
    {
        List<double[]> all = [.. solved];
        for (int pick = 0; pick < count; pick++)
        {
            bool prefersInside = all.Count % 3 == 0;
            all.AddRange((
                from each in Candidates.Index()
                let distance = Samples.Distance(each.Item, all)
                where distance > 0
                orderby prefersInside && each.Index >= corners descending, weightOf(each.Index) * distance descending
                select each.Item).Take(1).ToList());
        }
        return all[solved.Count..];
    }
}
