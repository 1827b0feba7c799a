using RomPetsc.Cases;
using RomPetsc.Reduced;

namespace RomPetsc.Cli.Reports;

/// <summary>Tells values that differ only by rounding, or by what a solver leaves, so that no figure is drawn of them.</summary>
/// <param name="floors">The <see cref="OutputScales.Floors"/> of the run or the model, if they are known.</param>
internal sealed class RoundOff(IReadOnlyList<double>? floors = null)
{
    // A floor is this many times what the solver resolves.
    private const double FloorOverNoise = 1e3;

    // Changes of u, p, T and the stress below these, in SI units, are noise in any run.
    private static readonly double[] Least = [1e-14, 1e-4, 1e-7, 1e-4];

    public static RoundOff Of(ReducedModel model) => new(model.OutputCalibration?.LeastScales);

    /// <summary>The largest difference that is noise, in one of the <see cref="OutputScales.KindNames"/>.</summary>
    public double OfKind(int kind) => Math.Max(Least[kind], (floors?[kind] ?? 0) / FloorOverNoise);

    /// <summary>Likewise in one of the <see cref="Physics.PointOutputs"/>. Zero where that is not known.</summary>
    public double OfOutput(int output) => OutputScales.KindOf(output) is { } kind ? OfKind(kind) : 0;

    /// <summary>Likewise in a quantity. That of an integral depends on the size of its group.</summary>
    public double OfQuantity(QuantityOfInterest quantity, double extent = 0) =>
        OfOutput(quantity.Output) * (quantity.Over is { IsMean: false } ? extent : 1);

    /// <summary>
    /// The one value that they all have but for noise of this size; NaN if none is a number, and null if they vary.
    /// </summary>
    public static double? Constant(IEnumerable<double> values, double noise)
    {
        double low = double.NaN, high = double.NaN;
        foreach (double value in values.Where(double.IsFinite))
            (low, high) = (double.MinNumber(low, value), double.MaxNumber(high, value));
        double size = Math.Max(-low, high);
        return high - low > Math.Max(noise, 1e-9 * size) ? null : size <= noise ? 0 : (low + high) / 2;
    }

    /// <summary>Says what has no figure, if anything, and the <see cref="Constant"/> that it has instead.</summary>
    public static void Explain(ReportPage page, IReadOnlyList<(string Name, double Value, string Unit)> constants)
    {
        if (constants.Count == 0)
            return;
        IEnumerable<string> clauses = constants.Select(each =>
            each.Name + (double.IsNaN(each.Value) ? " has no value" : $" is {DisplayUnit.Show(each.Value, each.Unit, 6)}"));
        page.Paragraph($"Not drawn, being constant but for round-off: {string.Join("; ", clauses)}.");
    }
}
