using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Physics;
using RomPetsc.Reduced;

namespace RomPetsc.Studies;

/// <summary>The estimated errors of a prediction's outputs, in their own units. NaN where there is no estimate.</summary>
internal static class ModelError
{
    /// <summary>Of any probe column of this one of the <see cref="PointOutputs"/>.</summary>
    public static ErrorParts OfProbes(History history, int output) =>
        OutputScales.OfColumn(history.Case, output) is { } kind ? history.Errors.Of(kind) : ErrorParts.Unknown;

    /// <summary>What that error is a share of: the largest change among the columns of its kind.</summary>
    public static double ChangeOfProbes(History history, int output) =>
        OutputScales.OfColumn(history.Case, output) is { } kind ? new OutputScales(
            history, new double[OutputScales.Kinds]).Values[kind] : double.NaN;

    /// <summary>Of each of these: first the case's own quantities, and then peaks of probe columns.</summary>
    public static ErrorParts[] OfQuantities(History history, IEnumerable<QuantityOfInterest> quantities) =>
    [
        .. quantities.Select((quantity, index) => index < history.Peaks.Length
            ? history.Errors.Of(OutputScales.Kinds + index)
            : OfProbes(history, quantity.Output)),
    ];

    /// <summary>As <see cref="OfQuantities"/>, but where the reduction has no estimate, with what the tolerance allows.</summary>
    public static ErrorParts[] OrTolerance(History history, IReadOnlyList<QuantityOfInterest> quantities, double tolerance)
    {
        double Change(int index) => index < history.Peaks.Length
            ? new OutputScales(history, new double[OutputScales.Kinds]).Values[OutputScales.Kinds + index]
            : ChangeOfProbes(history, quantities[index].Output);
        return [.. OfQuantities(history, quantities).Select((errors, index) =>
            errors.Reduction >= 0 ? errors : errors with { Reduction = tolerance * Change(index) })];
    }
}
