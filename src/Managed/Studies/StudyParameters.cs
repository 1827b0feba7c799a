using RomPetsc.Cases;
using RomPetsc.Reduced;

namespace RomPetsc.Studies;

/// <summary>What a study may vary.</summary>
internal static class StudyParameters
{
    /// <summary>The model's parameters within their trained ranges. One whose setting is not NaN has no range left.</summary>
    public static Parameter[] Of(ReducedModel model, IEnumerable<double> settings)
    {
        Parameter[] parameters =
        [
            .. settings.Select((set, index) => double.IsNaN(set)
                ? model.Case.Parameters[index] with { Low = model.TrainedRange(index).Low, High = model.TrainedRange(index).High }
                : model.Case.Parameters[index] with { Value = set, Low = set, High = set }),
        ];
        model.Admit(
            [.. parameters.Select(parameter => parameter.Value)], extrapolate: false, "A study stays within the trained ranges.");
        return Array.Exists(parameters, parameter => parameter.Varies)
            ? parameters
            : throw new InputException("No parameter is left to vary. Train the model over ranges, and fix fewer with --set.");
    }
}
