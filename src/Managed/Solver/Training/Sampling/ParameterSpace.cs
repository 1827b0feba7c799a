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
        [.. Candidates.Where(candidate => !IsAmong(candidate, solved))];

    /// <summary>Of the unsolved corners and of the other unsolved candidates, the half with the larger scores.</summary>
    public int[] WorseHalf(double[] scores, IReadOnlyList<double[]> solved) =>
    [
        .. Enumerable.Range(0, Candidates.Count).Where(index => !IsAmong(Candidates[index], solved))
            .GroupBy(index => index < corners)
            .SelectMany(kind => kind.OrderByDescending(index => scores[index]).Take((kind.Count() + 1) / 2)),
    ];

    /// <summary>The next candidates to solve. Each has the largest weight times distance from all before it.</summary>
    /// <param name="count">How many are wanted. There are fewer if the candidates run out.</param>
    /// <param name="solved">The parameters of all solves so far.</param>
    /// <param name="someInside">
    /// Whether every third solve must lie inside the ranges. Otherwise nearly all are corners, which show only two values of each
    /// parameter.
    /// </param>
    /// <param name="weightOf">Given a candidate's index.</param>
    /// <param name="chosen">Hears each choice, before the weights for the next are asked for.</param>
    public List<double[]> Next(
        int count, IReadOnlyList<double[]> solved, bool someInside, Func<int, double> weightOf, Action<int>? chosen = null)
    {
        List<double[]> next = [];
        double[] distances = [.. Candidates.Select(candidate => Samples.Distance(candidate, solved))];
        while (next.Count < count && Array.Exists(distances, distance => distance > 0))
        {
            bool prefersInside = someInside && (solved.Count + next.Count) % 3 == 0;
            int best = Enumerable.Range(0, distances.Length).Where(index => distances[index] > 0)
                .MaxBy(index => (prefersInside && index >= corners, weightOf(index) * distances[index]));
            next.Add(Candidates[best]);
            chosen?.Invoke(best);
            for (int index = 0; index < distances.Length; index++)
                distances[index] = Math.Min(distances[index], Samples.Distance(Candidates[index], [Candidates[best]]));
        }
        return next;
    }

    public static bool IsAmong(double[] candidate, IReadOnlyList<double[]> solved) =>
        solved.Any(known => known.AsSpan().SequenceEqual(candidate));
}
