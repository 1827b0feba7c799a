using RomPetsc.Assembly;

namespace RomPetsc;

/// <summary>The extreme of a quantity of interest over a run.</summary>
public sealed class QuantityPeak
{
    internal QuantityPeak(Peak peak, ErrorParts errors, int dimension)
    {
        (Value, Time, Error, TimeError, MeshError, TotalError) =
            (peak.Value, peak.Time, errors.Reduction, errors.Time, errors.Mesh, errors.Total);
        Position = double.IsNaN(peak.Position.X) ? [] : [.. Enumerable.Range(0, dimension).Select(axis => peak.Position[axis])];
    }

    /// <summary>In SI units.</summary>
    public double Value { get; }

    /// <summary>When it was first reached, in seconds.</summary>
    public double Time { get; }

    /// <summary>A prediction's estimate of how far the value is from a full solve's, in its unit. NaN for a full solve.</summary>
    public double Error { get; }

    /// <summary>The estimated error of the time steps in the value, in its unit. NaN if it was not measured.</summary>
    public double TimeError { get; }

    /// <summary>Likewise of the mesh. Only a model trained with <see cref="TrainOptions.MeshError"/> knows it.</summary>
    public double MeshError { get; }

    /// <summary>The sum of those three errors that are known; NaN if none is.</summary>
    public double TotalError { get; }

    /// <summary>Where it was reached, in metres. Empty for an outflow, a mean or an integral.</summary>
    public IReadOnlyList<double> Position { get; }
}
