using System.Collections.Concurrent;
using RomPetsc.Input;
using RomPetsc.Reduced;
using RomPetsc.Studies.Calibration;

namespace RomPetsc;

/// <summary>A trained reduced model. It needs neither PETSc nor MPI, and any number of threads may use one at once.</summary>
public sealed class RomModel
{
    private const string HowToExtrapolate = "Pass extrapolate: true to predict there all the same.";

    private readonly ReducedModel model;
    private readonly string digest, path;
    private readonly ResultLayout layout;
    private readonly ConcurrentBag<Predictor> idle = [];

    private RomModel(ModelFile file)
    {
        (model, digest, path) = (file.Model, file.Digest, Path.GetFullPath(file.Path));
        layout = new ResultLayout(model.Case, model.Dimension) { TimeError = file.Record.TimeError ?? double.NaN };
        Parameters = [.. model.Case.Parameters.Select(
            (parameter, index) => new ModelParameter(parameter, model.TrainedRange(index)))];
        Probes = [.. model.Case.Probes.Select(probe => probe.Name)];
        Quantities = [.. model.Case.Quantities.Select(quantity => quantity.Name)];
        (ReachedTolerance, Warnings) = (file.Record.Limit is null, [.. file.Warnings]);
    }

    /// <summary>In the order of the case file.</summary>
    public IReadOnlyList<ModelParameter> Parameters { get; }

    /// <summary>The probes' names.</summary>
    public IReadOnlyList<string> Probes { get; }

    /// <inheritdoc cref="RunResult.Columns"/>
    public IReadOnlyList<string> Columns => layout.Names;

    /// <summary>The names of the quantities of interest.</summary>
    public IReadOnlyList<string> Quantities { get; }

    /// <inheritdoc cref="RunResult.Times"/>
    public IReadOnlyList<double> Times => layout.Times;

    /// <summary>The bound on the relative error of u, p, T and every output that the training aimed for.</summary>
    public double Tolerance => model.Tolerance;

    /// <summary>
    /// False if the training fell short of the <see cref="Tolerance"/>, and this is the last model that it fitted.
    /// </summary>
    public bool ReachedTolerance { get; }

    /// <summary>
    /// The largest relative error of the time steps that the training found, which adds to the <see cref="Tolerance"/>.
    /// NaN for a model of format 1.
    /// </summary>
    public double TimeError => layout.TimeError;

    /// <summary>The reasons for doubt that the training found. Designs and calibrations repeat them.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Reads a model file, and closes it again.</summary>
    /// <exception cref="InputException">The file is missing, damaged, or of a later release.</exception>
    public static RomModel Load(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        using var file = new ModelFile(path);
        return new RomModel(file);
    }

    /// <summary>Runs the model on the calling thread. The result does not depend on other runs.</summary>
    /// <param name="parameters">Values by name. The others keep their <see cref="ModelParameter.Value"/>.</param>
    /// <param name="extrapolate">Allows values outside the trained ranges.</param>
    /// <exception cref="InputException">A name is unknown, or a value is impossible or outside its range.</exception>
    /// <exception cref="ConvergenceException">The reduced equations have no solution at some step.</exception>
    public RomPrediction Predict(IReadOnlyDictionary<string, double>? parameters = null, bool extrapolate = false)
    {
        double[] values = NamedValues.InOrder(model.Case, parameters);
        bool extrapolated = model.Admit(values, extrapolate, HowToExtrapolate);
        Predictor predictor = idle.TryTake(out Predictor? spare) ? spare : new Predictor(model);
        ReducedRun run = ExplainedRun.Of(model, predictor, values);
        idle.Add(predictor);
        return new RomPrediction(layout, values, run, extrapolated);
    }

    /// <summary>
    /// Runs the model for points that it was not trained for, and gives only their columns. They are not held to the
    /// <see cref="Tolerance"/>, and the result's warnings say so. It reads the mesh and the fields from the model's file again.
    /// </summary>
    /// <param name="probes">The coordinates of each point, by a name that none of the <see cref="Probes"/> has.</param>
    /// <param name="parameters">As for <see cref="Predict"/>.</param>
    /// <param name="extrapolate">Likewise.</param>
    /// <exception cref="InputException">A point or a value cannot be used, or the file is stripped, gone or changed.</exception>
    /// <exception cref="ConvergenceException">The reduced equations have no solution at some step.</exception>
    public RunResult PredictAt(
        IReadOnlyDictionary<string, double[]> probes, IReadOnlyDictionary<string, double>? parameters = null,
        bool extrapolate = false)
    {
        ArgumentNullException.ThrowIfNull(probes);
        double[] values = NamedValues.InOrder(model.Case, parameters);
        model.Admit(values, extrapolate, HowToExtrapolate);
        using var file = new ModelFile(path);
        if (file.Digest != digest)
            throw new InputException($"{path} has changed since it was loaded. Load it again.");
        var (history, warnings) =
            NewProbes.Read(file, [.. probes.Select(probe => (probe.Key, probe.Value, new Origin(probe.Key)))], values);
        var columns = new ResultLayout(history.Case, model.Dimension) { TimeError = TimeError };
        return new(columns, values, history) { Warnings = warnings };
    }

    /// <summary>Finds the best values of some parameters such that requirements hold with a stated probability.</summary>
    /// <exception cref="InputException">A name is unknown, or an option cannot be used.</exception>
    /// <exception cref="ConvergenceException">The model fails at every design.</exception>
    public DesignResult Design(DesignOptions options) => new(new StudyRun(model, digest, options).Design(options), Warnings);

    /// <summary>Fits the parameters to measurements at the probes and, if asked, draws from their posterior.</summary>
    /// <param name="observationsPath">A CSV file with a time column and any of the <see cref="Columns"/>.</param>
    /// <param name="options">Null finds the best fit alone, and estimates the noise.</param>
    /// <exception cref="InputException">The file or an option cannot be used.</exception>
    /// <exception cref="ConvergenceException">The model fails wherever it is tried.</exception>
    public CalibrationResult Calibrate(string observationsPath, CalibrationOptions? options = null)
    {
        options ??= new CalibrationOptions();
        CalibrationStudy study = new StudyRun(model, digest, options).Calibrate(observationsPath, options);
        return new CalibrationResult(study with { Warnings = [.. study.Warnings, .. Warnings] });
    }
}
