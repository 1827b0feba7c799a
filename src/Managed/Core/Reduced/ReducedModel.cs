using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Physics;

namespace RomPetsc.Reduced;

/// <summary>Probes, and the places where quantities of interest peaked in training, with the modes there in all channels.</summary>
internal sealed record StationTable(PointTable Points, IReadOnlyList<StationRole> Roles);

/// <summary>All that a prediction needs. Nothing in it grows with the mesh. Immutable, so threads may share one.</summary>
internal sealed record ReducedModel
{
    public required CaseDefinition Case { get; init; }

    public required int Dimension { get; init; }

    /// <summary>What the model was trained to; it also sets how far the reduced equations are solved.</summary>
    public required double Tolerance { get; init; }

    public required ModeLayout Layout { get; init; }

    /// <summary>The exact Gram integrals of the modes.</summary>
    public required IReadOnlyList<ChannelGram> Regions { get; init; }

    /// <summary>The Galerkin equations.</summary>
    public required Projection Equations { get; init; }

    /// <summary>The coefficients of the lifted modes.</summary>
    public required IReadOnlyList<ProjectedForcing> Lifting { get; init; }

    /// <summary>The preliminary elastic problem, which is all linear terms. Null if the initial stress is given or zero.</summary>
    public Projection? Equilibrium { get; init; }

    /// <summary>The residual against the empirical test space.</summary>
    public Projection? Indicator { get; init; }

    public ErrorCalibration? Calibration { get; init; }

    public IReadOnlyList<StationTable> Stations { get; init; } = [];

    public ChannelSet Channels => Equations.Channels;

    /// <summary>The parameters that lie outside their trained ranges, by more than a file's rounding.</summary>
    public IEnumerable<int> OutOfRange(double[] parameters) => Enumerable.Range(0, parameters.Length).Where(index =>
    {
        Parameter parameter = Case.Parameters[index];
        var (low, high) = Case.Training.Reproduction ? (parameter.Value, parameter.Value) : (parameter.Low, parameter.High);
        return !(parameters[index] >= low - 1e-9 * Math.Abs(low) && parameters[index] <= high + 1e-9 * Math.Abs(high));
    });
}
