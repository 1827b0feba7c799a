using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Input;
using RomPetsc.Output;
using RomPetsc.Physics;
using RomPetsc.Reduced;

namespace RomPetsc.Studies;

/// <summary>
/// What a study watches: the case's quantities of interest or, if it has none, the peaks of p and T at each probe.
/// </summary>
internal sealed class StudyQuantities
{
    private readonly IReadOnlyList<ProbeColumn> columns;
    private readonly List<QuantityOfInterest> all;

    public StudyQuantities(ReducedModel model)
    {
        columns = new ProbeTable(model.Case, model.Dimension).Columns;
        all = model.Case.Quantities.Count > 0
            ? [.. model.Case.Quantities]
            : [.. columns.Where(column => column.Output is PointOutputs.Pressure or PointOutputs.Temperature)
                .Select(column => PeakOf(column, false))];
        if (all.Count == 0)
            throw new InputException(
                "The model has neither probes nor quantities to study. Add some to its case, and train again.");
    }

    public IReadOnlyList<QuantityOfInterest> All => all;

    /// <summary>The index of a quantity. A column of probes.csv stands for its peak, which is watched from now on.</summary>
    public int? Watch(string name, bool lowest, Origin origin, Findings findings)
    {
        string[] names = [.. all.Select(quantity => quantity.Name), .. columns.Select(column => column.Name)];
        int index = Spelling.IndexOf(name, names);
        if (index < 0)
        {
            findings.Error(origin, $"No quantity or probe column is named '{name}'.", Spelling.Suggest(name, names));
            return null;
        }
        if (index < all.Count)
            return index;
        QuantityOfInterest peak = PeakOf(columns[index - all.Count], lowest);
        if (!all.Contains(peak))
            all.Add(peak);
        return all.IndexOf(peak);
    }

    public Peak[] Read(History history) =>
        [.. history.Peaks, .. all.Skip(history.Peaks.Length)
            .Select(quantity => history.PeakOf(quantity.Probe!.Value, quantity.Output, quantity.Lowest))];

    private static QuantityOfInterest PeakOf(ProbeColumn column, bool lowest) =>
        new(column.Name + (lowest ? "_min" : "_max"), column.Output, lowest, column.Probe, null, default);
}
