using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.FullOrder.Watches;

/// <summary>How a quantity follows an error of p or of T at its own point, while the total stress there stays as it is.</summary>
internal sealed class FieldInfluence
{
    private readonly QuantityOfInterest quantity;

    private FieldInfluence(QuantityOfInterest quantity, int field) => (this.quantity, Field) = (quantity, field);

    /// <summary>That of p, if the quantity follows both.</summary>
    public int Field { get; }

    /// <summary>Whether the quantity reads only a function of p, such as the saturation.</summary>
    public bool IsThroughRetention => quantity.Outputs is [var only] && PointOutputs.FollowsPressure(only);

    /// <summary>Null for a quantity that follows neither, and for a mean or an integral.</summary>
    public static FieldInfluence? On(QuantityOfInterest quantity) =>
        quantity.Over is not null ? null
        : (quantity.Outputs is [var only] && PointOutputs.FollowsPressure(only)) || quantity.Outputs.Any(RisesWithPressure)
            ? new(quantity, Physics.Field.Pressure)
        : quantity.Outputs.Contains(PointOutputs.Temperature) ? new(quantity, Physics.Field.Temperature)
        : null;

    /// <summary>
    /// The quantity's derivative by the field, at the point that starts these rows of <see cref="PointOutputs"/>. Biot's
    /// coefficient counts as one. Through a retention curve only the sign is right.
    /// </summary>
    public double Slope(ReadOnlySpan<double> rows, int stride, double[] parameters, Point3 position, double time)
    {
        double[] outputs = new double[PointOutputs.Count];
        PointOutputs.CopyPoint(rows, stride, outputs);
        int[] moved = IsThroughRetention ? [quantity.Outputs[0]]
            : Field == Physics.Field.Temperature ? [PointOutputs.Temperature]
            : [PointOutputs.Pressure, .. Enumerable.Range(PointOutputs.EffectiveStress, 3)];
        double step = 1e-6 * Math.Max(1, moved.Max(output => Math.Abs(outputs[output])));
        return (moved[0] == PointOutputs.Suction ? -1 : 1) * (ValueAfter(step) - ValueAfter(-step)) / (2 * step);

        double ValueAfter(double change)
        {
            double[] changed = [.. outputs];
            Array.ForEach(moved, output => changed[output] += change);
            return quantity.Formula?.Evaluate(changed, 1, parameters, position, time)
                ?? PointOutputs.Read(changed, 1, quantity.Output);
        }
    }

    /// <summary>True of p itself, and of the normal, principal and mean effective stresses.</summary>
    private static bool RisesWithPressure(int output) => output < PointOutputs.Count
        ? output is PointOutputs.Pressure or PointOutputs.EffectiveStressMax
            or (>= PointOutputs.EffectiveStress and < PointOutputs.EffectiveStress + 3)
        : OutputFormula.Names[output].Contains("effective_stress", StringComparison.Ordinal);
}
