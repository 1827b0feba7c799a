using System.Runtime.CompilerServices;
using RomPetsc.Cases;
using RomPetsc.Input;
using RomPetsc.Progress;
using RomPetsc.Studies.Sampling;

namespace RomPetsc.Studies.Calibration;

/// <summary>Fits the parameters that have a range, for any function of them.</summary>
/// <param name="parameters">Their values are the first starting point.</param>
/// <param name="data">What is fitted.</param>
/// <param name="newForward">Called once for each thread.</param>
/// <param name="modelErrors">The size of the function's own error in each datum, at some parameters.</param>
internal sealed class Calibrator(
    IReadOnlyList<Parameter> parameters, IReadOnlyList<Datum> data, Func<Forward> newForward,
    Func<double[], double[]> modelErrors)
{
    private readonly Parameter[] fitted = [.. parameters.Where(parameter => parameter.Varies)];

    /// <summary>Whether the fit is only the start of a posterior, which needs no least number of measurements.</summary>
    public bool HasPriors { get; init; }

    public Fit Run(int starts, int seed, int threads, IProgressSink sink)
    {
        var weighted = new FitData(data, modelErrors([.. parameters.Select(parameter => parameter.Value)]));
        RequireEnough(weighted);
        using IProgressTask progress = sink.Begin("Starting points", starts);
        var ends = new List<Iterate?>();
        OrderedWork.Run(Starts(starts, seed), Math.Min(threads, starts), () => new StrongBox<Iterate?>(), NewWorker, end =>
        {
            ends.Add(end.Value);
            progress.Advance(ends.Count);
        });
        Iterate best = ends.OfType<Iterate>().MinBy(end => end.Deviance)
            ?? throw new ConvergenceException("The model failed at every starting point. Try more with --starts.");

        var descent = new LevenbergMarquardt(parameters, weighted, newForward());
        double[] estimates = descent.ParametersAt(best.Place);
        return new Fit(fitted, weighted, best, descent.Slopes(best), modelErrors(estimates))
        {
            Parameters = estimates,
            Ends = ends,
        };

        Action<double[], StrongBox<Iterate?>> NewWorker()
        {
            var own = new LevenbergMarquardt(parameters, weighted, newForward());
            return (start, end) => end.Value = own.From(start);
        }
    }

    /// <summary>One descent from another fit's end, to try other assumptions on the data. Null if the function fails.</summary>
    public Fit? From(Fit other)
    {
        var weighted = new FitData(data, other.ModelErrors);
        var descent = new LevenbergMarquardt(parameters, weighted, newForward());
        return descent.From(other.Best.Place) is not { } end ? null
            : new Fit(fitted, weighted, end, descent.Slopes(end), other.ModelErrors)
            {
                Parameters = descent.ParametersAt(end.Place),
                Ends = [end],
            };
    }

    private IEnumerable<double[]> Starts(int count, int seed)
    {
        yield return [.. fitted.Select(parameter => Math.Clamp(parameter.FractionOf(parameter.Value), 0, 1))];
        var sequence = new HaltonSequence(fitted.Length, seed);
        for (int start = 0; start < count - 1; start++)
            yield return [.. fitted.Select((_, dimension) => sequence.At(start, dimension))];
    }

    private void RequireEnough(FitData weighted)
    {
        var findings = new Findings();
        int unknowns = fitted.Length + Offsets(Enumerable.Range(0, data.Count));
        if (data.Count < unknowns && !HasPriors)
            findings.Error(default, $"{data.Count} measurements cannot settle {unknowns} parameters.", "Fix some with --set.");

        // So few could be met exactly, and would then get all the weight.
        foreach (var (field, members) in
            weighted.Estimated.Where(field => field.Value.Length <= fitted.Length + Offsets(field.Value) + 1))
        {
            findings.Error(
                default,
                $"There are too few measurements of {field} ({members.Length}) to estimate their noise.",
                $"Give its standard deviation with --sigma {field}=VALUE.");
        }
        findings.ThrowIfErrors();

        int Offsets(IEnumerable<int> some) => some.Where(i => data[i].HasOffset).DistinctBy(i => data[i].Series).Count();
    }
}
