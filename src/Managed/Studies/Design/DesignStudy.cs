using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Progress;
using RomPetsc.Reduced;
using RomPetsc.Studies.Sampling;

namespace RomPetsc.Studies.Design;

/// <summary>
/// The chances along one design parameter, with the others at the design: of each requirement, and last of all.
/// </summary>
internal sealed record ChanceCurve(Parameter Parameter, double[] Values, double[][] Chances);

/// <summary>The best design of a reduced model whose requirements hold with the stated probability.</summary>
internal sealed class DesignStudy
{
    private const int MostChecks = 3, PointsInCurve = 41;

    private readonly ReducedModel model;
    private readonly StudyJournal journal;
    private readonly WorkerPool<SampleRunner> runners;
    private readonly DesignSearch search;
    private IProgressTask progress = NoProgress.Instance;
    private long done;

    /// <summary>Runs the study.</summary>
    public DesignStudy(ReducedModel model, DesignProblem problem, StudyJournal journal, int threads, IProgressSink sink)
    {
        (this.model, Problem, this.journal) = (model, problem, journal);
        runners = new(() => new SampleRunner(model, extrapolate: false), threads);

        // The search and each check scramble the sequence anew, which makes their draws independent.
        var seeds = new Random(problem.Seed);
        int searchSeed = seeds.Next();
        using (Begin(sink, "Scanning the ranges", 0))
        {
            search = new DesignSearch(
                problem.Cost, (place, draws) => [.. Predict(place, searchSeed, draws).Select(sample => sample.Excesses)],
                problem.Over.Length, problem.Count, searchSeed);
        }

        // A search that aimed at the confidence itself would fail every other check. It aims one standard error higher.
        double aim = Math.Min(1, problem.Confidence + Math.Sqrt(problem.Confidence * (1 - problem.Confidence) / problem.Count));
        for (double share = aim; Checks < MostChecks && Check is not { Passes: true }; Checks++)
        {
            double[]? before = Place;
            using (Begin(sink, "Searching", 0))
                (Place, Settled) = search.Run(share);
            if (Place == before)
                break;
            using (Begin(sink, "Checking on fresh draws", problem.Count))
            {
                List<DesignSample> samples = Predict(Place, seeds.Next(), [.. Enumerable.Range(0, problem.Count)]);
                Check = new DesignCheck(problem, samples, search.Model.Scales, model.Tolerance);
            }
            share = Math.Min(1, Math.Max(share, search.Chance(Place, ..) + aim - Check.Probability.Value));
        }
    }

    public DesignProblem Problem { get; }

    /// <summary>The design, as fractions of its parameters' ranges.</summary>
    public double[] Place { get; } = null!;

    /// <summary>The last one, which is that of the design.</summary>
    public DesignCheck Check { get; } = null!;

    /// <summary>How many designs were checked. One that fails its check is tightened.</summary>
    public int Checks { get; }

    /// <summary>False if the search ran out of iterations.</summary>
    public bool Settled { get; }

    /// <summary>In all, including those that a journal gave back.</summary>
    public long Predictions { get; private set; }

    /// <summary>The design parameters, fixed at the design.</summary>
    public Parameter[] Design => [.. Problem.Over.Select(index => Problem.At(Place)[index])];

    public double Objective => Problem.Maximizes ? -Problem.Cost(Place) : Problem.Cost(Place);

    /// <summary>The requirement that stands in the way of a better design, if any does.</summary>
    public Requirement? Binding => !Check.Passes || search.IsConstrained(Place) ? Check.Tightest.Requirement : null;

    /// <summary>The design parameters that have reached an end of their ranges.</summary>
    public IEnumerable<(Parameter Parameter, bool Upper)> AtRangeEnd =>
        Design.Zip(Place).Where(each => each.Second is < 1e-4 or > 1 - 1e-4).Select(each => (each.First, each.Second > 0.5));

    /// <summary>From the search's draws, and interpolated away from the designs that it visited.</summary>
    public ChanceCurve[] Curves() =>
    [
        .. Problem.Over.Select((index, axis) =>
        {
            double[][] places =
            [
                .. Enumerable.Range(0, PointsInCurve).Select(i => i / (PointsInCurve - 1.0)).Union([Place[axis]]).Order()
                    .Select(fraction => (double[])[.. Place[..axis], fraction, .. Place[(axis + 1)..]]),
            ];
            IEnumerable<Range> sets = Problem.Requirements.Select((_, j) => j..(j + 1)).Append(..);
            return new ChanceCurve(
                Problem.Parameters[index], Array.ConvertAll(places, place => Problem.Parameters[index].At(place[axis])),
                [.. sets.Select(set => Array.ConvertAll(places, place => search.Chance(place, set)))]);
        }),
    ];

    private IProgressTask Begin(IProgressSink sink, string title, long total)
    {
        done = 0;
        return progress = sink.Begin(title, total);
    }

    private List<DesignSample> Predict(double[] place, int seed, IReadOnlyList<int> draws)
    {
        var source = new ParameterDraws(Problem.At(place), seed);
        Predictions += draws.Count;
        return runners.Run(draws, (runner, draw) =>
        {
            double[] parameters = source.Draw(draw);
            Evaluation found = journal.Recall("design", parameters, () => Evaluate(runner, parameters));
            progress.Advance(Interlocked.Increment(ref done));
            return Unpack(parameters, found);
        });
    }

    /// <summary>
    /// The values are the estimated error, then each quantity's peak, time and error of the reduction, and then each
    /// one's errors of the steps and of the mesh. A journal of format 1 lacks the last.
    /// </summary>
    private Evaluation Evaluate(SampleRunner runner, double[] parameters)
    {
        SampleOutcome outcome = runner.Run(parameters);
        if (outcome.History is not { } history)
            return new Evaluation([], outcome.Status, outcome.Message);
        ErrorParts[] errors = ModelError.OrTolerance(history, Problem.Quantities.All, model.Tolerance);
        var triples = Problem.Quantities.Read(history).Zip(errors)
            .SelectMany(each => new[] { each.First.Value, each.First.Time, each.Second.Reduction });
        return new Evaluation(
            [outcome.EstimatedError, .. triples, .. errors.SelectMany(each => new[] { each.Time, each.Mesh })], outcome.Status,
            outcome.Message);
    }

    private DesignSample Unpack(double[] parameters, Evaluation found)
    {
        var outcome = new SampleOutcome(found.Status, found.Message, null, found.Values.FirstOrDefault(double.NaN));
        if (found.Values.Length == 0)
            return new DesignSample(parameters, outcome, null, null, null);
        int count = Problem.Quantities.All.Count;
        double[][] triples = [.. found.Values.Skip(1).Chunk(3).Take(count)];
        outcome = outcome with
        {
            WithoutValue =
                [.. Problem.Quantities.All.Where((_, index) => double.IsNaN(triples[index][0])).Select(each => each.Name)],
        };
        double[][] pairs = [.. found.Values.Skip(1 + 3 * count).Chunk(2)];
        ErrorParts[] errors = [.. triples.Select((each, index) => pairs.Length == 0
            ? ErrorParts.Unknown with { Reduction = each[2] }
            : new(each[2], pairs[index][0], pairs[index][1]))];
        double[] excesses =
            [.. Problem.Requirements.Select(each => each.Excess(triples[each.Quantity][0], errors[each.Quantity].Total))];
        return new DesignSample(
            parameters, outcome, [.. triples.Select(each => new Peak(each[0], each[1]))], errors,
            excesses.All(double.IsFinite) ? excesses : null);
    }
}
