using RomPetsc.Cases;
using RomPetsc.Input;
using RomPetsc.Output;
using RomPetsc.Progress;
using RomPetsc.Reduced;
using RomPetsc.Studies.Posterior;
using static System.FormattableString;

namespace RomPetsc.Studies.Calibration;

/// <summary>What a calibration is asked to do. Without draws there is no posterior.</summary>
internal sealed record CalibrationRequest(
    Parameter[] Parameters, Observation[] Observations, int Starts, int Seed, int? Draws, int? MostSteps)
{
    public const int DefaultStarts = 6, MostStarts = 10_000, MostDraws = 1_000_000, LeastSteps = 8;

    /// <summary>The names of the columns that get an offset.</summary>
    public IReadOnlySet<string> Offsets { get; init; } = new HashSet<string>();

    public bool KeepsOutliers { get; init; }

    /// <summary>For a <see cref="StudyJournal"/>.</summary>
    public Dictionary<string, string> Settings(string digest) => new(StudyJournal.Settings("calibrate", digest, Parameters, Seed))
    {
        ["the digest of the measurements and their deviations"] =
            Digest.Of(Observations.Select(each => Invariant($"{each.Column.Name},{each.Time},{each.Value},{each.Sigma}"))),
        ["--starts"] = Invariant($"{Starts}"),
        ["--posterior"] = Draws is null ? "none" : Invariant($"{Draws}"),
    };

    /// <summary>Reads measurements, with standard deviations that are given for fields, readings or columns.</summary>
    /// <param name="model">Has the columns.</param>
    /// <param name="path">A file, or "-".</param>
    /// <param name="start">The date of t = 0, in place of the case's.</param>
    /// <param name="given">The deviations.</param>
    /// <param name="findings">Errors and warnings.</param>
    public static Observation[] Read(
        ReducedModel model, string path, WrittenDate? start, IEnumerable<(string Name, double Sigma, Origin Origin)> given,
        Findings findings)
    {
        IReadOnlyList<ProbeColumn> columns = new ProbeTable(model.Case, model.Dimension).Columns;
        var sigmas = new Dictionary<string, double>();
        foreach (var (name, sigma, origin) in given)
        {
            if (Spelt(name, columns, "field or column", origin, findings) is not { } known)
                continue;
            if (sigma is not (> 0 and < double.PositiveInfinity))
                findings.Error(origin, "A standard deviation must be above zero.");
            else if (!sigmas.TryAdd(known, sigma))
                findings.Error(origin, $"'{known}' is given twice.", "Keep one value.");
        }
        return Calibration.Observations.Read(
            path, columns, model.Case.Times[^1], start ?? model.Case.Time.StartDate, sigmas, findings);
    }

    /// <summary>The measured columns that some names of fields, readings or columns stand for.</summary>
    public static HashSet<string> ColumnsNamed(
        IEnumerable<string> names, Observation[] observations, Origin origin, Findings findings)
    {
        ProbeColumn[] measured = [.. observations.Select(each => each.Column).Distinct()];
        HashSet<string?> known =
            [.. names.Where(_ => measured.Length > 0).Select(name => Spelt(name, measured, "measured column", origin, findings))];
        return [.. from column in measured where ColumnChoice.NamesOf(column)[..^1].Any(known.Contains) select column.Name];
    }

    /// <summary>A probe's own name will not do, since its columns have different units.</summary>
    private static string? Spelt(string name, IEnumerable<ProbeColumn> columns, string what, Origin origin, Findings findings)
    {
        string[] known =
            [.. columns.SelectMany(column => ColumnChoice.NamesOf(column)[..^1]).Distinct().OrderBy(each => each.Length)];
        if (Spelling.IndexOf(name, known) is >= 0 and int index)
            return known[index];
        findings.Error(origin, $"No {what} is named '{name}'.", Spelling.Suggest(name, known));
        return null;
    }
}

/// <summary>The best fit, the posterior if one was asked for, and the reasons to doubt them.</summary>
internal sealed record CalibrationStudy(ModelCalibration Found, PosteriorStudy? Posterior, IReadOnlyList<string> Warnings)
{
    /// <summary>Of a posterior, that its chains have mixed; it does not rest on the best fit.</summary>
    public bool Converged => Posterior?.Chains.HaveMixed ?? Found.Fit.Best.Converged;

    public static CalibrationStudy Run(
        ReducedModel model, CalibrationRequest request, StudyJournal journal, int threads, IProgressSink sink)
    {
        var (parameters, _, _, seed, draws, mostSteps) = request;
        var found = ModelCalibration.Find(model, request, threads, sink, journal);
        PosteriorStudy? posterior =
            draws is null ? null : new(model, parameters, found, draws.Value, mostSteps, seed, journal, threads, sink);
        List<string> warnings =
        [
            .. UnexplainedData.Warnings(model, parameters, found), .. SensorWarnings.Of(found), .. posterior?.Warnings() ?? [],
            .. FitWarnings.Of(found.Fit),
        ];
        if (found.Run.EstimatedError > Tally.DoubtfulError * model.Tolerance)
        {
            warnings.Add(
                "The estimated error at these parameters is well above the model's tolerance. Check the fit with 'solve'.");
        }
        return new CalibrationStudy(found, posterior, warnings);
    }
}
