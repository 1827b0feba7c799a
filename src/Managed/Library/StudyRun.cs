using RomPetsc.Cases;
using RomPetsc.Input;
using RomPetsc.Output;
using RomPetsc.Progress;
using RomPetsc.Reduced;
using RomPetsc.Studies;
using RomPetsc.Studies.Calibration;
using RomPetsc.Studies.Design;

namespace RomPetsc;

/// <summary>Checks a study's options, and runs it as its command does.</summary>
internal sealed class StudyRun
{
    private readonly ReducedModel model;
    private readonly string digest;
    private readonly StudyOptions options;
    private readonly Parameter[] parameters;
    private readonly int threads;

    public StudyRun(ReducedModel model, string digest, StudyOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        (this.model, this.digest, this.options) = (model, digest, options);
        Require(options.Seed, 0, int.MaxValue, nameof(options.Seed));
        Require(options.Threads, 1, int.MaxValue, nameof(options.Threads));
        if (options is { Resume: true, CheckpointFolder: null })
            throw new InputException("Resume needs a CheckpointFolder.");
        threads = Math.Min(options.Threads ?? int.MaxValue, Environment.ProcessorCount);
        parameters = StudyParameters.Of(model, NamedValues.Given(model.Case, options.Fixed).Select(value => value ?? double.NaN));
    }

    public DesignStudy Design(DesignOptions asked)
    {
        Require(asked.Count, 1, DesignProblem.MostCount, nameof(asked.Count));
        if (asked.Confidence is not (> 0 and < 1))
            throw new InputException($"Confidence must be above 0 and below 1, not {Wording.Of(asked.Confidence)}.");
        var problem = new DesignProblem(model, parameters, new DesignRequest(
            asked.Over, asked.Minimize, asked.Maximize, asked.Requirements, asked.Confidence, asked.Count, asked.Seed));
        return Journalled(
            problem.Settings(digest), journal => new DesignStudy(model, problem, journal, threads, NoProgress.Instance));
    }

    public CalibrationStudy Calibrate(string path, CalibrationOptions asked)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        Require(asked.Starts, 1, CalibrationRequest.MostStarts, nameof(asked.Starts));
        Require(asked.PosteriorDraws, 2, CalibrationRequest.MostDraws, nameof(asked.PosteriorDraws));
        Require(asked.MaxSteps, CalibrationRequest.LeastSteps, int.MaxValue, nameof(asked.MaxSteps));
        var findings = new Findings();
        WrittenDate? start = asked.StartDate is { } date
            ? new(date, date, date.Kind == DateTimeKind.Utc ? TimeSpan.Zero : null)
            : null;
        Observation[] observations = CalibrationRequest.Read(
            model, path, start, asked.Sigmas?.Select(each => (each.Key, each.Value, new Origin(nameof(asked.Sigmas)))) ?? [],
            findings);
        var request =
            new CalibrationRequest(parameters, observations, asked.Starts, asked.Seed, asked.PosteriorDraws, asked.MaxSteps)
            {
                Offsets =
                    CalibrationRequest.ColumnsNamed(asked.Offsets ?? [], observations, new(nameof(asked.Offsets)), findings),
                KeepsOutliers = asked.KeepOutliers,
            };
        findings.ThrowIfErrors();
        CalibrationStudy study = Journalled(
            request.Settings(digest), journal => CalibrationStudy.Run(model, request, journal, threads, NoProgress.Instance));
        return study with { Warnings = [.. findings.Warnings.Select(warning => warning.ToString()), .. study.Warnings] };
    }

    private static void Require(int? value, int least, int most, string name)
    {
        if (value < least || value > most)
            throw new InputException(FormattableString.Invariant($"{name} must be from {least} to {most}, not {value}."));
    }

    private T Journalled<T>(Dictionary<string, string> settings, Func<StudyJournal, T> study)
    {
        using ResultFolder? folder = options.CheckpointFolder is { } path ? ResultFolder.Open(path, options.Resume) : null;
        using var journal = new StudyJournal(folder, settings);
        T result = study(journal);
        journal.Finish();
        return result;
    }
}
