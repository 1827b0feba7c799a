using RomPetsc.Input;
using RomPetsc.Numerics;

namespace RomPetsc.Cases;

/// <summary>The <c>[mesh.move]</c> table: where each node goes, from the parameters and its place in the file.</summary>
/// <param name="Axes">For x, y and z; null for an axis that stays.</param>
/// <param name="Origin">Of the table.</param>
internal sealed record MeshMove(IReadOnlyList<Formula?> Axes, Origin Origin)
{
    private const int MostCorners = 64;

    public static IReadOnlyList<string> Keys { get; } = ["x", "y", "z"];

    /// <summary>The indices of the geometric parameters.</summary>
    public int[] Parameters { get; } = [.. Axes.SelectMany(axis => axis?.ParametersUsed ?? []).Distinct().Order()];

    public Point3 Apply(ReadOnlySpan<double> parameters, Point3 inFile) => new(
        Axes[0]?.Evaluate(parameters, inFile) ?? inFile.X, Axes[1]?.Evaluate(parameters, inFile) ?? inFile.Y,
        Axes[2]?.Evaluate(parameters, inFile) ?? inFile.Z);

    public bool IsSame(double[] one, double[] other) => Parameters.All(index => one[index] == other[index]);

    /// <summary>As in "half = 15 and depth = 500".</summary>
    public string Spell(IReadOnlyList<Parameter> all, double[] values) =>
        string.Join(" and ", Parameters.Select(index => $"{all[index].Name} = {Wording.Of(values[index])}"));

    /// <summary>
    /// Parameters that cover the geometries: their own values first, then the corners of the geometric ranges, and then so many
    /// points inside for each of those. All other parameters keep their values.
    /// </summary>
    public List<double[]> Trials(IReadOnlyList<Parameter> all, int insideEach)
    {
        Parameter[] ranges = [.. all.Select(
            (each, index) => Parameters.Contains(index) ? each : each with { Low = each.Value, High = each.Value })];
        var (samples, random) = (new ParameterSamples(ranges), new Random(1));
        double[] own = [.. all.Select(parameter => parameter.Value)];
        int inside = insideEach * ranges.Count(each => each.Varies);
        return samples.Vary ? [own, .. samples.Corners(MostCorners, random), .. samples.Inside(inside, random)] : [own];
    }
}
