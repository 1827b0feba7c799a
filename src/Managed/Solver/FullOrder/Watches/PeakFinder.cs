using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Discretisation;
using RomPetsc.Distributed;
using RomPetsc.Numerics;

namespace RomPetsc.FullOrder.Watches;

/// <summary>One of this rank's output points: its batch among the recorder's, and its column there.</summary>
internal readonly record struct OutputPlace(int Batch, int Column, PointStencil Stencil);

/// <summary>Follows the quantities through a run, to say when and where each reaches a new peak.</summary>
internal sealed class PeakFinder(DistributedMesh mesh, OutputRecorder recorder)
{
    // By quantity, with the sign that makes a peak the highest.
    private readonly Dictionary<int, double> best = [];

    // Several watches may ask about one quantity after the same step.
    private readonly Dictionary<int, (int Rows, bool IsNew, OutputPlace? Place)> answers = [];

    /// <summary>
    /// Collective. Whether the last step has beaten all earlier ones. If so, the rank that read the peak gets its place.
    /// </summary>
    public bool IsNewPeak(int quantity, out OutputPlace? place)
    {
        int rows = recorder.Steps.Times.Length;
        if (!answers.TryGetValue(quantity, out var answer) || answer.Rows != rows)
            answers[quantity] = answer = (rows, Compare(quantity, out place), place);
        place = answer.Place;
        return answer.IsNew;
    }

    /// <summary>
    /// Collective. By how much the last step's extreme exceeds that at t = 0. It is infinite if there was none then.
    /// </summary>
    public double Growth(int quantity) =>
        mesh.Ranks.Max(SignedExtreme(recorder.Steps.Times.Length - 1, quantity)) - mesh.Ranks.Max(SignedExtreme(0, quantity));

    /// <summary>Null on the ranks that do not have the probe, and on all while no material is at it.</summary>
    public OutputPlace? PlaceOf(int probe) => Find(stencil => stencil.Probe == probe, null);

    /// <summary>As <see cref="IsNewPeak"/>, which it answers only once for each step.</summary>
    private bool Compare(int quantity, out OutputPlace? place)
    {
        StepOutputs steps = recorder.Steps;
        int last = steps.Times.Length - 1;
        if (!best.TryGetValue(quantity, out double earlier))
            earlier = mesh.Ranks.Max(Enumerable.Range(0, last).Max(Signed));
        double[] byRank = mesh.Ranks.AllGather<double>([Signed(last)]);
        best[quantity] = Math.Max(earlier, byRank.Max());
        Point3 position = steps.Extreme(last, quantity).Position;
        place = best[quantity] > earlier && Array.IndexOf(byRank, best[quantity]) == mesh.Ranks.Rank
            ? Find(
                stencil => stencil.Position == position && stencil.Quantities.Contains(quantity), mesh.Case.Quantities[quantity])
            : null;
        return best[quantity] > earlier;

        // A step that reaches into the quantity's period counts, since the peak may be read within it.
        bool Counts(int step) => mesh.Case.Quantities[quantity].PeriodAt(steps.Instance.Parameters) is var (from, until)
            && steps.Times[step] >= from && (step == 0 || steps.Times[step - 1] < until);

        double Signed(int step) => Counts(step) ? SignedExtreme(step, quantity) : double.NegativeInfinity;
    }

    /// <summary>This rank's, with the sign that makes a peak the highest, and −∞ where nothing has been read.</summary>
    private double SignedExtreme(int step, int quantity) => double.MaxNumber(
        double.NegativeInfinity, (mesh.Case.Quantities[quantity].Lowest ? -1 : 1) * recorder.Steps.Extreme(step, quantity).Value);

    private OutputPlace? Find(Func<PointStencil, bool> matches, QuantityOfInterest? quantity)
    {
        bool needsPores = quantity is { NeedsPores: true };
        foreach (var (batch, group) in mesh.OutputPoints.Index())
        {
            int material = group.Points.Term;
            if (!recorder.Steps.Instance.PeriodOf(material).Contains(recorder.Steps.Times[^1])
                || (needsPores && mesh.Case.Materials[material].IsDry))
            {
                continue;
            }
            IReadOnlyList<PointStencil> stencils = ((OutputBatch)group.Points).Stencils;
            for (int column = 0; column < stencils.Count; column++)
            {
                if (matches(stencils[column]))
                    return new(batch, column, stencils[column]);
            }
        }
        return null;
    }
}
