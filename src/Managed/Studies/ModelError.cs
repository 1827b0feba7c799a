using RomPetsc.Assembly;
using RomPetsc.Physics;

namespace RomPetsc.Studies;

/// <summary>
/// Turns a run's relative error, which is a norm over the whole mesh, into a rough error of a value at a point.
/// </summary>
internal static class ModelError
{
    /// <summary>
    /// For each output, in its own unit: the relative error times the root mean square, over the steps, of the change since
    /// t = 0, at the probe and component of the same field where that is largest.
    /// </summary>
    public static double[] OfOutputs(History history, double relativeError)
    {
        int steps = history.Case.Times.Length - 1;
        var largest = new Dictionary<string, double>();
        for (int output = 0; output < PointOutputs.Count; output++)
        {
            string field = ColumnChoice.FieldOf(output);
            for (int probe = 0; probe < history.Case.Probes.Count; probe++)
            {
                double squares = 0;
                for (int step = 1; step <= steps; step++)
                    squares += Math.Pow(history.At(step, probe)[output] - history.At(0, probe)[output], 2);
                largest[field] = Math.Max(largest.GetValueOrDefault(field), Math.Sqrt(squares / steps));
            }
        }
        return [.. Enumerable.Range(0, PointOutputs.Count)
            .Select(output => relativeError * largest.GetValueOrDefault(ColumnChoice.FieldOf(output)))];
    }
}
