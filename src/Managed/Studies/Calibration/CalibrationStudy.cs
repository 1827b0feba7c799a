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

    /// <summary>For a <see cref="StudyJournal"/>.</summary>
    public Dictionary<string, string> Settings(string digest) => new(StudyJournal.Settings("calibrate", digest, Parameters, Seed))
    {
        ["the digest of the measurements and their deviations"] =
            Digest.Of(Observations.Select(each => Invariant($"{each.Column.Name},{each.Time},{each.Value},{each.Sigma}"))),
        ["--starts"] = Invariant($"{Starts}"),
        ["--posterior"] = Draws is null ? "none" : Invariant($"{Draws}"),
    };

    /// <summary>Reads measurements, with standard deviations that are given for fields, readings or columns.</summary>
    public static Observation[] Read(
        ReducedModel model, string path, IEnumerable<(string Name, double Sigma, Origin Origin)> given, Findings findings)
    {
        IReadOnlyList<ProbeColumn> columns = new ProbeTable(model.Case, model.Dimension).Columns;

        // A probe's own name will not do, since its columns have different units.
        string[] known =
            [.. columns.SelectMany(column => ColumnChoice.NamesOf(column)[..^1]).Distinct().OrderBy(name => name.Length)];
        var sigmas = new Dictionary<string, double>();
        foreach (var (name, sigma, origin) in given)
        {
            if (Spelling.IndexOf(name, known) is not (>= 0 and int index))
                findings.Error(origin, $"No field or column is named '{name}'.", Spelling.Suggest(name, known));
            else if (sigma is not (> 0 and < double.PositiveInfinity))
                findings.Error(origin, "A standard deviation must be above zero.");
            else if (!sigmas.TryAdd(known[index], sigma))
                findings.Error(origin, $"'{known[index]}' is given twice.", "Keep one value.");
        }
        return Calibration.Observations.Read(path, columns, model.Case.Times[^1], sigmas, findings);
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
        var (parameters, observations, starts, seed, draws, mostSteps) = request;
        var found =
            ModelCalibration.Find(model, parameters, observations, starts, seed, threads, sink, journal, draws is not null);
        PosteriorStudy? posterior =
            draws is null ? null : new(model, parameters, found, draws.Value, mostSteps, seed, journal, threads, sink);
        List<string> warnings =
            [.. UnexplainedData.Warnings(model, parameters, found), .. posterior?.Warnings() ?? [], .. FitWarnings.Of(found.Fit)];
        if (found.Run.EstimatedError > Tally.DoubtfulError * model.Tolerance)
        {
            warnings.Add(
                "The estimated error at these parameters is well above the model's tolerance. Check the fit with 'solve'.");
        }
        return new CalibrationStudy(found, posterior, warnings);
    }
}
